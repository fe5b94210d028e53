import { arrangeBlocks } from './dominators.ts';
import type { Instr } from './instructions.ts';
import { narrow } from './narrow.ts';
import { type Block, type Fn, instrsOf, type Module } from './program.ts';
import { buildSsa } from './ssa.ts';

/** The passes that follow lowering, in order. `entries` has the first block of each function. */
export function finishModule(module: Module, entries: ReadonlyMap<Fn, Block>): void {
  for (const [fn, entry] of entries) arrangeBlocks(fn, entry);
  module.functions.forEach(buildSsa);
  module.functions.forEach(register);
  module.functions.forEach(narrow);
  for (const fn of module.functions) fn.blocks.forEach(detachProbes);
}

/** Enters the instructions that are not dead code with their sites, cells and functions. */
function register(fn: Fn): void {
  for (const instr of instrsOf(fn)) {
    instr.site?.instrs.push(instr);
    if (instr.op === 'write') instr.cell.writes.push(instr);
    if (instr.op === 'closure') instr.fn.creations.push(instr);
  }
}

/**
 * Left in its block, a probe would count as a use of its value and as a step of the search, and so bear on other verdicts.
 * It keeps its narrowed operand, its block and the index of what follows it, which is all that a search starts from.
 */
function detachProbes(block: Block): void {
  const staying: Instr[] = [];
  for (const instr of block.instrs) {
    instr.index = staying.length;
    if (instr.op === 'test' && instr.probe) {
      instr.probe.instrs.push(instr);
      block.fn.defs[instr.dst] = undefined;
    } else staying.push(instr);
  }
  block.instrs = staying;
}
