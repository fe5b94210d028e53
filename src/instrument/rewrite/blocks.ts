/** Probes for coverage. A *block* is a function's body, or one way on from a decision: also the way past an `if` without `else`. */
import type * as ast from 'oxc-parser';
import type { FunctionNode } from '../../frontend/syntax.ts';
import type { Rewriter } from './rewriter.ts';
import { childrenOf, isFunction } from './tree.ts';

export interface Block {
  /** The function that it lies in; none at the top level. */
  readonly within: FunctionNode | undefined;
  /** The syntax that it begins with, or the decision that it leaves. For a body, the function. */
  readonly node: ast.Node;
}

/** Gives the code to run at the start of a block, or nothing where none is wanted. */
export type BlockProbe = (block: Block) => string | undefined;

/** No condition is touched, so that TypeScript narrows as before. */
export function watchBlocks(rewriter: Rewriter, probe: BlockProbe): void {
  const pending: [ast.Node, FunctionNode | undefined][] = [[rewriter.tree.program, undefined]];
  for (const [node, outer] of pending) {
    const within = isFunction(node) ? node : outer;
    watchNode(rewriter, node, (start) => probe({ within, node: start }));
    for (const child of childrenOf(node)) pending.push([child, within]);
  }
}

type CodeFor = (start: ast.Node) => string | undefined;

function watchNode(rewriter: Rewriter, node: ast.Node, codeFor: CodeFor): void {
  const inExpression = (start: ast.Node): void => {
    const code = rewriter.mayReplace(start) ? codeFor(start) : undefined;
    if (code) rewriter.before(start, code);
  };
  if (isFunction(node)) {
    const code = node.body ? codeFor(node) : undefined;
    if (code) rewriter.atEntry(node, code);
  } else if (node.type === 'IfStatement') watchIf(rewriter, node, codeFor);
  else if (node.type === 'SwitchCase') watchCase(rewriter, node, codeFor(node));
  else if (node.type === 'ConditionalExpression') [node.consequent, node.alternate].forEach(inExpression);
  else if (node.type === 'LogicalExpression' || node.type === 'AssignmentPattern') inExpression(node.right);
  else if (hasRepeatedBody(node)) watchStatement(rewriter, node.body, codeFor(node.body));
}

type WithBody = ast.CatchClause | ast.ForStatement | ast.ForInStatement | ast.ForOfStatement | ast.WhileStatement;

const hasRepeatedBody = (node: ast.Node): node is WithBody =>
  /^(?:CatchClause|(?:For(?:In|Of)?|(?:Do)?While)Statement)$/.test(node.type);

function watchIf(rewriter: Rewriter, node: ast.IfStatement, codeFor: CodeFor): void {
  const [yes, no] = [codeFor(node.consequent), codeFor(node.alternate ?? node)];
  watchStatement(rewriter, node.consequent, yes);
  if (node.alternate) watchStatement(rewriter, node.alternate, no);
  else if (no) rewriter.otherwise(node, no);
}

function watchCase(rewriter: Rewriter, { consequent: [first], end }: ast.SwitchCase, code: string | undefined): void {
  if (code) rewriter.enclose(first ?? { start: end - 1, end }, first ? `${code};` : '', first ? '' : `${code};`);
}

function watchStatement(rewriter: Rewriter, statement: ast.Node, code: string | undefined): void {
  if (code) rewriter.enclose(statement, `{${code};`, '}');
}
