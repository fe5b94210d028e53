import type { Facts } from '../../facts/facts.ts';
import type { BuiltinCall } from '../../facts/graph.ts';
import { usesOf } from '../../facts/structure.ts';
import type { Instr } from '../../ir/instructions.ts';
import { baseOf, defOf, exitsOf, type Fn } from '../../ir/program.ts';
import type { Clue, Spots } from '../investigation.ts';
import { ownCalleesOf } from '../null-dereference/evidence/carriers.ts';
import { titleOf } from '../null-dereference/witness.ts';
import { type Call, callbacksOf, dropsResult, isCall, isOnOutsideList, placeOfCall } from './calls.ts';
import { instrsIn, type Pattern, type Warning } from './pattern.ts';
import {
  builtinClues,
  callbackSourcesAt,
  callsBehind,
  failureClues,
  failureOf,
  givesPromise,
  handlesRejection,
  type Source,
  sourcesAt,
  withInner,
} from './promises.ts';
import { returnedBy } from './results.ts';

/** The built-ins that throw away what their callback returns. */
const DISCARDING =
  /(?:\bforEach|^(?:globalThis\.|node:timers\.)?(?:set(?:Timeout|Interval|Immediate)|queueMicrotask)|\.nextTick)$/;
const CONSEQUENCE = 'so its rejection would end the process';

export const floatingRejection: Pattern = {
  rule: 'floating-rejection',
  clue: 'its callee rejects',
  hint: 'Await the promise, return it, or give it a `catch`.',
  find: (facts, modules) =>
    instrsIn(modules, isCall).flatMap((call) => {
      if (isDropped(facts, call)) return [warnOf(facts, call)];
      return dropsCallbacksPromise(facts, call) ? [warnOfCallback(facts, call)] : [];
    }),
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

function dropsCallbacksPromise(facts: Facts, call: Call): boolean {
  const discards = ({ callee: { name }, operands }: BuiltinCall): boolean =>
    operands !== undefined && (DISCARDING.test(name) || (call.text === 'map' && dropsResult(call)));
  const floats = (fn: Fn): boolean => startsWork(facts, fn) && !returnsHandled(fn);
  const isLoop = call.text === 'forEach' && isOnOutsideList(facts, call);
  return (isLoop || facts.graph.builtinsAt(call).some(discards)) && callbacksOf(facts, call).some(floats);
}

const makesPromise = ({ model, operands, isGuess }: BuiltinCall): boolean =>
  operands !== undefined &&
  !isGuess &&
  model.returns.some((flow) => typeof flow === 'object' && 'fresh' in flow && flow.fresh === 'Promise');

function startsWork(facts: Facts, fn: Fn): boolean {
  const isNewPromise = (result: number): boolean => {
    const def = defOf(fn, result);
    return def?.op === 'call' && givesPromise(facts, def) && !handlesRejection(def);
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
    const calls = callsBehind(facts, call.block.fn, call.dst);
    const sources = calls.flatMap((behind) => sourcesAt(facts, behind));
    const builtins = calls.flatMap((behind) => builtinClues(facts, behind, spots));
    return { places, clues: [...rejectionClues(facts, sources, spots), ...builtins, ...clues] };
  };
  return { ...placeOfCall(call), message: `This promise is dropped, ${CONSEQUENCE}`, investigate };
}

function warnOfCallback(facts: Facts, call: Call): Warning {
  const investigate: Warning['investigate'] = (spots) => ({
    places: spots.probe(call, { sees: 'arrival' }),
    clues: rejectionClues(facts, callbackSourcesAt(facts, call), spots),
  });
  const message = `\`${call.text}\` drops the promise of its callback, ${CONSEQUENCE}`;
  return { ...placeOfCall(call), message, investigate };
}

/** A callback without a name has no other caller that could see it fail, so what it calls stands for it. */
function rejectionClues(facts: Facts, sources: readonly Source[], spots: Spots): Clue[] {
  const isCallback = ({ fn, way }: Source): boolean => fn.name === '' && !way.includes(fn);
  return withInner(facts, sources, isCallback).flatMap((source) =>
    failureClues(facts, source, `${titleOf(source.fn)} ${failureOf(source)}`, spots),
  );
}
