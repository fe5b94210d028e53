/**
 * A fix may have a function use a helper or a constant of a function around it, of which the crash knows nothing. Such a name is
 * declared anew, where that runs none of the program's code.
 */
import type { AnyNode } from 'acorn';
import { childrenOf, isClass, type Place, statementsOf } from '../state/outline.ts';
import { CODE, EVALUATOR, type Evaluator } from './hooks.ts';
import type { Source } from './source.ts';

const HAS_EFFECT = /^(?:Call|Await|Yield|TaggedTemplate|Assignment|Update|Import|This)Expression$/;
const COLLECTION = /^(?:Weak)?(?:Map|Set)$/;

/** The scope for the code of a place: the given one, or one within it that has the missing names. */
export function withAdditions(
  source: Source,
  place: Place,
  evaluate: Evaluator,
  has: (name: string) => boolean,
): Evaluator {
  const missing = new Map<string, AnyNode>();
  const need = (names: Iterable<string>): void => {
    for (const name of names) {
      const declaration = missing.has(name) ? undefined : declarationAround(place, name);
      if (!declaration || has(name)) continue;
      missing.set(name, declaration);
      need(namesBelow(declaration));
    }
  };
  need(place.mentions);
  if (missing.size === 0) return evaluate;
  const inner = evaluate(`(()=>{var ${[...missing.keys()].join()};return ${EVALUATOR}})()`) as Evaluator;
  const inOrder = [...missing].sort(([, a], [, b]) => orderOf(a) - orderOf(b));
  for (const [name, { start, end }] of inOrder) {
    try {
      const value = source.evaluate(inner, place.isStrict ? '"use strict";(' : '(', start, end, ')');
      (inner(`${CODE}=>{${name}=${CODE}}`) as (value: unknown) => void)(value);
    } catch {
      // It needs a variable that the crash lacks.
    }
  }
  return inner;
}

export const namesBelow = (node: AnyNode): string[] =>
  node.type === 'Identifier' ? [node.name] : childrenOf(node).flatMap(namesBelow);

const orderOf = ({ type, start }: AnyNode): number => (type === 'FunctionDeclaration' ? -1 : start);

const declarations = new WeakMap<Place, Map<string, AnyNode>>();

/** The function that has the name, or the expression that gives its first value. The top level sees to its own. */
function declarationAround(place: Place, name: string): AnyNode | undefined {
  const owner = place.parent?.ancestors.find(({ bodyNames }) => bodyNames.has(name));
  if (!owner?.parent) return undefined;
  if (!declarations.has(owner)) declarations.set(owner, new Map(statementsOf(owner.node).flatMap(harmlessIn)));
  return declarations.get(owner)?.get(name);
}

function harmlessIn(statement: AnyNode): [string, AnyNode][] {
  if (statement.type === 'FunctionDeclaration' && statement.id) return [[statement.id.name, statement]];
  if (statement.type !== 'VariableDeclaration') return [];
  return statement.declarations.flatMap(({ id, init }): [string, AnyNode][] =>
    id.type === 'Identifier' && init && isHarmless(init) ? [[id.name, init]] : [],
  );
}

function isHarmless(node: AnyNode): boolean {
  if ('params' in node) return true;
  const isUnknownNew =
    node.type === 'NewExpression' && !(node.callee.type === 'Identifier' && COLLECTION.test(node.callee.name));
  return !isUnknownNew && !isClass(node) && !HAS_EFFECT.test(node.type) && childrenOf(node).every(isHarmless);
}
