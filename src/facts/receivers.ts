/**
 * Outside code calls a published method only on a proper receiver. The project itself is under no such promise: when
 * one of its own objects has come back as a foreign value, it may take a method off it, or inherit from it.
 */
import { append, at } from '../ir/collections.ts';
import { type Instr, isIndexKey, type Phi, type Var } from '../ir/instructions.ts';
import { baseOf, defOf, type Fn, instrsOf } from '../ir/program.ts';
import { takesCallbacks } from '../models/index.ts';
import { isClass } from './mixins.ts';
import type { Node } from './node.ts';
import { areAlike, originOf, soleWrite, usesOf } from './structure.ts';
import { ANY_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

export const FORWARDING = new Set(['call', 'apply', 'bind']);

/** Methods that are read from a foreign value, and then used without it, may run on anything. */
export function publishDetachedMethods(w: World): void {
  const methods = escapedMethodsByKey(w);
  let called: ReadonlySet<Node> | undefined;
  for (const { instr, object, key, result } of w.reads) {
    const found = instr.op === 'load' && result.isForeign ? methods.get(key) : undefined;
    if (!found || (object.sort !== 'foreign' && object.sort !== 'object')) continue;
    const isCalled = (): boolean => isHandedOut(instr) || (called ??= calledNodes(w)).has(result);
    const isAway = object.sort === 'foreign' ? isDetached(instr) : borrows(w, object, key);
    if (!isAway || !isCalled()) continue;
    for (const method of found) w.escapes.escape(w.only(method));
    methods.delete(key);
  }
}

/** The sets whose foreign values may come to be called, by the project or by a built-in. */
function calledNodes(w: World): Set<Node> {
  const called = new Set<Node>();
  const add = (node: Node): unknown => node.isForeign && called.add(node);
  for (const fn of w.program.functions) {
    for (const instr of instrsOf(fn)) {
      if (instr.op === 'load' && FORWARDING.has(instr.key ?? '')) add(w.operand(instr, 0));
      if (instr.op !== 'call') continue;
      const callsBack = instr.args.length > 2 && w.graph.builtinsAt(instr).some(({ model }) => model.calls);
      add(w.operand(instr, 0));
      if (callsBack) for (const arg of instr.args.slice(2)) add(w.variable(fn, arg));
    }
  }
  return w.solver.foreignSourcesOf(called);
}

/** As in `emitter.on('data', reader.read)`. The emitter may be outside code, but the improper receiver is not its doing. */
function isHandedOut({ block, dst }: Instr): boolean {
  return usesOf(block.fn, dst).some(({ instr }) => instr?.op === 'call' && takesCallbacks(instr.text));
}

function escapedMethodsByKey(w: World): Map<string, Value[]> {
  const byKey = new Map<string, Value[]>();
  const isMethod = ({ fn, isEscaped }: Value): boolean => isEscaped && fn?.usesThis === true && fn.kind !== 'arrow';
  for (const holder of w.values.all) {
    if (holder.sort !== 'object' || !w.escapes.isVisible(holder)) continue;
    for (const [key, { values }] of w.heap.fieldsOf(holder)) {
      if (key === ANY_KEY || isIndexKey(key)) continue;
      for (const value of values) if (isMethod(value) && !isClass(value)) append(byKey, key, value);
    }
  }
  return byKey;
}

/** A copy of a foreign object, or an heir that `Object.create` made, has its methods but need not have its state. */
function borrows({ heap, escapes }: World, object: Value, key: string): boolean {
  if (object.sort !== 'object' || object.constructedBy || object.isPrototype || escapes.defines(object, key))
    return false;
  return heap.prototypesOf(object).isForeign || heap.copiesOf(object).some(({ source }) => source.isForeign);
}

const isNamed = (read: Instr): boolean => read.op !== 'load' || read.key !== undefined;

function isDetached(load: Instr): boolean {
  const { fn } = load.block;
  const isHolder = (variable: Var | undefined): boolean =>
    variable !== undefined && areAlike(fn, variable, at(load.args, 0), isNamed);
  const isIt = (variable: Var): boolean => baseOf(fn, variable) === load.dst;
  return usesOf(fn, load.dst).some(({ instr }) => {
    if (!instr) return true;
    if (instr.op === 'call')
      return isIt(at(instr.args, 0))
        ? !isHolder(instr.args[1])
        : instr.args.slice(2).some(isIt) && !instr.args.slice(2).some(isHolder);
    if (instr.op === 'store') return isIt(at(instr.args, 1));
    if (instr.op !== 'load') return instr.op === 'write' || instr.op === 'suspend' || instr.op === 'leak';
    const isRedirected = ({ instr: call }: { instr?: Instr }): boolean =>
      call?.op !== 'call' || !isHolder(call.args[2]);
    return FORWARDING.has(instr.key ?? '') && usesOf(fn, instr.dst).some(isRedirected);
  });
}

/**
 * An object gets the operand as its parent. A dependency's class is none of ours, but one that a caller passes, or that a
 * computed `require` loads, may be; and so may the prototype of any foreign object.
 */
export function noteParent(w: World, instr: Instr | undefined, parent: Var | undefined, isClassItself = false): void {
  if (!instr || parent === undefined) return;
  const { fn } = instr.block;
  const origin = originOf(fn, parent);
  const isPrototype = origin?.op === 'load' && origin.key === 'prototype';
  const isAsked = origin?.op === 'call' && origin.text === 'getPrototypeOf';
  if (!isPrototype && !isAsked && !isClassItself) return;
  w.whenAtRest(() => {
    const isOpen =
      isAsked || (isPrototype ? isChosenLate(w, origin.block.fn, at(origin.args, 0)) : isChosenLate(w, fn, parent));
    if (!isOpen || !w.variable(fn, parent).isForeign) return false;
    w.blurring.allowHeirsOfEscaped();
    return true;
  });
}

function isChosenLate(w: World, fn: Fn, variable: Var): boolean {
  let def: Instr | Phi | undefined = defOf(fn, variable);
  let owner = fn;
  for (let hops = 0; hops < 8 && (def?.op === 'load' || def?.op === 'read'); hops++) {
    const from: Instr | undefined = def.op === 'load' ? def : soleWrite(def.cell);
    if (!from) return false;
    owner = from.block.fn;
    def = defOf(owner, at(from.args, 0));
  }
  if (!def) return w.graph.entries.get(owner)?.isCalled === true;
  return def.op === 'import' ? def.specifier === '' : def.op === 'call' && w.graph.loadsAnything.has(def);
}
