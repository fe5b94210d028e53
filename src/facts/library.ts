/** The constraints of calling a built-in function, from its model. */
import { INDEX } from '../ir/instructions.ts';
import { FUNCTION } from '../ir/kinds.ts';
import { isMatchingMethod } from '../models/core/matching.ts';
import {
  collectionsAddedToBy,
  guessedMethod,
  keepsLength,
  narrowed,
  ownerNamed,
  rearrangingMethod,
} from '../models/index.ts';
import type { Callback, Flow, FunctionModel } from '../models/model.ts';
import { arrayOf, pure } from '../models/rows.ts';
import { holds, keepsReceiver } from './call-facts.ts';
import { argumentAt, type Call, handOver, invokeAll, invokeOutside } from './calls.ts';
import { addElements } from './elements.ts';
import { addFlows, type FlowContext, nodeOfFlows } from './flows.ts';
import { applyIntrinsic } from './intrinsics.ts';
import { constantRegExp, eachMatchingRow, matchingMethodOf } from './matching.ts';
import { MISSING, OUTSIDE_UNDEFINED } from './nulls.ts';
import { noteWrite } from './properties.ts';
import { addQuirks } from './quirks.ts';
import { distanceFromEnd, lengthTestOf } from './ranges.ts';
import { Node } from './node.ts';
import { operandOf } from './spans.ts';
import { MAP_KEY, REMOVAL, type Value } from './value.ts';
import { methodOf } from './visits.ts';
import type { World } from './world.ts';

/** Whoever chooses a separator with groups is to blame for what they leave in the result. */
const PLAIN_SPLIT = pure(arrayOf('string'));

export function invokeBuiltin(w: World, callee: Value, call: Call): void {
  if (callee === w.values.inherited) {
    if (call.instr) w.graph.isRoundabout.add(call.instr);
    w.solver.addNulls(call.result, OUTSIDE_UNDEFINED);
    invokeAnyMethod(w, call);
    return w.solver.add(call.result, callee);
  }
  const model = modelOf(callee, call);
  if (!model) return callee.kinds & FUNCTION ? invokeOutside(w, w.values.unknown, call) : undefined;
  if (callee.name === 'Symbol.for') return addRegisteredSymbol(w, call);
  addQuirks(w, callee.name, model, call);
  if (call.construct === 'super') return extendBuiltin(w, callee, model, call);
  const method = matchingMethodOf(callee.name);
  if (method) return eachMatchingRow(w, method, call, (row) => applyModel(w, callee, row ?? model, call));
  const regexp = callee.name === 'RegExp' ? constantRegExp(w, call) : undefined;
  if (regexp) {
    w.solver.add(call.result, regexp);
    return applyModel(w, callee, { ...model, returns: [] }, call);
  }
  // The precise model is taken on trust, and the general one is added as soon as a value speaks against it.
  let isAboutLength = false;
  const precise = narrowed(model, (fact) => {
    isAboutLength = fact === 'receiver-keeps-its-length' || fact === 'receiver-has-no-holes';
    return holds(w, fact, call);
  });
  applyModel(w, callee, precise, call);
  if (precise === model) return undefined;
  const withdraw = (): void => applyModel(w, callee, model, call);
  if (isAboutLength) w.provisos.push({ holds: (view) => keepsReceiver(w, view, call), withdraw });
  return w.whenAtRest(() => {
    const isRefuted = narrowed(model, (fact) => holds(w, fact, call)) === model;
    if (isRefuted) withdraw();
    return isRefuted;
  });
}

/** `list[name](…)`, on a collection that holds no function, is a call of any of its methods. */
function invokeAnyMethod(w: World, call: Call): void {
  const { solver, heap } = w;
  solver.watch(call.receiver, (list) => {
    if (!list.collection || list.collection === 'Promise') return;
    w.whenAllElseRests(() => {
      if (heap.lookup(list, INDEX).valueKinds & FUNCTION) return;
      const receiver = w.only(list);
      const given = nodeOfFlows(w, [{ argumentsFrom: 0 }], { maker: list, call });
      for (const key of [INDEX, MAP_KEY]) solver.flow(given, heap.field(list, key));
      for (const key of [INDEX, 'length', 'size', REMOVAL]) noteWrite(w, call.instr, receiver, key);
      list.shrinks = true;
      heap.shuffle(list);
      solver.addNulls(call.result, MISSING);
      invokeOutside(w, w.values.unknown, { ...call, receiver });
    });
  });
}

