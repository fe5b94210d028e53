/** From the positions of our instructions to the compiler's nodes. */
import type { CallExpression, Expression, Node, SourceFile, TaggedTemplateExpression } from 'typescript/ast';
import { append, at } from '../../ir/collections.ts';
import { ast } from './compiler.ts';

export type Call = CallExpression | TaggedTemplateExpression;

/** The nodes that begin at each of the positions, outermost first. */
export function nodesAt(file: SourceFile, positions: readonly number[]): Map<number, Node[]> {
  const found = new Map<number, Node[]>();
  const sorted = [...new Set(positions)].sort((a, b) => a - b);
  const visit = (node: Node): void => {
    const first = firstFrom(sorted, node.pos);
    if ((sorted[first] ?? Infinity) >= node.end) return;
    const start = node.getStart(file);
    if (start < node.end && sorted[firstFrom(sorted, start)] === start) append(found, start, node);
    node.forEachChild(visit);
  };
  file.forEachChild(visit);
  return found;
}

/** The index of the first number that is not less than `least`. */
function firstFrom(sorted: readonly number[], least: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (at(sorted, middle) < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The call whose instruction stands where these nodes begin. The two of `f()()` cannot be told apart. */
export function callAmong(nodes: readonly Node[]): Call | undefined {
  const calls = nodes.flatMap((node) => [callStartingAt(node), callOfMethodNamedBy(node)].filter((call) => !!call));
  return calls.length === 1 ? calls[0] : undefined;
}

/** The expression within parentheses, `!`, `as` or `satisfies`, one layer at a time. */
export function wrappedBy(node: Node): Expression | undefined {
  const is = ast();
  const isCast = is.isAsExpression(node) || is.isTypeAssertion(node) || is.isSatisfiesExpression(node);
  return isCast || is.isParenthesizedExpression(node) || is.isNonNullExpression(node) ? node.expression : undefined;
}

export function unwrapped(node: Node): Node {
  const inner = wrappedBy(node);
  return inner ? unwrapped(inner) : node;
}

/** The node with all that wraps it. */
export function wrapped(node: Node): Node {
  return wrappedBy(node.parent) === node ? wrapped(node.parent) : node;
}

/** The name or index of `a.b` or `a[b]`. */
export function keyOf(node: Node): Node | undefined {
  if (ast().isPropertyAccessExpression(node)) return node.name;
  return ast().isElementAccessExpression(node) ? node.argumentExpression : undefined;
}

function callStartingAt(node: Node): Call | undefined {
  if (ast().isTaggedTemplateExpression(node)) return node;
  if (!ast().isCallExpression(node)) return undefined;
  const callee = unwrapped(node.expression);
  const isImport = ast().isIdentifier(callee) && callee.text === 'require';
  return isImport || keyOf(callee) ? undefined : node;
}

function callOfMethodNamedBy(node: Node): Call | undefined {
  if (keyOf(node.parent) !== node) return undefined;
  const callee = wrapped(node.parent);
  return ast().isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : undefined;
}
