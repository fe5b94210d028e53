/** Finds the syntax that a spot stands for. */
import type * as ast from 'oxc-parser';
import { literalOf, isNamed, unwrap } from '../../frontend/syntax.ts';
import { isClass, type Tree } from '../../instrument/rewrite/tree.ts';
import type { Spot } from '../../rules/investigation.ts';

export function nodeAt(tree: Tree, { is, start, end }: Spot): ast.Node | undefined {
  const here = tree.startingAt(start);
  switch (is) {
    case 'node':
      return spanning(here, end);
    case 'tested': {
      const condition = spanning(here, end);
      return condition && subjectOf(condition);
    }
    case 'name':
      return here.findLast(({ type }) => type === 'Identifier');
    case 'chain':
      return here.find(({ type }) => type === 'ChainExpression');
    case 'function':
      return tree.functionAt(start) ?? here.find(isClass);
    case 'in':
      return here.findLast((node) => node.type === 'BinaryExpression' && node.operator === 'in');
    case 'property':
      return [...here, ...here.map((node) => tree.userOf(node))].find(
        (node) => node.type === 'Property' && node.computed,
      );
    case 'member':
      return memberAt(tree, here);
    case 'call': {
      const member = memberAt(tree, here);
      const callers = member ? [tree.userOf(member), ...here] : here;
      return callers.find((node) => isCallEndingAt(node, end));
    }
  }
}

/** Of a chain and its last link, the chain. */
function spanning(here: readonly ast.Node[], end: number | undefined): ast.Node | undefined {
  const nodes = here.filter((node) => node.end === end);
  return nodes.find(({ type }) => type === 'ChainExpression') ?? nodes.at(-1);
}

/** The member whose property begins there, perhaps inside parentheses. */
function memberAt(tree: Tree, here: readonly ast.Node[]): ast.Node | undefined {
  const property = here.find((node) => {
    const user = tree.userOf(node);
    return user.type === 'MemberExpression' && user.property === tree.dressed(node);
  });
  return property && tree.userOf(property);
}

function isCallEndingAt(node: ast.Node, end: number | undefined): boolean {
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return false;
  return end === undefined ? node.type === 'CallExpression' && node.optional : unwrap(node.callee).end === end;
}

/** The `x` of `!x`, `x === null` and `typeof x === 'function'`. */
function subjectOf(wrapped: ast.Node): ast.Node {
  const node = unwrap(wrapped);
  if (node.type === 'UnaryExpression' && (node.operator === '!' || node.operator === 'typeof'))
    return subjectOf(node.argument);
  if (node.type !== 'BinaryExpression' || !/^[!=]==?$/.test(node.operator)) return node;
  return subjectOf(isConstant(node.left) ? node.right : node.left);
}

function isConstant(wrapped: ast.Node): boolean {
  const node = unwrap(wrapped);
  return (
    literalOf(node) !== undefined ||
    isNamed(node, 'undefined') ||
    (node.type === 'UnaryExpression' && node.operator === 'void')
  );
}
