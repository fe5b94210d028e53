/** The code that an instruction runs without a call in the source: accessors, iterators and conversions. */
import { at, NONE } from '../../ir/collections.ts';
import { hasKey, type Instr } from '../../ir/instructions.ts';
import { baseOf, type Fn, THIS } from '../../ir/program.ts';
import type { Frame } from './frame.ts';
import { EVERY_KEY, type Places, union, unionOf } from './heap.ts';
import { callWithAny, invokeFunctions } from './invocation.ts';

/** Gives what that adds to the instruction's result. */
export function addImplicitCalls(frame: Frame, instr: Instr): Places {
  if (!frame.setting.facts.graph.runsCode(instr)) return NONE;
  if (frame.isSound) return addAnyCalls(frame, instr);
  if (instr.op === 'next') return frame.isUnder ? NONE : addIteration(frame, instr);
  return hasKey(instr) && instr.key !== undefined ? addAccessors(frame, instr) : NONE;
}

function calleesOf({ setting }: Frame, instr: Instr): Fn[] {
  const edges = setting.facts.graph.edgesFrom(instr).filter(({ operands }) => !operands);
  return [...new Set(edges.map(({ callee }) => callee))];
}

function addAccessors(frame: Frame, instr: Instr): Places {
  const receiver = { places: frame.operand(instr, 0), variable: instr.args[0] };
  // A foreign value is linked to every accessor of that name.
  if (frame.isUnder && frame.extentOf(at(instr.args, 0)).isForeign && baseOf(frame.fn, at(instr.args, 0)) !== THIS)
    return NONE;
  const args = instr.op === 'store' ? [{ places: frame.operand(instr, 1) }] : NONE;
  const call = { ...callWithAny(instr, NONE), receiver, args };
  return invokeFunctions(frame, calleesOf(frame, instr), call);
}

function addIteration(frame: Frame, instr: Instr): Places {
  const iterable = frame.operand(instr, 0);
  const call = { ...callWithAny(instr, NONE), receiver: { places: iterable } };
  // A generator's body has been accounted for where it was called.
  const makers = calleesOf(frame, instr).filter(({ kind, params }) => kind !== 'arrow' && params.length === 0);
  const iterators = invokeFunctions(frame, makers, call);
  // An object that is its own iterator is used up.
  frame.write(iterators, instr.pos);
  return frame.heap.beneath(iterators);
}

/** Which operand becomes which argument is not known. */
function addAnyCalls(frame: Frame, instr: Instr): Places {
  const given = instr.args.slice(instr.op === 'call' ? 1 : 0).map((arg) => frame.placesOf(arg));
  const reached = union(frame.heap.within(unionOf(given)), frame.anything);
  const callees = calleesOf(frame, instr).filter((callee) => !frame.invoked.has(`${instr.dst} ${callee.id}`));
  const results = invokeFunctions(frame, callees, callWithAny(instr, reached));
  const isOpen = frame.setting.facts.graph.runsOutside.has(instr);
  const leaked = isOpen ? frame.leak(union(reached, results), instr.pos) : NONE;
  const found = union(frame.heap.within(results), leaked);
  if (found.length === 0 || instr.op === 'load' || instr.op === 'next' || instr.op === 'loadSuper') return found;
  // A getter's result may have been copied into the target or the result of a built-in.
  const copy = frame.fresh(instr, 'copy');
  frame.heap.store(instr.op === 'spread' ? frame.operand(instr, 0) : unionOf([copy, ...given]), EVERY_KEY, found);
  return union(found, copy);
}
