/** Earlier calls that show an array to have an element, provided that nothing has removed any since. */
import type { Facts } from '../facts/facts.ts';
import { areSame, between, keepsElements, lookAlike, type Named, operandOf } from '../facts/spans.ts';
import { methodOf } from '../facts/visits.ts';
import { at } from '../ir/collections.ts';
import type { Instr, Var } from '../ir/instructions.ts';
import { type Block, defOf } from '../ir/program.ts';

const SEARCHES = /^(?:indexOf|lastIndexOf|findIndex|findLastIndex)$/;

/** Whether the index of a load is the result of a search of the same array, and so either -1 or within it. */
export function wasFoundIn(facts: Facts, load: Instr, index: Var): boolean {
  const call = defOf(load.block.fn, index);
  if (call?.op !== 'call' || !SEARCHES.test(methodOf(call) ?? '')) return false;
  const list = operandOf(load, 0);
  return isKeptSince(facts, call, load, list) && keepsElements(facts, [call], list);
}

export function wasPushedTo(facts: Facts, instr: Instr, variable: Var): boolean {
  const list = { fn: instr.block.fn, variable };
  for (let block: Block | undefined = instr.block; block; block = block.dominator) {
    const push = block.instrs.findLast(
      (call) =>
        (block !== instr.block || call.index < instr.index) &&
        call.args.length > 2 &&
        /^(?:push|unshift)$/.test(methodOf(call) ?? '') &&
        lookAlike(operandOf(call, 1), list),
    );
    if (push) return isKeptSince(facts, push, instr, list);
  }
  return false;
}

/** A string finds the empty string at its very end, so only arrays count. */
function isKeptSince(facts: Facts, call: Instr, use: Instr, list: Named): boolean {
  const { values } = facts.ofVariable(call.block.fn, at(call.args, 1));
  return (
    values.every((value) => value.collection === 'Array') &&
    !facts.graph.isRoundabout.has(call) &&
    !facts.graph.edgesFrom(call).some(({ operands }) => operands) &&
    areSame(facts, operandOf(call, 1), list) &&
    keepsElements(facts, between(call, use), list)
  );
}
