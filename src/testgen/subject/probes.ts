/** The probes of the code that the executor runs. No compiler checks its types, so conditions may be wrapped too. */
import type * as ast from 'oxc-parser';
import { type FunctionNode, unwrap } from '../../frontend/syntax.ts';
import { watchBlocks } from '../../instrument/rewrite/blocks.ts';
import type { Hook, Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { isFunction, nodesOf } from '../../instrument/rewrite/tree.ts';
import type { Hooks } from '../executor/inside/probes.ts';

export const hook = (name: keyof Hooks, ...args: Hook['args']): Hook => ({ name, args });

/** Numbers the blocks of all files. */
export class Blocks {
  /** For each block, the number of its function. */
  readonly owners: number[] = [];

  add(owner: number): number {
    return this.owners.push(owner) - 1;
  }
}

const SKIPS_ON = { '&&': '"falsy"', '||': '"truthy"', '??': '"present"' };

/** `numbers` has those of the file's functions, by where they begin. */
export function placeProbes(rewriter: Rewriter, numbers: ReadonlyMap<number, number>, blocks: Blocks): void {
  const ownerOf = (fn: FunctionNode | undefined): number | undefined => fn && numbers.get(fn.start);
  watchBlocks(rewriter, ({ within, node }) => {
    const owner = ownerOf(within);
    if (owner === undefined) return undefined;
    const block = blocks.add(owner);
    if (node !== within) return rewriter.call(hook('hit'), String(block));
    const method = rewriter.tree.parentOf(node);
    const isConstructor = method.type === 'MethodDefinition' && method.kind === 'constructor';
    return rewriter.call(hook(isConstructor ? 'builds' : 'began', block), String(owner));
  });
  for (const node of nodesOf(rewriter.tree.program)) {
    if (makesError(rewriter, node)) rewriter.pass(node, hook('meant'));
    const skipping = skippingIn(node);
    const owner = skipping && ownerOf(functionAround(rewriter, node));
    if (skipping && owner !== undefined && rewriter.mayReplace(skipping.operand))
      rewriter.pass(skipping.operand, hook('outcome', blocks.add(owner), skipping.on));
  }
}

/** A test is often there for the value that makes it skip the rest. */
function skippingIn(node: ast.Node): { operand: ast.Node; on: string } | undefined {
  if (node.type === 'LogicalExpression') return { operand: node.left, on: SKIPS_ON[node.operator] };
  return node.type === 'MemberExpression' && node.optional ? { operand: node.object, on: '"absent"' } : undefined;
}

function functionAround({ tree }: Rewriter, start: ast.Node): FunctionNode | undefined {
  for (let node = start; node.type !== 'Program'; node = tree.parentOf(node)) if (isFunction(node)) return node;
  return undefined;
}

function makesError({ tree, text }: Rewriter, node: ast.Node): boolean {
  if (node.type !== 'NewExpression' && node.type !== 'CallExpression') return false;
  const { start, end } = unwrap(node.callee);
  return tree.userOf(node).type === 'ThrowStatement' || text.slice(Math.max(start, end - 5), end) === 'Error';
}