function modelOf(callee: Value, call: Call): FunctionModel | undefined {
  if (callee.model || callee.owner !== callee.name) return callee.model;
  const owner = ownerNamed(callee.owner);
  return call.construct ? (owner?.construct ?? owner?.call) : owner?.call;
}

function applyModel(w: World, callee: Value, model: FunctionModel, call: Call): void {
  const { instr, operands } = call;
  if (instr) {
    w.graph.addBuiltin(instr, { callee, model, operands, isGuess: false });
    if (!operands && call.result === w.result(instr)) w.graph.isRoundabout.add(instr);
    if (model.escapes && !call.isLater) w.graph.runsOutside.add(instr);
  }
  if (model.escapes || model.keeps) lend(w, call);
  if (model.iterates) addElements(w, instr, argumentAt(w, call, 0), new Node());
  if (model.intrinsic && applyIntrinsic(w, model.intrinsic, callee, call)) return;
  const context = { maker: instr ?? callee, call, result: new Node() };
  addFlows(w, resultsOf(w, callee, model, call), call.result, context);
  for (const callback of model.calls ?? []) callBack(w, callback, call, context);
  if (model.adds) addToReceiver(w, callee, model.adds, call, context);
  if (model.adds || model.rearranges) changeReceiver(w, callee, model, call);
  // A function that hands an argument back gives undefined for one that is omitted.
  const isBare = call.args.length === 0 && !call.rest;
  if (isBare && model.returns.every((flow) => typeof flow === 'object' && 'argument' in flow)) {
    w.solver.addNulls(call.result, MISSING);
  }
}

/** Under a test of the length, `pop`, `shift` and `at` find an element. So does `get`, for private state. */
function resultsOf(w: World, callee: Value, { returns }: FunctionModel, call: Call): readonly Flow[] {
  const { instr, operands, result } = call;
  if (instr && operands && callee.name === 'WeakMap.prototype.get') {
    w.slotReads.push({ get: instr, result });
    return returns.filter((flow) => flow !== 'undefined');
  }
  const method = instr && operands && returns.includes('missing') ? methodOf(instr) : undefined;
  if (instr?.op !== 'call' || !method || !callee.name.endsWith(method)) return returns;
  const distance = distanceFromEnd(method, instr);
  const test = distance === undefined ? undefined : lengthTestOf(instr, operandOf(instr, 1), distance);
  if (!test) return returns;
  w.provisos.push({ holds: test, withdraw: () => w.solver.addNulls(result, MISSING) });
  return returns.filter((flow) => flow !== 'missing');
}

function lend(w: World, call: Call): void {
  handOver(w, call);
  for (const arg of call.args) w.solver.flow(arg, w.blurring.lent);
  w.solver.watch(call.receiver, (receiver) => receiver.collection && w.solver.add(w.blurring.lent, receiver));
}

function callBack(w: World, callback: Callback, call: Call, context: FlowContext & { result: Node }): void {
  if (callback.callee >= call.args.length && !call.rest) return;
  const receiver = nodeOfFlows(w, callback.receiver ? [callback.receiver] : [], context);
  const given =
    typeof callback.receiver === 'object' && 'argument' in callback.receiver ? callback.receiver.argument : -1;
  if (!callback.receiver || given >= call.args.length) w.solver.addNulls(receiver, MISSING);
  const { forwards = Infinity, rest = [] } = callback;
  const spread = forwards === Infinity ? [] : [{ argumentsFrom: call.args.length }];
  const omitted = nodeOfFlows(w, [...rest, ...spread, 'missing'], context);
  invokeAll(w, argumentAt(w, call, callback.callee), {
    instr: call.instr,
    isFromOutside: call.isFromOutside,
    receiver,
    args: [...callback.with.map((flows) => nodeOfFlows(w, flows, context)), ...call.args.slice(forwards)],
    omitted,
    surplus: nodeOfFlows(w, [...rest, ...spread], context),
    result: context.result,
    isLater: callback.later ?? call.isLater,
    depth: call.depth + 1,
  });
}

