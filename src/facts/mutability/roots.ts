/** The roots of each function: `this` and the parameters by their variables, further arguments, the world, captured variables. */
import { at } from '../../ir/collections.ts';
import { type Kinds, PRESENT, REFERENCE } from '../../ir/kinds.ts';
import type { Cell, Fn } from '../../ir/program.ts';
import type { Facts } from '../facts.ts';

export class Roots {
  /** All arguments beyond the named parameters. */
  readonly rest: number;
  /** Globals, the variables of modules, and those that a callee has captured and this function cannot see. */
  readonly world: number;
  readonly captured = new Map<Cell, number>();
  /** The number of its first root in the whole program. */
  first = 0;
  /** Its variables may be reached without being named: by `eval`, `with`, or the `arguments` of sloppy code. */
  dynamicAt: number | undefined;

  constructor(fn: Fn) {
    this.rest = fn.params.length + 1;
    this.world = this.rest + 1;
  }

  get count(): number {
    return this.world + 1 + this.captured.size;
  }
}

/** By `Fn.id`. */
export function findRoots(facts: Facts): Roots[] {
  const { functions } = facts.program;
  const all = functions.map((fn) => new Roots(fn));
  for (const fn of functions) {
    for (const instr of fn.instrs) {
      if (instr.op === 'read' && mayBeRoot(facts, instr.cell)) capture(all, fn, instr.cell);
      if (instr.op !== 'opaque' || instr.value !== 'dynamic') continue;
      for (let outer: Fn | undefined = fn; outer; outer = outer.parent) at(all, outer.id).dynamicAt ??= instr.pos;
    }
  }
  let count = 0;
  for (const roots of all) [roots.first, count] = [count, count + roots.count];
  return all;
}

const mayBeRoot = (facts: Facts, cell: Cell): boolean =>
  cell.owner.kind !== 'module' && mayBeObject(facts.ofCell(cell).kinds);

/** The facts find no value where they never get, and no property on a receiver that a function has only borrowed. */
export const mayBeObject = (kinds: Kinds): boolean => (kinds & PRESENT) === 0 || (kinds & REFERENCE) !== 0;

function capture(all: readonly Roots[], reader: Fn, cell: Cell): void {
  for (let fn: Fn | undefined = reader; fn && fn !== cell.owner; fn = fn.parent) {
    const roots = at(all, fn.id);
    if (!roots.captured.has(cell)) roots.captured.set(cell, roots.count);
  }
}
