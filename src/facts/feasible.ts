/** The part of a function that can run when some of its arguments are constants. */
import { at } from '../ir/collections.ts';
import { type Instr, successorsOf } from '../ir/instructions.ts';
import { kindOf } from '../ir/kinds.ts';
import { baseOf, defOf, parameterVar } from '../ir/program.ts';
import type { Edge } from './graph.ts';
import { kindsAlong } from './structure.ts';

/** Undefined where the arguments rule nothing out. */
export function feasiblePartOf({ instr, callee, operands }: Edge): Instr[] | undefined {
  const constants = (operands?.args ?? []).slice(0, callee.params.length).flatMap((arg, index) => {
    const def = defOf(instr.block.fn, arg);
    return def?.op === 'const' ? [{ param: parameterVar(index), kinds: kindOf(def.value) }] : [];
  });
  if (constants.length === 0 || callee.isAsync || callee.isGenerator) return undefined;
  const reached = new Set([at(callee.blocks, 0)]);
  for (const block of reached) {
    for (const next of successorsOf(block.end)) {
      const isOpen = constants.every(
        ({ param, kinds }) => kinds & kindsAlong(block, next, (variable) => baseOf(callee, variable) === param),
      );
      if (isOpen) reached.add(next);
    }
  }
  return reached.size < callee.blocks.length ? [...reached].flatMap(({ instrs }) => instrs) : undefined;
}
