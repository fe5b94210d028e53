/** Block order and dominators, after Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm". */
import { at, extended, filled } from './collections.ts';
import { successorsOf } from './instructions.ts';
import type { Block, Fn } from './program.ts';

/** A place just before an instruction, or before the terminator. */
export interface Point {
  readonly block: Block;
  readonly index: number;
}

/** Keeps the blocks that `entry` reaches, and fills in their order, predecessors, dominators and loops. */
export function arrangeBlocks(fn: Fn, entry: Block): void {
  const blocks = (fn.blocks = reversePostOrder(entry));
  let hasLoop = false;
  for (const block of blocks) {
    for (const next of successorsOf(block.end)) {
      next.preds = extended(next.preds, block);
      hasLoop ||= next.id <= block.id;
    }
  }
  if (blocks.length > 1) findDominators(blocks);
  numberTree(blocks);
  if (hasLoop) markLoops(blocks);
}

export const dominates = (a: Block, b: Block): boolean => a.first <= b.first && b.first <= a.last;

export const strictlyDominates = (a: Block, b: Block): boolean => a !== b && dominates(a, b);

/** The index of a block among the predecessors of another. They are in order, and a handler may have thousands. */
export function edgeIndex(from: Block, { preds }: Block): number {
  let low = 0;
  for (let high = preds.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (at(preds, middle).id < from.id) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether every path to `b` has run the instruction at `a`. Both are in one function. */
export function precedes(a: Point, b: Point): boolean {
  return a.block === b.block ? a.index < b.index : dominates(a.block, b.block);
}

/** The blocks of which some part may have run just before one. A handler also comes after the instruction that threw. */
export function blocksBefore(block: Block): Block[] {
  return block.preds.flatMap((pred) =>
    pred.end.op === 'attempt' && pred.end.handler === block ? [pred, pred.end.to] : [pred],
  );
}

export function commonDominator(a: Block, b: Block): Block {
  let common = a.id < b.id ? a : b;
  while (common.dominator && !(dominates(common, a) && dominates(common, b))) common = common.dominator;
  return common;
}

/** The blocks in a depth-first walk of the dominator tree. */
export function preorderOf({ blocks }: Fn): readonly Block[] {
  if (blocks.length === 1) return blocks;
  const order = blocks.slice();
  for (const block of blocks) order[block.first - 1] = block;
  return order;
}

/** The ids of a new block, and of one that the walk has entered. */
const UNSEEN = -1;
const ENTERED = -2;

/** Also gives the blocks their ids. */
function reversePostOrder(entry: Block): Block[] {
  const order: Block[] = [];
  const path = [entry];
  entry.id = ENTERED;
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const next = successorsOf(top.end).findLast(({ id }) => id === UNSEEN);
    if (next) {
      next.id = ENTERED;
      path.push(next);
    } else {
      order.push(top);
      path.pop();
    }
  }
  const blocks = order.toReversed();
  for (let id = 0; id < blocks.length; id++) at(blocks, id).id = id;
  return blocks;
}

/**
 * Structured code has reducible graphs, in which back edges never change a dominator: one pass is enough.
 * A long `switch` makes a deep tree, so each block also gets a *leap*: a farther dominator, chosen as in Myers's
 * random-access stacks, by which any other is a logarithmic number of steps away.
 */
function findDominators(blocks: readonly Block[]): void {
  const leaps = blocks.slice();
  const depths = filled(blocks.length, 0);
  for (const block of blocks) {
    let dominator: Block | undefined;
    for (const pred of block.preds) if (pred.id < block.id) dominator = dominator ? meet(dominator, pred, leaps) : pred;
    if (!dominator) continue;
    block.dominator = dominator;
    dominator.children = extended(dominator.children, block);
    const near = at(leaps, dominator.id);
    const far = at(leaps, near.id);
    const depth = at(depths, dominator.id);
    const isEven = depth - at(depths, near.id) === at(depths, near.id) - at(depths, far.id);
    leaps[block.id] = isEven ? far : dominator;
    depths[block.id] = depth + 1;
  }
}

function meet(a: Block, b: Block, leaps: readonly Block[]): Block {
  let early = a;
  let late = b;
  while (early !== late) {
    if (early.id > late.id) [early, late] = [late, early];
    const leap = at(leaps, late.id);
    late = leap.id >= early.id ? leap : (late.dominator ?? early);
  }
  return early;
}

/** A block comes after its dominator, so one pass backwards counts the subtrees, and one forwards places them. */
function numberTree(blocks: readonly Block[]): void {
  for (let id = blocks.length - 1; id > 0; id--) {
    const { dominator, last: below } = at(blocks, id);
    if (dominator) dominator.last += below + 1;
  }
  at(blocks, 0).first = 1;
  for (const block of blocks) {
    let first = block.first + 1;
    for (const child of block.children) {
      child.first = first;
      first += child.last + 1;
    }
    block.last += block.first;
  }
}

/** A block is in a loop if it reaches a back edge without passing that edge's target, the loop's head. */
function markLoops(blocks: readonly Block[]): void {
  for (const head of blocks) {
    // An inner loop's head comes later, and is marked with all of its loop by then.
    if (head.inLoop) continue;
    const pending = head.preds.filter((pred) => pred.id >= head.id);
    head.inLoop = pending.length > 0;
    for (let block = pending.pop(); block; block = pending.pop()) {
      if (block.inLoop) continue;
      block.inLoop = true;
      for (const pred of block.preds) pending.push(pred);
    }
  }
}
