import type { Facts } from '../../facts/facts.ts';
import type { BuiltinCall } from '../../facts/graph.ts';
import { usesOf } from '../../facts/structure.ts';
import type { Instr } from '../../ir/instructions.ts';
import { baseOf, defOf, exitsOf, type Fn } from '../../ir/program.ts';
import { ownCalleesOf } from '../null-dereference/evidence/carriers.ts';
import { type Call, dropsResult, placeOfCall } from './calls.ts';
import { instrsIn, type Pattern, type Warning } from './pattern.ts';
import { givesPromise, handlesRejection, rejectionClues, startOfChain } from './promises.ts';
import { returnedBy } from './results.ts';

export const floatingRejection: Pattern = {
  rule: 'floating-rejection',
  clue: 'its callee rejects',
  hint: 'Await the promise, return it, or give it a `catch`.',
  find: (facts, modules) =>
    instrsIn(modules, (instr): instr is Call => isDropped(facts, instr)).map((call) => warnOf(facts, call)),
};

function isDropped(facts: Facts, instr: Instr): boolean {
  if (instr.op !== 'call' || instr.kind === 'super' || handlesRejection(instr) || !givesPromise(facts, instr))
    return false;
  const callees = ownCalleesOf(facts, instr);
  // A container, as by `pop`, may hand over a promise that someone else looks after.
  const isMadeHere =
    callees.some((callee) => startsWork(facts, callee)) ||
    instr.kind === 'new' ||
    facts.graph.builtinsAt(instr).some(makesPromise);
  return isMadeHere && dropsResult(instr) && !callees.some(returnsHandled);
}

const makesPromise = ({ model, operands, isGuess }: BuiltinCall): boolean =>
  operands !== undefined &&
  !isGuess &&
  model.returns.some((flow) => typeof flow === 'object' && 'fresh' in flow && flow.fresh === 'Promise');

function startsWork(facts: Facts, fn: Fn): boolean {
  const isNewPromise = (result: number): boolean => {
    const def = defOf(fn, result);
    return def?.op === 'call' && givesPromise(facts, def);
  };
  return fn.isAsync || returnedBy(fn).some(isNewPromise);
}

/** The function has put a `catch` on the promise that it returns. */
function returnsHandled(fn: Fn): boolean {
  const isHandled = (promise: number): boolean =>
    usesOf(fn, promise).some(({ instr }) => instr?.op === 'call' && handlesRejection(instr));
  return !fn.isAsync && exitsOf(fn).some(({ end }) => end.op === 'return' && isHandled(baseOf(fn, end.value)));
}

function warnOf(facts: Facts, call: Call): Warning {
  const investigate: Warning['investigate'] = (spots) => {
    const { places, clues } = spots.direct(call, { sees: 'rejection' }, 'this very promise was rejected');
    const start = startOfChain(call.block.fn, call.dst);
    return { places, clues: [...(start ? rejectionClues(facts, start, spots) : []), ...clues] };
  };
  return {
    ...placeOfCall(call),
    message: 'This promise is dropped, so its rejection would end the process',
    investigate,
  };
}
