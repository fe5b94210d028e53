/** Stand-ins for collections that are too slow where the analyses use them most. */
import type { Instr } from '../ir/instructions.ts';
import type { Counts } from '../ir/numbering.ts';

/** A table by dense ids. An array that is filled out of order, or far beyond its end, would turn into a slow dictionary. */
export function sparse<T>(length: number): (T | undefined)[] {
  // oxlint-disable-next-line unicorn/no-new-array -- `Array.from` is many times slower.
  return new Array<T | undefined>(length).fill(undefined);
}

/** As `Array.prototype.flatMap`, which V8 runs many times slower. */
export function flatMap<T, U>(items: readonly T[], expand: (item: T) => readonly U[]): U[] {
  const all: U[] = [];
  for (const item of items) for (const next of expand(item)) all.push(next);
  return all;
}

/** What is known of some of a program's instructions, by their ids. It lists them in the order in which they came. */
export class InstrTable<T> {
  readonly keys: Instr[] = [];
  private readonly entries: (T | undefined)[];

  constructor({ instrs }: Counts) {
    this.entries = sparse(instrs);
  }

  get(instr: Instr): T | undefined {
    return this.entries[instr.id];
  }

  has(instr: Instr): boolean {
    return this.entries[instr.id] !== undefined;
  }

  set(instr: Instr, entry: T): T {
    if (!this.has(instr)) this.keys.push(instr);
    return (this.entries[instr.id] = entry);
  }
}
