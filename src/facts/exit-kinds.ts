/** What a function's returning says of an argument: `assertDefined(x)` returns only if `x` is. */
import { at } from '../ir/collections.ts';
import { type Branch, type Instr, successorsOf, type Var } from '../ir/instructions.ts';
import { ANY, type Kinds, PRESENT, REFERENCE, TRUE, TRUTHY } from '../ir/kinds.ts';
import { baseOf, type Block, defOf, type Fn } from '../ir/program.ts';
import type { Facts } from './facts.ts';

export function findExitKinds(facts: Facts, fn: Fn, param: Var): Kinds {
  const reached = new Map<Block, Kinds>([[at(fn.blocks, 0), ANY]]);
  let returned = 0;
  // A parameter never changes, so a loop adds nothing to what its first turn allows.
  for (const block of fn.blocks) {
    const kinds = block.instrs.reduce(
      (left, instr) => left && left & survivorsOf(facts, instr, param),
      reached.get(block) ?? 0,
    );
    const { end } = block;
    if (end.op === 'return') returned |= kinds;
    for (const next of successorsOf(end)) {
      const passing = end.op === 'branch' ? passersOf(facts, fn, end, next === end.yes, param) : ANY;
      reached.set(next, (reached.get(next) ?? 0) | (kinds & passing));
    }
  }
  return returned;
}

/** The kinds of the parameter for which an instruction completes. */
function survivorsOf(facts: Facts, instr: Instr, param: Var): Kinds {
  const is = (arg: Var | undefined): boolean => arg !== undefined && baseOf(instr.block.fn, arg) === param;
  if (instr.op !== 'call') return instr.site && is(instr.args[0]) ? PRESENT : ANY;
  if (facts.neverReturns(instr)) return 0;
  return is(instr.args[2]) && facts.isOnly(instr, ({ asserts }) => asserts === true) ? TRUTHY : ANY;
}

function passersOf(facts: Facts, fn: Fn, { value, kinds }: Branch, isTaken: boolean, param: Var): Kinds {
  const found = isTaken ? kinds : ANY & ~kinds;
  if (baseOf(fn, value) === param) return found;
  const def = defOf(fn, value);
  if ((def?.op !== 'test' && def?.op !== 'operate') || kinds !== TRUTHY || baseOf(fn, def.args[0] ?? 0) !== param)
    return ANY;
  if (def.op === 'test') return found & TRUE ? def.kinds : ANY & ~def.kinds;
  return isTaken && def.operator === 'instanceof' && !facts.isCustomTest(def) ? REFERENCE : ANY;
}
