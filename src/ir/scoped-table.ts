import { filled } from './collections.ts';
import type { Var } from './instructions.ts';
import type { Block } from './program.ts';

/** What an empty slot holds. */
export const UNSET: Var = -1;

/** Variables in numbered slots, for a walk of the dominator tree: a block sees what it and its dominators have set. */
export class ScopedTable {
  private readonly slots: Var[] = [];
  /** Pairs of a slot and what it held before, up to `size`. */
  private readonly trail: number[] = [];
  private size = 0;
  /** By block: the size of the trail at its end. */
  private readonly marks: number[];

  constructor(blocks: number) {
    this.marks = filled(blocks, 0);
  }

  get(slot: number): Var {
    return slot < this.slots.length ? (this.slots[slot] ?? UNSET) : UNSET;
  }

  set(slot: number, value: Var): void {
    while (this.slots.length <= slot) this.slots.push(UNSET);
    this.trail[this.size++] = slot;
    this.trail[this.size++] = this.get(slot);
    this.slots[slot] = value;
  }

  /** Goes back to how things stood when the block was marked. */
  resume(block: Block | undefined): void {
    const mark = block ? (this.marks[block.id] ?? 0) : 0;
    const { slots, trail } = this;
    for (; this.size > mark; this.size -= 2) slots[trail[this.size - 2] ?? 0] = trail[this.size - 1] ?? UNSET;
  }

  mark(block: Block): void {
    this.marks[block.id] = this.size;
  }
}
