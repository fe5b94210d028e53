/** The calls that never return, because everything that they may call throws or ends the process. */
import { at } from '../ir/collections.ts';
import { type Instr, successorsOf } from '../ir/instructions.ts';
import type { Fn } from '../ir/program.ts';
import type { World } from './world.ts';

/** With `isLenient`, it is enough that no target which we have read returns. */
export function findDeadEnds({ graph, program }: World, isLenient: boolean): Set<Instr> {
  const deadEnds = new Set<Instr>();
  const stuck = new Set<Fn>();
  const isDeadEnd = (instr: Instr): boolean => {
    const [edges, builtins] = [graph.edgesFrom(instr), graph.builtinsAt(instr)];
    if (instr.op !== 'call' || (graph.isRoundabout.has(instr) && !isLenient)) return false;
    const direct = edges.filter(({ operands }) => operands);
    const own = builtins.filter(({ model }) => model.intrinsic !== 'call');
    return (
      direct.length + own.length > 0 &&
      direct.every(({ callee }) => stuck.has(callee)) &&
      own.every(({ model }) => model.neverReturns)
    );
  };
  for (const instr of graph.builtins.keys) if (isDeadEnd(instr)) deadEnds.add(instr);
  const pending = [...program.functions];
  for (let fn = pending.pop(); fn; fn = pending.pop()) {
    if (stuck.has(fn) || fn.isAsync || fn.isGenerator || mayReturn(fn, deadEnds)) continue;
    stuck.add(fn);
    for (const { instr } of graph.edgesInto(fn)) {
      if (!isDeadEnd(instr)) continue;
      deadEnds.add(instr);
      pending.push(instr.block.fn);
    }
  }
  return deadEnds;
}

function mayReturn(fn: Fn, deadEnds: ReadonlySet<Instr>): boolean {
  const reached = new Set([at(fn.blocks, 0)]);
  for (const block of reached) {
    if (block.instrs.some((instr) => deadEnds.has(instr))) continue;
    if (block.end.op === 'return') return true;
    for (const next of successorsOf(block.end)) reached.add(next);
  }
  return false;
}
