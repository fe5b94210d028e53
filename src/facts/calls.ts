/** The constraints of calling a value. */
import { trimmed } from '../ir/collections.ts';
import { INDEX, type Instr, type InstrOf } from '../ir/instructions.ts';
import { ANY, ARRAY, OBJECT, PRESENT, REFERENCE } from '../ir/kinds.ts';
import { type Fn, parameterVar, THIS } from '../ir/program.ts';
import type { Operands } from './graph.ts';
import { invokeBuiltin } from './library.ts';
import { allowForMixins } from './mixins.ts';
import { addOfKinds } from './narrowing.ts';
import { MISSING, OWN_UNDEFINED } from './nulls.ts';
import { resultOf } from './results.ts';
import { Node } from './node.ts';
import type { Value } from './value.ts';
import { isConstructible, type World } from './world.ts';

/** Calls through this many bound functions and built-ins are left to outside code, so that the analysis ends. */
const DEEPEST = 4;

export interface Call {
  /** Undefined where outside code calls, and for accessors, whose edges are added by the instructions that meet them. */
  readonly instr: Instr | undefined;
  readonly isFromOutside?: boolean;
  readonly receiver: Node;
  readonly args: readonly Node[];
  /** Arrays that hold further arguments. */
  readonly rest?: Node;
  /** What every parameter receives for which there is no argument. By default, the project's own undefined. */
  readonly omitted?: Node;
  /** The further arguments that a built-in may pass to its callback. */
  readonly surplus?: Node;
  readonly result: Node;
  readonly construct?: 'new' | 'super';
  readonly operands?: Operands;
  readonly isLater?: boolean;
  /** It is made by `call` or `apply`. */
  readonly isForwarded?: boolean;
  /** Through how many bound functions and built-ins the call has gone. */
  readonly depth: number;
  readonly through?: readonly Value[];
}

/** For the calls that instructions spell out, which are too many for a spread. */
export function onReceiver({ instr, args, rest, result, construct, operands, depth }: Call, receiver: Node): Call {
  return { instr, receiver, args, rest, result, construct, operands, depth };
}

export function invokeAll(w: World, callees: Node, call: Call): void {
  w.solver.watch(callees, (callee) => invoke(w, callee, call));
}

export function invoke(w: World, callee: Value, call: Call): void {
  if (callee.fn) return invokeFunction(w, callee.fn, call);
  if (callee.sort === 'foreign') return invokeOutside(w, callee, call);
  if (callee.sort !== 'builtin' && !callee.bound && !callee.resolves) return;
  if (call.depth > DEEPEST) {
    w.escapes.escape(w.only(callee), call.instr);
    return invokeOutside(w, w.values.unknown, call);
  }
  if (callee.sort === 'builtin') return invokeBuiltin(w, callee, call);
  if (call.instr) w.graph.isRoundabout.add(call.instr);
  if (callee.resolves) {
    w.solver.flow(argumentAt(w, call, 0), w.heap.field(callee.resolves, INDEX));
    w.solver.addNulls(call.result, MISSING);
  } else if (callee.bound) {
    // `this.run = this.run.bind(this)` makes a function seem bound to itself.
    if (call.through?.includes(callee) && callee.bound.args.length === 0) return;
    const { target, receiver, args } = callee.bound;
    invokeAll(w, target, {
      ...call,
      receiver,
      args: [...args, ...call.args],
      operands: undefined,
      through: [...(call.through ?? []), callee],
      depth: call.depth + 1,
    });
  }
}

export function argumentAt(w: World, call: Call, index: number): Node {
  const given = call.args[index];
  if (given) return given;
  if (!call.rest) return call.omitted ?? w.onlyNulls(OWN_UNDEFINED);
  const node = new Node();
  const key = String(index - call.args.length);
  w.solver.watch(call.rest, (list) => {
    w.solver.flow(w.heap.read(list, key), node);
    if (call.instr) w.reads.push({ instr: call.instr, object: list, key, result: node });
  });
  return node;
}

export function invokeOutside(w: World, callee: Value, call: Call): void {
  const { instr, result, construct } = call;
  handOver(w, call, callee === w.values.dynamic);
  if (callee === w.values.blurred && (construct === 'super' || call.isForwarded))
    w.blurring.allowParents(construct === 'super' ? construct : 'call');
  if (instr && callee === w.values.outside && !construct) allowForMixins(w, call);
  if (instr) w.graph.isRoundabout.add(instr);
  if (instr && !call.isLater) w.graph.runsOutside.add(instr);
  if (construct) w.solver.add(result, callee);
  else w.addForeign(result, callee);
}

