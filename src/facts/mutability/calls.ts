/** Finds what a call may run: functions of the project, bound ones, built-ins, or code that we have not read. */
import { at, NONE } from '../../ir/collections.ts';
import { INDEX, type InstrOf, type Var } from '../../ir/instructions.ts';
import { FUNCTION, OBJECT } from '../../ir/kinds.ts';
import { defOf, type Fn, THIS } from '../../ir/program.ts';
import type { Value } from '../value.ts';
import { invokeBuiltin } from './builtins.ts';
import { addHandedClosures } from './closures.ts';
import type { Frame } from './frame.ts';
import { below, rootOf } from './graph.ts';
import { type Places, RESULT, union, unionOf } from './heap.ts';
import { type Argument, argumentsFrom, type Invocation, invokeFunctions, operandsOf } from './invocation.ts';
import { builtinOf, builtinsNamed } from './library.ts';

/** Calls through this many bound functions and built-ins are left to outside code. */
const DEEPEST = 4;

export function addCall(frame: Frame, instr: InstrOf<'call'>): Places {
  const [callee, receiver, ...given] = instr.args.map((variable) => ({ places: frame.placesOf(variable), variable }));
  const more = instr.spread ? frame.heap.load(given.pop()?.places ?? NONE, INDEX) : NONE;
  const made = instr.kind === 'new' ? frame.fresh(instr) : NONE;
  const self = instr.kind === 'new' || !receiver ? { places: made } : receiver;
  const call = { instr, receiver: self, args: given, more, isNew: instr.kind !== 'call', depth: 0 };
  if (!frame.isUnder && !frame.isSound) addHandedClosures(frame, given);
  const result = invoke(frame, callee ?? { places: NONE }, call);
  // What a parent's constructor returns becomes `this`.
  if (instr.kind === 'super' && frame.isSound) frame.define(THIS, result);
  // A constructor that hands its argument back does so for some arguments only.
  return union(made, frame.isUnder && call.isNew ? result.filter((place) => !frame.heap.isPart(place)) : result);
}

/** Gives the result. */
export function invoke(frame: Frame, callee: Argument, call: Invocation): Places {
  if (callee.variable === undefined) return callee.places.length > 0 ? invokeOutside(frame, call) : NONE;
  const { values } = frame.extentOf(callee.variable);
  const isUnread = values.length === 0 && (call.depth === 0 || callee.places.length > 0);
  const results = isUnread
    ? invokeUnknown(frame, callee.variable, call)
    : invokeAll(frame, values, callee.variable, call);
  // A closure that another function has made knows best what it returns.
  const isSeen = (value: Value): boolean => !value.fn || (value.fn.parent?.kind ?? 'module') === 'module';
  const mayHideResult = values.some((value) => value.bound || value.sort === 'foreign' || !isSeen(value));
  if (frame.isUnder || !mayHideResult) return results;
  const holders = callee.places.filter((place) => frame.isSound || !frame.heap.isPart(place));
  return union(results, frame.heap.load(holders, RESULT));
}

function invokeAll(frame: Frame, values: readonly Value[], variable: Var | undefined, call: Invocation): Places {
  if (call.depth > DEEPEST) return invokeOutside(frame, call);
  const callees = values.flatMap(({ fn }) => fn ?? []);
  if (frame.isSound) for (const { id } of callees) frame.invoked.add(`${call.instr.dst} ${id}`);
  const results = [invokeFunctions(frame, callees, call), ...values.map((value) => invokeValue(frame, value, call))];
  const isUnknown = values.some((value) => isUnknownCallee(frame, value, call));
  return unionOf(isUnknown ? [...results, invokeUnknown(frame, variable, call)] : results);
}

function invokeValue(frame: Frame, value: Value, call: Invocation): Places {
  if (value.bound) return invokeBound(frame, value.bound, call);
  if (value.resolves) frame.heap.keep(argumentsFrom(call, 0));
  const builtin = value.sort === 'builtin' ? builtinOf(value, call.isNew) : undefined;
  return builtin ? invokeBuiltin(frame, builtin, call, true) : NONE;
}

function isUnknownCallee(frame: Frame, value: Value, { isNew, receiver }: Invocation): boolean {
  if (value.sort === 'foreign') return true;
  if (value.sort !== 'builtin' || !(value.kinds & FUNCTION) || builtinOf(value, isNew)) return false;
  if (frame.isSound || value.kinds !== (FUNCTION | OBJECT)) return true;
  // `table[key](…)` is seldom meant to call what the table inherits, unless that is a collection.
  return (
    receiver.variable !== undefined && frame.extentOf(receiver.variable).values.some(({ collection }) => collection)
  );
}

/** What was bound has been accounted for there, unless it is the object that the function is now found on. */
function invokeBound(frame: Frame, bound: NonNullable<Value['bound']>, call: Invocation): Places {
  const { variable, places } = call.receiver;
  const isOwn = variable !== undefined && bound.receiver.values.some((value) => frame.extentOf(variable).has(value));
  const receiver = { places: union(frame.anything, isOwn ? places : NONE) };
  const args = [...bound.args.map(() => ({ places: frame.anything })), ...call.args];
  // `this.run = this.run.bind(this)` makes a function seem bound to itself.
  const targets = bound.target.values.filter((target) => target.bound !== bound || bound.args.length > 0);
  const inner = { ...call, receiver: call.isNew ? call.receiver : receiver, args, depth: call.depth + 1 };
  return invokeAll(frame, targets, undefined, inner);
}

/** Short of soundness, a method of an unknown object is one of those that have its name, in the project or the language. */
function invokeUnknown(frame: Frame, callee: Var | undefined, call: Invocation): Places {
  const load = callee === undefined ? undefined : defOf(frame.fn, callee);
  if (frame.isSound || load?.op !== 'load' || load.key === undefined || call.isNew) return invokeOutside(frame, call);
  const builtins = builtinsNamed(load.key);
  const isForwarding = builtins.some(({ model }) => model.intrinsic);
  if (!isForwarding && isLibrary(frame, at(load.args, 0))) return invokeOutside(frame, call);
  const methods = frame.setting.methods.get(load.key) ?? NONE;
  const isOpen = builtins.length === 0 && (methods.length === 0 || frame.setting.slots.has(load.key));
  // Where the name has two meanings, neither is sure.
  if (frame.isUnder && builtins.length > 0 && methods.length > 0) return NONE;
  return unionOf([
    isOpen ? invokeOutside(frame, call) : NONE,
    ...builtins.map((builtin) => invokeBuiltin(frame, builtin, call, false)),
    invokeFunctions(frame, frame.isUnder ? likeliest(methods, frame.fn) : methods, call),
  ]);
}

/** Those of the caller's own file; or else all, if they lie in one file. */
function likeliest(methods: readonly Fn[], caller: Fn): readonly Fn[] {
  const near = methods.filter(({ module }) => module === caller.module);
  return near.length === 0 && methods.every(({ module }) => module === methods[0]?.module) ? methods : near;
}

/** A dependency's functions have the names of methods, and other meanings: `_.set(object, …)`. */
function isLibrary(frame: Frame, object: Var): boolean {
  const places = frame.placesOf(object);
  const isGlobal = places.length > 0 && places.every((place) => rootOf(place) === frame.roots.world);
  return isGlobal && frame.extentOf(object).values.every(({ sort }) => sort !== 'object');
}

export function invokeOutside(frame: Frame, call: Invocation): Places {
  return union(frame.leak(operandsOf(call), call.instr.pos), [below(frame.roots.world)]);
}
