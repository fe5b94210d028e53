/** What a built-in does with the places that it is given, from its row in the library tables. */
import { NONE } from '../../ir/collections.ts';
import { FUNCTION, REFERENCE } from '../../ir/kinds.ts';
import { type CallFact, narrowed } from '../../models/index.ts';
import type { Callback, FunctionModel } from '../../models/model.ts';
import type { Value } from '../value.ts';
import { invoke, invokeOutside } from './calls.ts';
import { Flows } from './flows.ts';
import type { Frame } from './frame.ts';
import { type Places, union } from './heap.ts';
import { applyIntrinsic } from './intrinsics.ts';
import { type Argument, argumentAt, type Invocation, NOTHING, operandsOf } from './invocation.ts';
import * as library from './library.ts';

/** Without `isKnown`, only the method's name suggests the built-in. Gives the result. */
export function invokeBuiltin(frame: Frame, builtin: library.Builtin, call: Invocation, isKnown: boolean): Places {
  const { name } = builtin;
  const model = narrowed(builtin.model, (fact) => holds(frame, fact, call));
  addWrites(frame, { name, model }, call, isKnown);
  if (!library.UNDERSTOOD.test(name)) return invokeOutside(frame, call);
  const special = applyIntrinsic(frame, builtin, call);
  if (special) return special;
  if (model.escapes) return invokeOutside(frame, call);
  const flows = new Flows(frame, call, name);
  for (const callback of model.calls ?? NONE) flows.addResult(callBack(frame, callback, call, flows));
  if (model.adds) flows.fill(call.receiver.places, model.adds.values, model.adds.keys);
  // What `next` is given becomes the value of a `yield`.
  if (name === 'Iterator.prototype.next') frame.heap.keep(argumentAt(call, 0).places);
  if (model.keeps && frame.isSound) frame.heap.keep(operandsOf(call));
  const result = union(flows.all(model.returns), sharedWith(frame, builtin, call, isKnown));
  // As the parent of a class, it fills the object that is being built.
  if (call.instr.op === 'call' && call.instr.kind === 'super') frame.heap.copy(call.receiver.places, result);
  return result;
}

function holds(frame: Frame, fact: CallFact, call: Invocation): boolean {
  const isOmitted = (index: number): boolean => call.args.length <= index && call.more.length === 0;
  const second = call.args[1]?.variable;
  if (fact === 'no-arguments') return isOmitted(0);
  if (fact === 'second-is-given') return call.args.length > 1;
  if (fact === 'receiver-is-built-in-iterator') return !frame.isSound;
  if (fact !== 'second-is-no-function') return false;
  return second === undefined ? isOmitted(1) : (frame.extentOf(second).kinds & FUNCTION) === 0;
}

function addWrites(frame: Frame, { name, model }: library.Builtin, call: Invocation, isKnown: boolean): void {
  const [{ pos }, first] = [call.instr, argumentAt(call, 0)];
  if (model.adds || model.rearranges || library.CHANGES_RECEIVER.test(name)) frame.write(call.receiver.places, pos);
  if (library.CHANGES_FIRST.test(name)) frame.write(first.places, pos, isKnown);
  if (library.MATCHES_WITH_RECEIVER.test(name)) addMatch(frame, call.receiver, pos);
  if (library.MATCHES_WITH_FIRST.test(name) && frame.isSound) addMatch(frame, first, pos);
  const isIterator = valuesOf(frame, first).some(({ collection }) => collection === 'Iterator');
  if (isIterator && mayIterate(model, call)) frame.write(first.places, pos, false);
}

const mayIterate = ({ adds }: FunctionModel, { receiver, isNew }: Invocation): boolean =>
  !adds && (isNew || receiver.variable !== undefined);

const valuesOf = (frame: Frame, { variable }: Argument): readonly Value[] =>
  variable === undefined ? NONE : frame.extentOf(variable).values.filter(({ kinds }) => kinds & REFERENCE);

function addMatch(frame: Frame, pattern: Argument, pos: number): void {
  const flags = valuesOf(frame, pattern).map(({ origin }) =>
    origin?.op === 'object' ? origin.pattern?.flags : undefined,
  );
  const isStateless = flags.length > 0 && flags.every((known) => known !== undefined && !/[gy]/.test(known));
  const isStateful = flags.some((known) => known !== undefined && /[gy]/.test(known));
  if (!isStateless) frame.write(pattern.places, pos, isStateful);
}

function callBack(frame: Frame, callback: Callback, call: Invocation, flows: Flows): Places {
  if (callback.later && frame.isUnder) return NONE;
  return invoke(frame, argumentAt(call, callback.callee), {
    instr: call.instr,
    receiver: callback.receiver ? { places: flows.all([callback.receiver]) } : NOTHING,
    args: callback.with.map((given) => ({ places: flows.all(given) })),
    more: flows.all(callback.rest ?? NONE),
    isNew: false,
    depth: call.depth + 1,
  });
}

/** The objects that the result is, in effect, though its row calls it new. */
function sharedWith(frame: Frame, { name }: library.Builtin, call: Invocation, isKnown: boolean): Places {
  const first = argumentAt(call, 0);
  // By its name alone, a `slice` is an array's.
  if (library.VIEWS_RECEIVER.test(name)) return isKnown || name.endsWith('subarray') ? call.receiver.places : NONE;
  if (frame.isUnder) return NONE;
  if (library.REFLECTS.test(name)) return frame.heap.within(first.places);
  const values = valuesOf(frame, first);
  const mayBeMemory = values.length === 0 || values.some(({ sort }) => sort !== 'object');
  return library.VIEWS_FIRST.test(name) && mayBeMemory ? first.places : NONE;
}
