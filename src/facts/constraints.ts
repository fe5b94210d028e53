/** The points-to constraints of each instruction. */
import { append, at, cached } from '../ir/collections.ts';
import { INDEX, type Instr, type InstrOf, type Opaque } from '../ir/instructions.ts';
import { baseOf, defOf, type Fn } from '../ir/program.ts';
import { readPattern } from '../models/patterns.ts';
import { admittedBy } from './admission.ts';
import { type Call, invoke, invokeAll, onReceiver, restValue } from './calls.ts';
import { correlatedParts } from './correlation.ts';
import { addAwaited, addElementsOf, addReplacedElements } from './elements.ts';
import { addFrameworkCall } from './events/frameworks.ts';
import { filteredTarget } from './filters.ts';
import { densityTestOf } from './holes.ts';
import { guessMethod } from './library.ts';
import { newRegExp } from './matching.ts';
import { addImport, firstExports, moduleObject } from './modules.ts';
import { addOfKinds } from './narrowing.ts';
import { addOperator } from './operators.ts';
import { MISSING } from './nulls.ts';
import {
  addDelete,
  addHoles,
  addRead,
  addStore,
  eachKey,
  eachProperty,
  keySourceOf,
  noteGetters,
  noteWrite,
} from './properties.ts';
import { noteParent } from './receivers.ts';
import { targetOf } from './rereads.ts';
import { resultOf } from './results.ts';
import { Node } from './node.ts';
import { ANY_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

export function addConstraints(w: World, fn: Fn): void {
  const { solver } = w;
  const returns = returnTarget(w, fn);
  fn.narrowed.forEach((_, index) => w.variable(fn, fn.defs.length + index));
  for (const block of fn.blocks) {
    for (const phi of block.phis) for (const arg of phi.args) solver.flow(w.variable(fn, arg), w.variable(fn, phi.dst));
    for (const instr of block.instrs) if (!addValue(w, instr)) addEffect(w, instr);
    if (block.end.op === 'return') solver.flow(w.variable(fn, block.end.value), returns);
  }
  const { handedBack, others } = resultOf(fn);
  if (handedBack.length > 0)
    for (const { variable, kinds } of others) addOfKinds(w, w.variable(fn, variable), kinds, w.produced(fn));
}

/** The object that a call of an async function or a generator gives at once. */
function coroutineOf(w: World, fn: Fn): Value {
  return w.once(fn, 'coroutine', () => {
    const made = w.newCollection(fn.isGenerator ? 'Iterator' : 'Promise');
    if (fn.isGenerator) made.generator = fn;
    w.solver.add(w.returned(fn), made);
    return made;
  });
}

function returnTarget(w: World, fn: Fn): Node {
  if (!fn.isAsync && !fn.isGenerator) return w.returned(fn);
  const made = coroutineOf(w, fn);
  // What a generator returns is no element; only a call of `next`, which is outside code, gives it.
  return w.heap.field(made, fn.isGenerator ? '\0returned' : INDEX);
}

/** The instructions that only make a value. Returns whether it was one of them. */
function addValue(w: World, instr: Instr): boolean {
  const { fn } = instr.block;
  const add = (value: Value): true => (w.solver.add(w.result(instr), value), true);
  switch (instr.op) {
    case 'const':
    case 'test':
      // Its set is full from the start, and making it enters the literal.
      w.result(instr);
      return true;
    case 'opaque':
      if (instr.value === 'caught') w.blurring.caught.push(w.result(instr));
      return addOpaque(w, instr.value, w.result(instr));
    case 'operate':
      return addOperator(w, instr);
    case 'delete':
      add(w.values.boolean);
      return false;
    case 'object':
      return add(literalValue(w, instr));
    case 'closure':
      return add(w.functionValue(instr.fn));
    case 'self':
      return add(w.functionValue(fn));
    case 'rest':
      return add(restValue(w, instr));
    case 'ambient':
      if (instr.name === 'module') return add(moduleObject(w, fn.module));
      return add(instr.name === 'exports' ? firstExports(w, fn.module) : w.values.builtin(instr.name));
    default:
      return false;
  }
}

function addEffect(w: World, instr: Instr): void {
  const { solver } = w;
  switch (instr.op) {
    case 'load':
      return addLoad(w, instr);
    case 'loadSuper':
      return addSuperLoad(w, instr);
    case 'store':
      return addStoreInstr(w, instr);
    case 'delete':
      return addDelete(w, instr, w.operand(instr, 0), keySourceOf(w, instr));
    case 'spread':
      return addSpread(w, instr);
    case 'inherit':
      noteParent(w, instr, instr.args[1]);
      return solver.flow(w.operand(instr, 1), w.heap.prototypesOf(objectBeingBuilt(w, instr)));
    case 'read':
      return solver.flow(
        instr.block.fn === instr.cell.owner ? w.cell(instr.cell) : w.cellInside(instr.cell),
        w.result(instr),
      );
    case 'write':
      if (!instr.cell.isExported)
        solver.flow(w.operand(instr, 0), w.cellInside(instr.cell), w.cells.kindsSeenInside(instr));
      return solver.flow(w.operand(instr, 0), w.cell(instr.cell));
    case 'call':
      return addCall(w, instr);
    case 'iterate':
      return solver.flow(w.operand(instr, 0), w.result(instr));
    case 'next':
      return addNext(w, instr);
    case 'suspend':
      return addSuspend(w, instr);
    case 'import':
      return addImport(w, instr);
    case 'leak':
      if (instr.to === 'eval') w.escapes.expose(w.operand(instr, 0));
      if (instr.to === 'catch') solver.flow(w.operand(instr, 0), w.blurring.lent);
      return w.escapes.escape(w.operand(instr, 0), instr);
    default:
  }
}

function addLoad(w: World, instr: InstrOf<'load'>): void {
  if (instr.key === 'require' && isGlobal(instr)) return w.solver.add(w.result(instr), w.values.builtin('require'));
  const target = filteredTarget(w, instr, targetOf(w, instr));
  return eachKey(w, keySourceOf(w, instr), (key) => addReads(w, instr, key, target));
}

function addReads(w: World, load: Instr, key: string, target: Node): void {
  let hasText = false;
  w.solver.watch(w.operand(load, 0), (object) => {
    // All string literals have the same properties.
    if (object.text === undefined || !hasText) addRead(w, load, object, key, target);
    hasText ||= object.text !== undefined;
  });
}

function isGlobal(load: Instr): boolean {
  return load.site === undefined && defOf(load.block.fn, at(load.args, 0))?.op === 'ambient';
}

function addOpaque(w: World, value: Opaque, into: Node): true {
  if (value === 'outside' || value === 'unknown' || value === 'dynamic') w.addForeign(into, w.values[value]);
  else if (value === 'caught' || value === 'prop') w.addForeign(into, w.values.outside);
  else if (value === 'object' || value === 'props') w.solver.add(into, w.values.outside);
  else w.solver.add(into, w.values[value === 'choice' ? 'boolean' : value]);
  return true;
}

function literalValue(w: World, instr: InstrOf<'object'>): Value {
  return w.once(instr, 'literal', () => {
    if (instr.shape === 'array') return w.newCollection('Array', instr);
    if (instr.shape === 'regexp') return newRegExp(w, instr, instr.pattern && readPattern(instr.pattern));
    return w.newObject('an object', 'Object.prototype', instr);
  });
}

/** The literal, class or prototype that is the first operand of an instruction which builds it. */
function objectBeingBuilt(w: World, instr: Instr): Value {
  const { fn } = instr.block;
  const def = defOf(fn, at(instr.args, 0));
  if (def?.op === 'object') return literalValue(w, def);
  const made = def?.op === 'load' ? defOf(fn, at(def.args, 0)) : def;
  if (made?.op !== 'closure') throw new Error(`internal error: nothing is being built at ${instr.pos}`);
  return made === def ? w.functionValue(made.fn) : w.prototypeValue(made.fn);
}

function addStoreInstr(w: World, instr: InstrOf<'store'>): void {
  const { mode } = instr;
  const key = keySourceOf(w, instr);
  let value = w.operand(instr, 1);
  if (mode === 'reset') {
    return eachKey(w, key, (blank) => {
      append(w.blanks, blank, w.operand(instr, 0));
      noteWrite(w, instr, w.operand(instr, 0), blank);
    });
  }
  if (mode === 'assign' || mode === 'field') {
    return addStore(w, {
      instr,
      base: w.operand(instr, 0),
      key,
      value: admittedBy(w, instr),
      isAssignment: mode === 'assign',
      isDense: isDense(w, instr),
      parts: correlatedParts(w, instr),
    });
  }
  if (mode !== 'birth') {
    const accessors = new Node();
    w.solver.watch(value, (fn) => w.solver.add(accessors, w.values.accessor(mode, fn)));
    value = accessors;
  }
  const object = objectBeingBuilt(w, instr);
  if (typeof key === 'string') w.heap.addAtBirth(object, key, value);
  else {
    append(w.computedBirths, object, instr);
    eachKey(w, key, (computed) => w.solver.flow(value, w.heap.field(object, computed), ~0));
  }
}

function isDense(w: World, store: InstrOf<'store'>): boolean {
  const length = defOf(store.block.fn, at(store.args, 1));
  if (store.key === 'length' && length?.op === 'const' && length.value === 0) return true;
  const holds = densityTestOf(store);
  if (!holds) return false;
  const withdraw = (): void => w.solver.watch(w.operand(store, 0), (list) => addHoles(w, list));
  w.provisos.push({ holds, withdraw });
  return true;
}

function addSpread(w: World, instr: InstrOf<'spread'>): void {
  const source = w.operand(instr, 1);
  w.heap.addCopy(objectBeingBuilt(w, instr), { source, except: instr.except, isAtBirth: true });
  w.solver.watch(source, (object) => noteGetters(w, instr, object, ANY_KEY));
}

function addSuperLoad(w: World, instr: InstrOf<'loadSuper'>): void {
  const parents = new Node();
  const [receiver, result] = [w.operand(instr, 0), w.result(instr)];
  w.solver.watch(w.operand(instr, 1), (home) => w.solver.flow(w.heap.prototypesOf(home), parents));
  eachProperty(w, parents, keySourceOf(w, instr), (parent, key) => {
    addRead(w, instr, parent, key, result);
    w.solver.watch(w.heap.lookup(parent, key), ({ accessor }) => {
      if (accessor?.kind === 'getter') invoke(w, accessor.fn, { instr, receiver, args: [], result, depth: 1 });
    });
  });
}

function addCall(w: World, instr: InstrOf<'call'>): void {
  const { fn } = instr.block;
  const [calleeVar, receiverVar] = [at(instr.args, 0), at(instr.args, 1)];
  const vars = instr.args.slice(2, instr.spread ? -1 : undefined);
  const call: Call = {
    instr,
    receiver: w.operand(instr, 1),
    args: vars.map((arg) => w.variable(fn, arg)),
    rest: instr.spread ? w.operand(instr, instr.args.length - 1) : undefined,
    result: w.result(instr),
    construct: instr.kind === 'call' ? undefined : instr.kind,
    operands: { receiver: instr.kind === 'new' ? undefined : receiverVar, args: vars, isOpen: instr.spread },
    depth: 0,
  };
  if (addFrameworkCall(w, instr, call)) return;
  const load = defOf(fn, calleeVar);
  const isMethod = load?.op === 'load' && baseOf(fn, at(load.args, 0)) === baseOf(fn, receiverVar);
  if (isMethod) addMethodCall(w, load, call);
  else invokeAll(w, w.operand(instr, 0), call);
}

/** Each method gets as `this` only the objects that have it. */
function addMethodCall(w: World, load: InstrOf<'load'>, call: Call): void {
  const receivers = new Map<Value, Node>();
  const dispatch = (callee: Value, object: Value): void => {
    const receiver = cached(receivers, callee, () => {
      const node = new Node();
      invoke(w, callee, onReceiver(call, node));
      if (callee.sort === 'foreign' && load.key !== undefined)
        guessMethod(w, load.key, onReceiver(call, w.only(callee)));
      if (callee === w.values.blurred && load.key !== undefined) w.blurring.addReturnedNulls(load.key, call.result);
      return node;
    });
    w.solver.add(receiver, object);
  };
  eachProperty(w, call.receiver, keySourceOf(w, load), (object, key) =>
    w.solver.watch(w.heap.read(object, key), (callee) => dispatch(callee, object)),
  );
}

function addNext(w: World, instr: InstrOf<'next'>): void {
  const into = w.result(instr);
  w.solver.watch(w.operand(instr, 0), (iterable) => {
    const { position } = instr;
    if (position !== undefined && iterable.collection === 'Array') {
      addReplacedElements(w, instr, iterable, into);
      return addRead(w, instr, iterable, String(position), into);
    }
    if (position !== undefined && iterable.sort !== 'foreign') w.solver.addNulls(into, MISSING);
    return addElementsOf(w, instr, iterable, into);
  });
}

function addSuspend(w: World, instr: InstrOf<'suspend'>): void {
  if (instr.kind === 'await') addAwaited(w, w.operand(instr, 0), w.result(instr));
  if (instr.kind !== 'yield') return;
  w.solver.flow(w.operand(instr, 0), w.heap.field(coroutineOf(w, instr.block.fn), INDEX));
  w.addForeign(w.result(instr), w.values.outside);
}
