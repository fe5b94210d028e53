import { at, extended, trimmed } from './collections.ts';
import { arrangeBlocks } from './dominators.ts';
import type { Instr } from './instructions.ts';
import { narrow } from './narrow.ts';
import type { Block, Fn, Module, Site } from './program.ts';
import { buildSsa } from './ssa.ts';

/** The passes that follow lowering, in order. `entries` has the first block of each function. */
export function finishModule(module: Module, entries: ReadonlyMap<Fn, Block>): void {
  for (const [fn, entry] of entries) arrangeBlocks(fn, entry);
  module.functions.forEach(buildSsa);
  module.functions.forEach(register);
  module.functions.forEach(narrow);
  module.functions.forEach(seal);
}

/** Enters the instructions that are not dead code with their sites, cells and functions. */
function register(fn: Fn): void {
  for (const block of fn.blocks) {
    for (const instr of block.instrs) {
      if (instr.site) instr.site.instrs = extended(instr.site.instrs, instr);
      if (instr.op === 'write') instr.cell.writes = extended(instr.cell.writes, instr);
      if (instr.op === 'closure') instr.fn.creations = extended(instr.fn.creations, instr);
    }
  }
}

/** Lists the instructions, and gives back the spare room of the lists, which no longer grow. */
function seal(fn: Fn): void {
  const instrs: Instr[] = [];
  for (const block of fn.blocks) {
    let index = 0;
    for (const instr of block.instrs) {
      instr.index = index;
      if (instr.op === 'test' && instr.probe) detach(instr, instr.probe);
      else {
        instrs.push(instr);
        index++;
      }
    }
    if (index < block.instrs.length) block.instrs = trimmed(instrs.slice(instrs.length - index));
  }
  fn.instrs = fn.blocks.length === 1 ? at(fn.blocks, 0).instrs : trimmed(instrs);
  fn.defs = fn.defs.slice();
  fn.narrowed = trimmed(fn.narrowed);
}

/**
 * Left in its block, a probe would count as a use of its value and as a step of the search, and so bear on other verdicts.
 * It keeps its narrowed operand, its block and the index of what follows it, which is all that a search starts from.
 */
function detach(probe: Instr, site: Site): void {
  site.instrs = extended(site.instrs, probe);
  probe.block.fn.defs[probe.dst] = undefined;
}
