/** Puts the probes of a plan into one source. */
import type { FunctionNode } from '../../frontend/syntax.ts';
import { type Block, watchBlocks } from '../../instrument/rewrite/blocks.ts';
import { watchCalls } from '../../instrument/rewrite/calls.ts';
import type { Rewriter } from '../../instrument/rewrite/rewriter.ts';
import type { MutationHooks } from '../../runtime/mutations/main.ts';
import type { PlannedFile } from './plan.ts';

const REACH: keyof MutationHooks = 'reach';

export function placeProbes(rewriter: Rewriter, { functions }: Pick<PlannedFile, 'functions'>): void {
  const covered = new Set<FunctionNode>();
  functions.forEach(({ pos, blocks }, number) => {
    const node = rewriter.tree.functionAt(pos);
    if (node) watchCalls(rewriter, node, number);
    if (node && blocks > 0) covered.add(node);
  });
  const frame = `${rewriter.handle}f`;
  numberBlocks(rewriter, (fn, block) =>
    covered.has(fn) ? rewriter.call({ name: REACH, args: [frame] }, String(block)) : undefined,
  );
}

/** Gives how many blocks each function has. */
export function numberBlocks(
  rewriter: Rewriter,
  probe: (fn: FunctionNode, block: number) => string | undefined = () => undefined,
): Map<FunctionNode, number> {
  const counts = new Map<FunctionNode, number>();
  watchBlocks(rewriter, (block) => {
    if (!block.within || isInParameters(block)) return undefined;
    const number = counts.get(block.within) ?? 0;
    counts.set(block.within, number + 1);
    return probe(block.within, number);
  });
  return counts;
}

/** A default value is computed before the call has its frame. */
const isInParameters = ({ within, node }: Block): boolean => node !== within && node.start < (within?.body?.start ?? 0);