function addToReceiver(
  w: World,
  callee: Value,
  adds: NonNullable<FunctionModel['adds']>,
  call: Call,
  context: FlowContext,
): void {
  const values = nodeOfFlows(w, adds.values, context);
  const keys = nodeOfFlows(w, adds.keys ?? [], context);
  const isOmitted = (flow: unknown): boolean =>
    typeof flow === 'object' && flow !== null && 'argument' in flow && Number(flow.argument) >= call.args.length;
  if (adds.values.some(isOmitted)) w.solver.addNulls(values, MISSING);
  if (adds.keys?.some(isOmitted)) w.solver.addNulls(keys, MISSING);
  w.solver.watch(call.receiver, (collection) => {
    if (collection.sort === 'object') {
      w.solver.flow(values, w.heap.field(collection, INDEX));
      w.solver.flow(keys, w.heap.field(collection, MAP_KEY));
    } else {
      for (const node of [values, keys]) w.escapes.escape(node, call.instr);
      if (collection.sort !== 'foreign') return;
      for (const kind of collectionsAddedToBy(callee.name.replace(/.*\./, ''))) w.escapes.addToOutsideCollection(kind);
    }
  });
}

function changeReceiver(w: World, callee: Value, model: FunctionModel, { instr, receiver }: Call): void {
  for (const key of [INDEX, 'length', 'size']) noteWrite(w, instr, receiver, key);
  // An array's method also works on an object that is no array, and gives it a length.
  w.solver.watch(receiver, (list) => {
    const isBorrowed = list.sort === 'object' && !list.collection && callee.name.startsWith('Array.');
    if (isBorrowed) w.solver.add(w.heap.field(list, 'length'), w.values.count);
  });
  if (!model.rearranges) return;
  const removes = !keepsLength(callee.name.replace('Array.prototype.', ''));
  if (removes) noteWrite(w, instr, receiver, REMOVAL);
  w.solver.watch(receiver, (list) => {
    if (list.sort !== 'object') return;
    list.shrinks ||= removes;
    list.isReshaped = true;
    w.heap.shuffle(list);
  });
}

/** The platform may call the methods of an object that extends one of its classes, and fills it from the arguments. */
function extendBuiltin(w: World, callee: Value, model: FunctionModel, call: Call): void {
  handOver(w, call, model.intrinsic === 'dynamic');
  const isCollection =
    model.intrinsic === 'Promise' || model.returns.some((flow) => typeof flow === 'object' && 'fresh' in flow);
  if (call.instr) {
    w.graph.addBuiltin(call.instr, { callee, model, operands: call.operands, isGuess: false });
    if (model.escapes || (isCollection && (call.args.length > 0 || call.rest))) w.graph.runsOutside.add(call.instr);
  }
  if (!isCollection) return;
  w.solver.watch(call.receiver, (object) => {
    for (const key of [INDEX, MAP_KEY]) w.addForeign(w.heap.field(object, key), w.values.unknown);
  });
}

function addRegisteredSymbol(w: World, call: Call): void {
  if (call.instr) w.graph.isRoundabout.add(call.instr);
  w.solver.watch(argumentAt(w, call, 0), ({ text }) =>
    w.solver.add(call.result, text === undefined ? w.values.symbol : w.values.namedSymbol(`for ${text}`)),
  );
}

/**
 * A method of a foreign value is outside code, but its name tells more: `text.match(…)` may well give a built-in's null,
 * and `list.shift()` may move the elements of an array of the project that came back from outside.
 */
export function guessMethod(w: World, name: string, call: Call): void {
  if (rearrangingMethod(name))
    for (const key of [INDEX, 'length', ...(keepsLength(name) ? [] : [REMOVAL])])
      noteWrite(w, call.instr, call.receiver, key);
  const general = guessedMethod(name);
  const usual = name === 'split' ? PLAIN_SPLIT : general && narrowed(general, (fact) => fact.startsWith('receiver'));
  if (isMatchingMethod(name)) eachMatchingRow(w, name, call, (row) => applyGuess(w, name, row ?? usual, call));
  else applyGuess(w, name, usual, call);
}

function applyGuess(w: World, name: string, model: FunctionModel | undefined, call: Call): void {
  if (!model || !call.instr) return;
  const callee = w.values.builtinFunction(`a method named ${name}`, guessedMethod(name) ?? model);
  w.graph.addBuiltin(call.instr, { callee, model, operands: call.operands, isGuess: true });
  const context = { maker: call.instr, call, result: new Node() };
  addFlows(w, resultsOf(w, callee, model, call), call.result, context);
  for (const callback of model.calls ?? []) callBack(w, callback, call, context);
}
