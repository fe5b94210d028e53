/** What the frames of one estimate share. */
import { append } from '../../ir/collections.ts';
import { type Cell, defOf, type Fn } from '../../ir/program.ts';
import type { Facts } from '../facts.ts';
import { Families, type Family } from './families.ts';
import type { Estimate } from './heap.ts';
import { findRoots, type Roots } from './roots.ts';
import type { Summary } from './summary.ts';

export interface Survey {
  readonly facts: Facts;
  /** By `Fn.id`. */
  readonly roots: readonly Roots[];
  readonly families: Families;
  /** By `Cell.id`. */
  readonly cells: readonly Cell[];
  /** The functions that the project stores under each name. */
  readonly methods: ReadonlyMap<string, readonly Fn[]>;
  /** The names under which it also stores what it is given, such as a user's callback. */
  readonly slots: ReadonlySet<string>;
}

export interface Setting extends Survey {
  readonly estimate: Estimate;
  /** The caller is analysed again if the summary grows. */
  summaryOf(callee: Fn | Family, caller: Fn): Summary;
}

export function survey(facts: Facts): Survey {
  const { modules, functions } = facts.program;
  const cells: Cell[] = [];
  for (const module of modules) for (const cell of module.cells) cells[cell.id] = cell;
  const methods = new Map<string, Fn[]>();
  const slots = new Set<string>();
  for (const fn of functions) {
    for (const instr of fn.instrs) {
      if (instr.op !== 'store' || instr.key === undefined || instr.mode.endsWith('etter')) continue;
      const stored = defOf(fn, instr.args[1] ?? 0);
      if (stored?.op === 'closure') append(methods, instr.key, stored.fn);
      else if (!stored || stored.op === 'load' || stored.op === 'phi') slots.add(instr.key);
    }
  }
  const roots = findRoots(facts);
  return { facts, roots, families: new Families(roots), cells, methods, slots };
}
