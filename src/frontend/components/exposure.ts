/**
 * What a template may change in ways that cannot be followed.
 *
 * Its own variables are foreign values. A store into one reaches the script's objects by the name of the property, so one
 * under a computed key would be lost.
 */
import type * as ast from 'oxc-parser';
import { endsComputed, INSTANCE, isReflective, type Path, pathOf, targetsOf } from './paths.ts';
import type { Effect, Template } from './template.ts';
import { namesIn } from '../syntax.ts';

/** `nodes` are those of the scripts, and `declared` their names. */
export function exposuresOf(template: Template, nodes: readonly ast.Node[], declared: ReadonlySet<string>): Effect[] {
  const exposing = (paths: readonly Path[], pos: number): Effect[] =>
    paths.map(({ root, steps }) => ({ kind: 'expose', root, steps, pos }));
  if (template.isOpaque) {
    const paths = [...declared, INSTANCE]
      .filter((name) => template.isElsewhere || template.names.has(name) || name === INSTANCE)
      .map((root) => ({ root, steps: [] }));
    return [...exposing(paths, 0), ...paths.map((path): Effect => ({ ...path, kind: 'write', pos: 0 }))];
  }
  const writers = blindWritersIn(nodes);
  const passed = template.passed
    .filter(({ callee }) => [callee.root, ...callee.steps].some((name) => writers.has(name)))
    .flatMap(({ values, pos }) => exposing(values, pos));
  const isLocal = ({ root }: Path): boolean => root === undefined || template.locals.has(root);
  const blind = [...template.effects, ...passed].find((it) => isLocal(it) && isBlind(it));
  if (blind) return exposing(template.reads, blind.pos);
  const item = template.effects.find(
    ({ kind, root = '', steps }) => kind === 'write' && steps.length === 0 && template.items.has(root),
  );
  return item ? [...passed, ...exposing(template.lists, item.pos)] : passed;
}

export const isBlind = (effect: Effect): boolean => effect.kind === 'expose' || endsComputed(effect);

/** The names of the functions that write to a parameter under computed keys. */
function blindWritersIn(nodes: readonly ast.Node[]): Set<unknown> {
  const writes = nodes.flatMap((node) => blindlyWritten(node).map(({ root }) => ({ root, pos: node.start })));
  const names = new Set<unknown>();
  for (const node of writes.length > 0 ? nodes : []) {
    const [id, fn] = namedFunction(node);
    if (id?.type !== 'Identifier' || !fn || !('params' in fn)) continue;
    const params = (fn.params as ast.Node[]).flatMap(namesIn).map(({ name }) => name);
    if (writes.some(({ root = '', pos }) => fn.start <= pos && pos < fn.end && params.includes(root)))
      names.add(id.name);
  }
  return names;
}

function blindlyWritten(node: ast.Node): Path[] {
  if (node.type === 'CallExpression' && isReflective(node)) return node.arguments.slice(0, 1).map(pathOf);
  return targetsOf(node).map(pathOf).filter(endsComputed);
}

function namedFunction(node: ast.Node): (ast.Node | null)[] {
  if (node.type === 'FunctionDeclaration') return [node.id, node];
  if (node.type === 'VariableDeclarator') return [node.id, node.init];
  return node.type === 'Property' ? [node.key, node.value] : [];
}
