/** Numbers the parts of a whole program from 0, so that tables about them can be arrays. */
import type { Module } from './program.ts';

/** How many there are of each. */
export interface Counts {
  readonly functions: number;
  readonly blocks: number;
  /** With phis and probes. */
  readonly instrs: number;
  readonly cells: number;
}

export function numberProgram(modules: readonly Module[]): Counts {
  const counts = { functions: 0, blocks: 0, instrs: 0, cells: 0 };
  for (const module of modules) {
    for (const cell of module.cells) cell.id = counts.cells++;
    for (const fn of module.functions) {
      fn.id = counts.functions++;
      for (const instr of fn.instrs) instr.id = counts.instrs++;
      for (const block of fn.blocks) {
        block.serial = counts.blocks++;
        for (const phi of block.phis) phi.id = counts.instrs++;
      }
    }
    for (const site of module.sites) {
      if (site.access === 'other') for (const probe of site.instrs) probe.id = counts.instrs++;
    }
  }
  return counts;
}
