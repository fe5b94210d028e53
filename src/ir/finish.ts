import { arrangeBlocks } from './dominators.ts';
import { narrow } from './narrow.ts';
import { type Block, type Fn, instrsOf, type Module } from './program.ts';
import { buildSsa } from './ssa.ts';

/** The passes that follow lowering, in order. `entries` has the first block of each function. */
export function finishModule(module: Module, entries: ReadonlyMap<Fn, Block>): void {
  for (const [fn, entry] of entries) arrangeBlocks(fn, entry);
  module.functions.forEach(buildSsa);
  module.functions.forEach(register);
  module.functions.forEach(narrow);
}

/** Enters the instructions that are not dead code with their sites, cells and functions. */
function register(fn: Fn): void {
  for (const instr of instrsOf(fn)) {
    instr.site?.instrs.push(instr);
    if (instr.op === 'write') instr.cell.writes.push(instr);
    if (instr.op === 'closure') instr.fn.creations.push(instr);
  }
}
