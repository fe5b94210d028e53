/** Which variables are caches that the code fills when it finds them empty. */
import type { AnyNode } from 'acorn';
import { childrenOf, type Place } from '../state/outline.ts';

const known = new WeakMap<Place, ReadonlySet<string>>();

/** Whether a function within `owner` does as in `if (!name) name = …`, `name || (name = …)` or `name ??= …`. */
export function isFilledOnUse(owner: Place, name: string): boolean {
  return owner.children.some((place) => place.mentions.has(name) && filledBy(place).has(name));
}

function filledBy(place: Place): ReadonlySet<string> {
  const names = known.get(place) ?? new Set(filledIn(place.node, []));
  known.set(place, names);
  return names;
}

/** `empty` are the variables that are known to be so at the node. */
function filledIn(node: AnyNode, empty: readonly string[]): string[] {
  if (node.type === 'AssignmentExpression' && node.left.type === 'Identifier') {
    const { name } = node.left;
    if (node.operator === '??=' || node.operator === '||=' || empty.includes(name)) return [name];
  }
  const [branch, names = []] = branchForEmpty(node) ?? [];
  return childrenOf(node).flatMap((child) => filledIn(child, child === branch ? [...empty, ...names] : empty));
}

/** The part of a node that runs only while some variables are empty, and their names. */
function branchForEmpty(node: AnyNode): [AnyNode, string[]] | undefined {
  if (node.type === 'IfStatement') return [node.consequent, emptyIf(node.test)];
  if (node.type !== 'LogicalExpression') return undefined;
  return [node.right, node.operator === '&&' ? emptyIf(node.left) : nameOf(node.left)];
}

function emptyIf(test: AnyNode): string[] {
  if (test.type === 'UnaryExpression') return test.operator === '!' ? nameOf(test.argument) : [];
  if (test.type === 'LogicalExpression') return test.operator === '||' ? [test.left, test.right].flatMap(emptyIf) : [];
  if (test.type !== 'BinaryExpression' || !test.operator.startsWith('==')) return [];
  const { left, operator, right } = test;
  const isNull = operator === '==' && right.type === 'Literal' && right.raw === 'null';
  const isVoid = right.type === 'UnaryExpression' && right.operator === 'void';
  return isNull || isVoid || nameOf(right)[0] === 'undefined' ? nameOf(left) : [];
}

const nameOf = (node: AnyNode): string[] => (node.type === 'Identifier' ? [node.name] : []);
