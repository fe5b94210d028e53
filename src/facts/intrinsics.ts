/** The built-in functions that redirect calls or reshape objects, which no table can describe. */
import { INDEX } from '../ir/instructions.ts';
import { FUNCTION, PRESENT } from '../ir/kinds.ts';
import type { Intrinsic } from '../models/model.ts';
import { argumentAt, type Call, handOver, invokeAll } from './calls.ts';
import { LIBRARY_NULL, MISSING, UNSET } from './nulls.ts';
import { addDelete, addStore, eachProperty, type KeySource, noteGetters, noteWrite } from './properties.ts';
import { noteParent } from './receivers.ts';
import { Node } from './node.ts';
import { ANY_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

/** Returns whether that has dealt with the result too; if not, the model's `returns` apply. */
export function applyIntrinsic(w: World, intrinsic: Intrinsic, callee: Value, call: Call): boolean {
  const argument = (index: number): Node => argumentAt(w, call, index);
  switch (intrinsic) {
    case 'call':
      return forward(w, call);
    case 'apply':
      return apply(w, call, call.receiver, 0);
    case 'Reflect.apply':
      return apply(w, call, argument(0), 1);
    case 'bind':
      return bind(w, call);
    case 'create':
      return create(w, callee, call);
    case 'Promise':
      return promise(w, callee, call);
    case 'getPrototypeOf':
      return getPrototype(w, call);
    case 'require':
      w.escapes.publishAllModules(call.instr);
      if (call.instr) w.graph.runsOutside.add(call.instr);
      w.addForeign(call.result, w.values.outside);
      return true;
    case 'dynamic':
      if (callee.name.startsWith('Proxy')) return proxy(w, callee, call);
      handOver(w, call, true);
      w.solver.add(call.result, w.values.dynamic);
      if (!call.construct && callee.name !== 'Function') w.addForeign(call.result, w.values.dynamic);
      return true;
    default:
      reshape(w, intrinsic, callee.name, call);
      return false;
  }
}

function reshape(w: World, intrinsic: Intrinsic, name: string, call: Call): void {
  const argument = (index: number): Node => argumentAt(w, call, index);
  const target = argument(0);
  if (intrinsic === 'setPrototypeOf' || intrinsic === 'inherits')
    noteParent(w, call.instr, call.operands?.args[1], intrinsic === 'inherits');
  if (intrinsic === 'assign') assign(w, call, target);
  else if (intrinsic === 'defineProperty') define(w, call, target, argument(1), argument(2));
  else if (intrinsic === 'defineProperties') defineAll(w, call, target, argument(1));
  else if (intrinsic === 'setPrototypeOf') setPrototype(w, call, target, argument(1));
  else if (intrinsic === 'inherits') {
    const [child, parent] = [propertyOf(w, target, 'prototype'), propertyOf(w, argument(1), 'prototype')];
    setPrototype(w, call, child, parent);
    addStore(w, { instr: call.instr, base: target, key: 'super_', value: argument(1), isAssignment: false });
  } else {
    const value = argument(2);
    if (call.args[3])
      addStore(w, { instr: call.instr, base: call.args[3], key: argument(1), value, isAssignment: true });
    if (name.endsWith('deleteProperty')) addDelete(w, call.instr, target, argument(1));
    else if (name.endsWith('defineProperty')) define(w, call, target, argument(1), argument(2));
    else addStore(w, { instr: call.instr, base: target, key: argument(1), value, isAssignment: true });
  }
}

function proxy(w: World, callee: Value, call: Call): true {
  const { proxy: made, unknown } = w.values;
  const revocable = (): Value => {
    const pair = w.newObject('an object', 'Object.prototype');
    w.heap.addAtBirth(pair, 'proxy', w.only(made));
    w.heap.addAtBirth(pair, 'revoke', w.only(unknown));
    return pair;
  };
  w.blurring.overwrite(argumentAt(w, call, 0));
  w.solver.add(call.result, call.construct ? made : w.once(callee, 'revocable', revocable));
  return true;
}

function propertyOf(w: World, objects: Node, key: string): Node {
  const node = new Node();
  w.solver.watch(objects, (object) => w.solver.flow(w.heap.read(object, key), node));
  return node;
}

function forward(w: World, call: Call): true {
  const [receiver, ...args] = call.operands?.args ?? [];
  const operands = call.operands && receiver !== undefined ? { ...call.operands, receiver, args } : undefined;
  const rest = call.rest && call.args.length === 0 ? w.only(spreadOf(w, call, call.rest)) : call.rest;
  const inner = { ...call, receiver: argumentAt(w, call, 0), args: call.args.slice(1), rest, operands };
  invokeAll(w, call.receiver, { ...inner, isForwarded: true, depth: call.depth + 1 });
  return true;
}

/** A list with the same elements, whose positions are not known. */
function spreadOf(w: World, call: Call, lists: Node): Value {
  const list = w.once(call.instr ?? w, 'spread', () => w.newCollection('Array'));
  w.solver.flow(propertyOf(w, lists, INDEX), w.heap.field(list, INDEX));
  return list;
}

function apply(w: World, call: Call, target: Node, first: number): true {
  const given = argumentAt(w, call, first + 1);
  const rest = w.filtered(given, PRESENT);
  w.whenAtRest(() => {
    if (given.nulls !== 0 && !given.has(w.values.outside)) w.solver.add(rest, spreadOf(w, call, new Node()));
    return given.nulls !== 0;
  });
  const receiver = argumentAt(w, call, first);
  invokeAll(w, target, {
    ...call,
    receiver,
    args: [],
    rest,
    operands: undefined,
    isForwarded: true,
    depth: call.depth + 1,
  });
  return true;
}

function bind(w: World, call: Call): true {
  const { solver } = w;
  const args = call.args.slice(1);
  if (call.rest) {
    // The positions of the later arguments are not known, so the function is left to outside code.
    handOver(w, call);
    solver.add(call.result, w.values.unknown);
    return true;
  }
  const value = w.once(call.instr ?? w, `bound ${args.length}`, () => {
    const bound = { target: new Node(), receiver: new Node(), args: args.map(() => new Node()) };
    return Object.assign(w.newObject('a bound function', 'Function.prototype', call.instr, FUNCTION), { bound });
  });
  if (value.bound) {
    solver.flow(call.receiver, value.bound.target, PRESENT);
    solver.flow(argumentAt(w, call, 0), value.bound.receiver);
    value.bound.args.forEach((node, index) => solver.flow(argumentAt(w, call, index + 1), node));
  }
  solver.add(call.result, value);
  return true;
}

function create(w: World, callee: Value, call: Call): true {
  const object = w.once(call.instr ?? callee, 'create', () => w.newObject('an object', undefined, call.instr));
  object.isSingle &&= call.operands !== undefined;
  noteParent(w, call.instr, call.operands?.args[0]);
  w.solver.flow(argumentAt(w, call, 0), w.heap.prototypesOf(object));
  if (call.args.length > 1 || call.rest) defineAll(w, call, w.only(object), argumentAt(w, call, 1));
  w.solver.add(call.result, object);
  return true;
}

function promise(w: World, callee: Value, call: Call): true {
  const maker = call.instr ?? callee;
  const made = w.once(maker, 'promise', () => w.newCollection('Promise', call.instr));
  const settler = (role: string, resolves: Value): Node =>
    w.only(
      w.once(maker, role, () =>
        Object.assign(w.newObject('a function', 'Function.prototype', call.instr, FUNCTION), { resolves }),
      ),
    );
  // A reason for rejecting goes where thrown values go: to outside code.
  const reasons = w.once(w, 'reasons', () => w.newCollection('Promise'));
  w.escapes.escape(w.only(reasons));
  invokeAll(w, argumentAt(w, call, 0), {
    instr: call.instr,
    receiver: w.nodeOf(undefined, MISSING),
    args: [settler('resolve', made), settler('reject', reasons)],
    result: new Node(),
    isLater: call.isLater,
    depth: call.depth + 1,
  });
  w.solver.add(call.result, made);
  return true;
}

function getPrototype(w: World, call: Call): true {
  w.solver.watch(argumentAt(w, call, 0), (object) => {
    if (object.sort === 'object') w.solver.flow(w.heap.prototypesOf(object), call.result);
    else {
      const isOfPlatform = object.sort === 'builtin' && object.name.endsWith('.prototype');
      const parent = isOfPlatform ? w.values.builtin('a built-in prototype') : w.values.unknown;
      w.solver.add(call.result, object.sort === 'foreign' ? object : parent);
      w.solver.addNulls(call.result, LIBRARY_NULL);
    }
  });
  return true;
}

function setPrototype(w: World, call: Call, objects: Node, prototypes: Node): void {
  noteWrite(w, call.instr, objects, ANY_KEY);
  w.solver.watch(objects, (object) => {
    object.isReshaped ||= !object.isPrototype && object.sort === 'object';
    if (object.sort === 'object') w.solver.flow(prototypes, w.heap.prototypesOf(object));
    else w.escapes.escape(prototypes, call.instr);
    if (object.sort === 'foreign') w.blurring.reparent(object, prototypes);
  });
}

function assign(w: World, call: Call, targets: Node): void {
  const { solver, heap } = w;
  const { instr } = call;
  const source = new Node();
  for (const arg of call.args.slice(1)) solver.flow(arg, source);
  if (call.rest) solver.flow(propertyOf(w, call.rest, INDEX), source);
  if (call.isFromOutside && call.omitted) solver.flow(call.omitted, source);
  noteWrite(w, instr, targets, ANY_KEY);
  if (instr) solver.watch(source, (object) => noteGetters(w, instr, object, ANY_KEY));
  w.disinheriting.note({ instr, base: targets, source });
  const nothing = new Node();
  solver.watch(targets, (target) => {
    const base = target.sort === 'object' ? w.only(target) : targets;
    const store = (key: string, value: Node): void => addStore(w, { instr, base, key, value, isAssignment: true });
    if (target.sort === 'object') {
      heap.addCopy(target, { source, except: [], isAtBirth: false });
      // Nothing is stored by this; it runs the setters.
      store(ANY_KEY, nothing);
      return;
    }
    solver.watch(source, (object) => {
      if (object.sort === 'primitive') return;
      const copyField = (key: string, field: Node): void =>
        addStore(w, { instr, base: w.only(target), key, value: field, isAssignment: true });
      if (object.sort === 'object')
        heap.watchFields(object, (key, field) => key !== ANY_KEY && key !== INDEX && copyField(key, field));
      if (object.collection === 'Array') w.escapes.addToOutsideCollection('Array');
      w.escapes.escape(heap.properties(object), instr);
      if (target.sort === 'builtin')
        store(ANY_KEY, object.sort === 'object' ? heap.field(object, ANY_KEY) : heap.properties(object));
      w.whenAllElseRests(() => heap.copiesOf(object).forEach((copy) => solver.flow(copy.source, source)));
    });
    if (target.sort === 'foreign') w.blurring.overwrittenBases.add(targets);
  });
}

function define(w: World, call: Call, targets: Node, key: KeySource, descriptors: Node): void {
  const { solver, values } = w;
  const value = new Node();
  solver.watch(targets, (target) => w.blurring.lock(target));
  solver.watch(descriptors, (descriptor) => {
    if (descriptor.sort === 'primitive') return;
    solver.flow(w.heap.read(descriptor, 'value'), value);
    solver.watch(w.heap.read(descriptor, 'get'), (fn) => solver.add(value, values.accessor('getter', fn)));
    solver.watch(w.heap.read(descriptor, 'set'), (fn) => solver.add(value, values.accessor('setter', fn)));
  });
  addStore(w, { instr: call.instr, base: targets, key, value, isAssignment: false });
  const givesValue = (descriptor: Value): boolean =>
    w.heap.isBorn(descriptor, 'value') || w.heap.isBorn(descriptor, 'get');
  // A descriptor of attributes alone leaves a property as it is, or makes one that is undefined.
  eachProperty(w, targets, key, (target, name) => {
    w.whenAllElseRests(() => {
      target.isReshaped ||= target.sort === 'object' && !descriptors.values.every(givesValue);
      const isBare = value.valueKinds === 0 && w.heap.field(target, name).valueKinds === 0;
      if (isBare && name !== ANY_KEY && target.sort === 'object') solver.addNulls(w.heap.field(target, name), UNSET);
    });
  });
}

function defineAll(w: World, call: Call, targets: Node, tables: Node): void {
  w.solver.watch(tables, (table) => {
    if (table.sort !== 'object') return define(w, call, targets, ANY_KEY, w.heap.properties(table));
    w.heap.watchFields(table, (key, field) => {
      let isDefined = false;
      w.solver.watch(field, () => {
        if (!isDefined) define(w, call, targets, key, field);
        isDefined = true;
      });
    });
    return w.whenAtRest(() => {
      const isCopied = w.heap.copiesOf(table).length > 0;
      if (isCopied) define(w, call, targets, ANY_KEY, w.heap.properties(table));
      return isCopied;
    });
  });
}
