/** Block order and dominators, after Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm". */
import { at, extended } from './collections.ts';
import { componentsOf } from './components.ts';
import { successorsOf } from './instructions.ts';
import type { Block, Fn } from './program.ts';

/** A place just before an instruction, or before the terminator. */
export interface Point {
  readonly block: Block;
  readonly index: number;
}

/** Keeps the blocks that `entry` reaches, and fills in their order, predecessors, dominators and loops. */
export function arrangeBlocks(fn: Fn, entry: Block): void {
  fn.blocks = reversePostOrder(entry);
  fn.blocks.forEach((block, id) => (block.id = id));
  for (const block of fn.blocks) for (const next of successorsOf(block.end)) next.preds = extended(next.preds, block);
  findDominators(fn.blocks);
  markLoops(fn.blocks);
}

export const dominates = (a: Block, b: Block): boolean => a.first <= b.first && b.first <= a.last;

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
  let [left, right] = [a, b];
  while (left !== right) {
    if (left.id > right.id) left = left.dominator ?? right;
    else right = right.dominator ?? left;
  }
  return left;
}

/** Visits the dominator tree depth first, without recursion. */
export function walkDominators(entry: Block, enter: (block: Block) => void, leave: (block: Block) => void): void {
  const stack = [{ block: entry, next: 0 }];
  enter(entry);
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const child = top.block.children[top.next++];
    if (child) {
      enter(child);
      stack.push({ block: child, next: 0 });
    } else {
      leave(top.block);
      stack.pop();
    }
  }
}

function reversePostOrder(entry: Block): Block[] {
  const order: Block[] = [];
  const seen = new Set([entry]);
  const stack = [{ block: entry, left: successorsOf(entry.end) }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.left.pop();
    if (!next) {
      order.push(top.block);
      stack.pop();
    } else if (!seen.has(next)) {
      seen.add(next);
      stack.push({ block: next, left: successorsOf(next.end) });
    }
  }
  return order.toReversed();
}

// Structured code has reducible graphs, in which back edges never change a dominator: one pass is enough.
function findDominators(blocks: readonly Block[]): void {
  for (const block of blocks.slice(1)) {
    block.dominator = block.preds.filter((pred) => pred.id < block.id).reduceRight(commonDominator);
    block.dominator.children = extended(block.dominator.children, block);
  }
  let clock = 0;
  walkDominators(
    at(blocks, 0),
    (block) => (block.first = ++clock),
    (block) => (block.last = clock),
  );
}

function markLoops(blocks: readonly Block[]): void {
  if (!blocks.some((block) => block.preds.some((pred) => pred.id >= block.id))) return;
  const predsOf = (id: number): number[] => at(blocks, id).preds.map((pred) => pred.id);
  for (const component of componentsOf(blocks.length, predsOf)) {
    for (const id of component) at(blocks, id).inLoop = component.length > 1 || predsOf(id).includes(id);
  }
}
