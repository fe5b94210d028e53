/**
 * `let input;` and `{ item: null }` only hold the place of what the framework fills in, at a time that the script does not
 * show. Such a null counts as coming from outside: it still prevents a proof, and is no ground for a report.
 */
import type * as ast from 'oxc-parser';
import { isNamed, literalOf, unwrap } from '../syntax.ts';
import { plainKeyOf } from '../literals.ts';
import { declaratorsIn } from './instance.ts';
import { standIn } from './nodes.ts';
import type { Path } from './paths.ts';

/** `nodes` are all that the `statements` hold. */
export function fillPlaceholders(
  statements: readonly ast.Node[],
  nodes: readonly ast.Node[],
  written: readonly Path[],
): void {
  const names = new Set(written.map(({ root, steps }) => (steps.length === 0 ? root : steps.at(-1))));
  for (const declarator of declaratorsIn(statements)) {
    const { id, init } = declarator;
    if (id.type === 'Identifier' && names.has(id.name) && (!init || isNullish(init)))
      declarator.init = standIn('%outside', init ?? id) as ast.Expression;
  }
  for (const node of nodes) {
    if (node.type === 'Property' && isNullish(node.value) && plainKeyOf(node).some((key) => names.has(key)))
      node.value = standIn('%outside', node.value) as ast.Expression;
  }
}

const isNullish = (node: ast.Node): boolean => literalOf(unwrap(node))?.value === null || isNamed(node, 'undefined');