export function handOver(w: World, { instr, receiver, args, rest }: Call, isDynamic = false): void {
  for (const node of rest ? [receiver, ...args, rest] : [receiver, ...args]) {
    if (isDynamic) w.escapes.expose(node);
    w.escapes.escape(node, instr);
  }
}

function invokeFunction(w: World, fn: Fn, call: Call): void {
  const { solver } = w;
  const { instr, construct, operands } = call;
  if (construct ? !isConstructible(fn) : fn.kind === 'constructor') return;
  const receiver = construct === 'new' ? w.only(w.instanceValue(fn)) : call.receiver;
  if (instr) {
    w.graph.add({ instr, callee: fn, operands, receivers: receiver, isLater: call.isLater ?? false });
    if (!operands && call.result === w.result(instr)) w.graph.isRoundabout.add(instr);
  } else if (call.depth > 0) w.graph.entryOf(fn)[call.isFromOutside ? 'isCalledIndirectly' : 'isAccessor'] = true;
  if (fn.kind !== 'arrow') bindReceiver(w, fn, receiver);
  fn.params.forEach((_, index) => solver.flow(argumentAt(w, call, index), w.variable(fn, parameterVar(index))));
  for (const rest of restsOf(fn)) bindRest(w, call, rest.from, restValue(w, rest));
  if (!construct) return addResult(w, fn, call);
  // A constructor that returns an object puts it in the place of `this`.
  solver.flow(receiver, call.result);
  solver.flow(w.returned(fn), call.result, REFERENCE);
  if (construct !== 'super' || !instr) return;
  for (const node of [w.variable(instr.block.fn, THIS), w.returned(instr.block.fn)])
    solver.flow(w.returned(fn), node, REFERENCE);
}

/** An argument that is handed back goes to this call's result alone. */
function addResult(w: World, fn: Fn, call: Call): void {
  const { handedBack } = resultOf(fn);
  w.solver.flow(handedBack.length > 0 ? w.produced(fn) : w.returned(fn), call.result);
  for (const { variable, kinds } of handedBack)
    addOfKinds(
      w,
      variable === THIS ? call.receiver : argumentAt(w, call, variable - parameterVar(0)),
      kinds,
      call.result,
    );
}

function bindReceiver(w: World, fn: Fn, receiver: Node): void {
  const self = w.variable(fn, THIS);
  // Whether TypeScript makes a script strict depends on how it is set up.
  w.solver.flow(receiver, self, fn.isStrict || fn.module.typed ? ANY : PRESENT);
  if (fn.isStrict || !fn.usesThis) return;
  // Sloppy code gets a primitive in a box, and the global object for no receiver.
  w.solver.watch(receiver, ({ sort }) => sort === 'primitive' && w.solver.add(self, w.values.unknown));
  w.whenAtRest(() => {
    if (receiver.nulls !== 0 && !receiver.has(w.values.outside)) w.solver.add(self, w.values.builtin('globalThis'));
    return receiver.nulls !== 0;
  });
}

const rests = new WeakMap<Fn, readonly InstrOf<'rest'>[]>();

function restsOf(fn: Fn): readonly InstrOf<'rest'>[] {
  let found = rests.get(fn);
  if (!found) rests.set(fn, (found = trimmed(fn.defs.filter((def) => def?.op === 'rest'))));
  return found;
}

export function restValue(w: World, instr: InstrOf<'rest'>): Value {
  return w.once(instr, 'rest', () => {
    // `arguments` is like an array in all but `Array.isArray`.
    const list = w.newObject('a list of arguments', 'Array.prototype', instr, instr.isArguments ? OBJECT : ARRAY);
    return Object.assign(list, { collection: 'Array', argumentsOf: instr.block.fn, isSingle: false });
  });
}

function bindRest(w: World, call: Call, from: number, list: Value): void {
  const { solver, heap } = w;
  call.args.slice(from).forEach((arg, index) => solver.flow(arg, heap.field(list, String(index))));
  if (call.surplus) solver.flow(call.surplus, heap.field(list, INDEX));
  if (call.rest) solver.watch(call.rest, (more) => solver.flow(heap.read(more, INDEX), heap.field(list, INDEX)));
  else if (call.omitted) solver.flow(call.omitted, heap.field(list, INDEX), call.isFromOutside ? ANY : PRESENT);
}

/** Runs `found` if it is an accessor of the wanted kind. `property` takes a getter's result, and gives a setter's argument. */
export function runAccessor(w: World, kind: 'getter' | 'setter', found: Value, object: Value, property: Node): void {
  if (found.accessor?.kind !== kind) return;
  const [args, result] = kind === 'getter' ? [[], property] : [[w.filtered(property, ANY)], new Node()];
  invoke(w, found.accessor.fn, { instr: undefined, receiver: w.only(object), args, result, depth: 1 });
}
