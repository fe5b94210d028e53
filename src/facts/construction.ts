/**
 * The properties that an object has by the time other code can see it.
 *
 * From its allocation, the object is followed through the code that builds it, into the functions that it is passed to,
 * until it *leaks*: it is stored, returned, or given to code that we do not follow. A *carrier* is a value that holds
 * the object, such as a closure over `this` or a helper that was given it. Storing a carrier in the object itself, or in
 * another object that is being built, is no leak.
 *
 * An *eager* walk treats closures, bound methods and coroutines otherwise: it takes each to run as soon as it is made,
 * when the object has the fewest properties. Handing one on is then no leak. Either walk may show a property.
 */
import { at } from '../ir/collections.ts';
import { dominates, precedes } from '../ir/dominators.ts';
import { type Instr, type InstrOf, isIndexKey, successorsOf, type Var } from '../ir/instructions.ts';
import { REFERENCE } from '../ir/kinds.ts';
import { type Block, defOf, type Fn, narrowingOf, THIS } from '../ir/program.ts';
import type { BuiltinCall, Edge } from './graph.ts';
import { Holders } from './holders.ts';
import { KeySet } from './key-set.ts';
import { keyOf, soleKey } from './properties.ts';
import { type SlotAccess, slotAccessOf } from './slots.ts';
import { usesOf } from './structure.ts';
import { ACCESSOR, ANY_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

const DEEPEST = 8;
const MOST_WALKS = 200;

type Keys = KeySet;

export interface Construction {
  /** What is set wherever the object leaks; undefined if it never does. */
  readonly whenLeaked: Keys | undefined;
  /** What is set at each instruction that may read the object before that. */
  readonly whenRead: ReadonlyMap<Instr, Keys>;
  /** The instructions that the walk has passed before it met any leak, and those that it has passed afterwards. */
  readonly beforeLeak: ReadonlySet<Instr>;
  readonly afterLeak: ReadonlySet<Instr>;
}

export function constructionOf(w: World, object: Value): Construction {
  return walkAll(new Walker(w, object, undefined), w, object);
}

/** A closure may read a carrier that is stored after it was made, so the walk is repeated with all such keys. */
export function eagerConstructionOf(w: World, object: Value): Construction {
  const carrying = new Set<string>();
  for (;;) {
    const known = carrying.size;
    const construction = walkAll(new Walker(w, object, carrying), w, object);
    if (carrying.size === known) return construction;
  }
}

function walkAll(walker: Walker, w: World, object: Value): Construction {
  const { constructedBy, origin } = object;
  if (constructedBy) walker.walkConstructor(constructedBy);
  else if (origin && !object.isPrototype && isAllocation(w, origin, object)) walker.walkFrom(origin);
  else walker.leak(KeySet.of());
  return walker;
}

/** Whether the instruction's result is the new object, and nothing else makes objects of this value. */
function isAllocation(w: World, origin: Instr, object: Value): boolean {
  if (origin.op === 'object') return true;
  if (origin.op === 'closure') return origin.fn.creations.length === 1;
  const [builtin, other] = w.graph.builtinsAt(origin);
  const { values } = w.result(origin);
  const isCreate = builtin?.model.intrinsic === 'create' && builtin.operands !== undefined && !other;
  return isCreate && values.length === 1 && values[0] === object;
}

const meet = (a: Keys | undefined, b: Keys): Keys => a?.intersection(b) ?? b;

class Walker implements Construction {
  whenLeaked: Keys | undefined;
  readonly whenRead = new Map<Instr, Keys>();
  readonly beforeLeak = new Set<Instr>();
  readonly afterLeak = new Set<Instr>();
  /** A loop may leak it in a block that the walk comes to later. */
  private isPastLoop = false;
  /** The keys under which a carrier has been stored. */
  private readonly carrying: Set<string>;
  private readonly isEager: boolean;
  private hasDetached = false;
  private readonly stack: Fn[] = [];
  private walks = 0;
  /** It has been given to a built-in, which may have sealed it. */
  private isAfterBuiltin = false;

  constructor(
    private readonly w: World,
    private readonly object: Value,
    eagerlyCarrying: Set<string> | undefined,
  ) {
    this.carrying = eagerlyCarrying ?? new Set();
    this.isEager = eagerlyCarrying !== undefined;
  }

  leak(keys: Keys): void {
    this.whenLeaked = meet(this.whenLeaked, keys);
  }

  walkConstructor(fn: Fn): void {
    const holders = new Holders(fn, new Map([[THIS, 'exact']]), !this.isEager);
    this.walk(holders, KeySet.of(), undefined, (value, keys) => {
      // A constructor that returns another object drops its own.
      const kinds = this.w.variable(fn, value).kinds & (narrowingOf(fn, value)?.kinds ?? ~0);
      const def = defOf(fn, value);
      const isOther = (kinds & ~REFERENCE) === 0 || (def?.op === 'call' && def.kind === 'new');
      if (holders.has(value) || !isOther) this.leak(keys);
    });
  }

  walkFrom(allocation: Instr): void {
    const { fn } = allocation.block;
    const holders = new Holders(fn, new Map([[allocation.dst, 'exact']]), !this.isEager);
    // A closure that was handed on before the allocation sees the object as soon as it is in the cell.
    const uses = [...holders.roles.keys()].flatMap((variable) => usesOf(fn, variable));
    const isKeptHere = (instr: Instr | undefined): boolean => instr?.op === 'write' && isHarmless(holders, instr);
    if (uses.some((use) => !precedes(allocation, use) && !isKeptHere(use.instr))) this.leak(KeySet.of());
    const isMadeEarlier = (def: Fn['defs'][number]): boolean =>
      def?.op === 'closure' && !precedes(allocation, def) && holders.within(def.fn) !== undefined;
    if (this.isEager && holders.cells.size > 0 && fn.defs.some(isMadeEarlier)) this.leak(KeySet.of());
    this.walk(holders, KeySet.of(), allocation, (value, keys) => holders.has(value) && this.leak(keys));
  }

  private walk(
    holders: Holders,
    keys: Keys,
    from: Instr | undefined,
    onReturn: (value: Var, keys: Keys) => void,
  ): void {
    const { fn } = holders;
    const first = from?.block ?? at(fn.blocks, 0);
    const states = new Map<Block, Keys>([[first, keys]]);
    this.stack.push(fn);
    // Keys are only ever added, so the first visit of a loop sees the fewest.
    for (const block of fn.blocks) {
      let state = states.get(block);
      if (!state || !dominates(first, block)) continue;
      for (const instr of block.instrs.slice(block === from?.block ? from.index + 1 : 0)) {
        this.isPastLoop ||= block.inLoop;
        state &&= this.step(holders, instr, state);
        (this.whenLeaked || this.isPastLoop ? this.afterLeak : this.beforeLeak).add(instr);
      }
      if (!state) continue;
      if (block.end.op === 'return') onReturn(block.end.value, state);
      for (const next of successorsOf(block.end)) {
        states.set(next, meet(states.get(next), state));
        for (const phi of next.phis.filter(({ args }) => holders.has(args[next.preds.indexOf(block)]))) {
          if (next.id > block.id && dominates(first, next)) holders.addCarrier(phi.dst);
          else this.leak(state);
        }
      }
    }
    this.stack.pop();
  }

  /** Returns the keys after an instruction; nothing if it does not return. */
  private step(holders: Holders, instr: Instr, keys: Keys): Keys | undefined {
    const captured = this.isEager && instr.op === 'closure' ? holders.within(instr.fn) : undefined;
    if (captured) this.walkDetached(captured, keys);
    if (!instr.args.some((arg) => holders.has(arg))) return keys;
    if (instr.op === 'call' && this.isEager && this.detaches(holders, instr, keys)) return keys;
    const slot = instr.op === 'call' ? slotAccessOf(this.w, instr) : undefined;
    if (slot) return this.accessSlot(holders, instr, slot, keys);
    if (instr.op === 'call') return this.call(holders, instr, keys);
    if (this.runsCode(holders, instr)) this.leak(keys);
    else if (instr.op === 'store') return this.store(holders, instr, keys);
    else if (instr.op === 'load') this.load(holders, instr, keys);
    else if (!isHarmless(holders, instr)) this.leak(keys);
    return keys;
  }

  /** Walks a function that may run at any time from now on. */
  private walkDetached(holders: Holders, keys: Keys): void {
    this.hasDetached = true;
    if (this.stack.includes(holders.fn) || this.stack.length > DEEPEST || ++this.walks > MOST_WALKS)
      return this.leak(keys);
    this.walk(holders, keys, undefined, (value, returned) => holders.has(value) && this.leak(returned));
  }

  /** Deals with a call that binds a method to the object, or starts a coroutine on it. */
  private detaches(holders: Holders, instr: InstrOf<'call'>, keys: Keys): boolean {
    const { graph } = this.w;
    const [edges, builtins] = [graph.edgesFrom(instr), graph.builtinsAt(instr)];
    const isOnly = (index: number): boolean =>
      instr.args.every((arg, other) => holders.roleOf(arg) === (other === index ? 'exact' : undefined));
    if (graph.runsOutside.has(instr) || graph.isRoundabout.has(instr) || instr.kind !== 'call') return false;
    const binds = edges.length === 0 && builtins.every(({ model, operands }) => operands && model.intrinsic === 'bind');
    const starts = builtins.length === 0 && edges.every(({ callee }) => callee.isAsync || callee.isGenerator);
    if (instr.spread || binds === starts || !isOnly(binds ? 2 : 1)) return false;
    const methods = binds ? this.w.operand(instr, 1).values.map(({ fn }) => fn) : edges.map(({ callee }) => callee);
    if (!methods.every((fn) => fn !== undefined) || edges.some(({ operands }) => !operands)) return false;
    for (const fn of methods)
      if (fn.kind !== 'arrow') this.walkDetached(new Holders(fn, new Map([[THIS, 'exact']]), false), keys);
    return true;
  }

  /** Accessors that other objects have at this instruction do not run for this one. */
  private runsCode(holders: Holders, instr: Instr): boolean {
    const { graph, heap } = this.w;
    if (!graph.from.has(instr) && !graph.runsOutside.has(instr)) return false;
    const key = instr.op === 'load' || instr.op === 'store' ? soleKey(this.w, instr) : undefined;
    if (key === undefined || holders.roleOf(instr.args[0]) !== 'exact') return true;
    return (heap.lookup(this.object, key).valueKinds & ACCESSOR) !== 0;
  }

  private load(holders: Holders, instr: InstrOf<'load'>, keys: Keys): void {
    this.whenRead.set(instr, meet(this.whenRead.get(instr), keys));
    const names = instr.key === undefined ? this.w.operand(instr, 1).values.map(keyOf) : [instr.key];
    const mayCarry = (key: string): boolean => key === ANY_KEY || isIndexKey(key) || this.carrying.has(key);
    if (names.some(mayCarry) || (instr.key === undefined && this.w.operand(instr, 1).nulls !== 0))
      holders.addCarrier(instr.dst);
  }

  private store(holders: Holders, instr: InstrOf<'store'>, keys: Keys): Keys {
    const [target, value] = [at(instr.args, 0), at(instr.args, 1)];
    const [key, role] = [soleKey(this.w, instr), holders.roleOf(target)];
    if (holders.has(value)) {
      const isLiteral = instr.mode === 'birth' && defOf(holders.fn, target)?.op === 'object';
      // In a loop, a read of the key further up has been passed already.
      const isKept = isLiteral || ((role === 'exact' || role === 'fresh') && !instr.block.inLoop);
      if (key === undefined || !isKept) this.leak(keys);
      else this.carrying.add(key);
      if (isLiteral) holders.addCarrier(target);
    }
    if (key === undefined || role !== 'exact') return keys;
    if (instr.mode === 'assign' && !holders.fn.isStrict && this.object.isLocked && this.isAfterBuiltin) return keys;
    if (instr.mode !== 'reset') return keys.with(key);
    // It undoes what the base class has stored, if that has.
    const rest = keys.without(key);
    if (this.whenLeaked || (this.hasDetached && keys.has(key))) this.leak(rest);
    return rest;
  }

  /** A weak map does not give its keys away. */
  private accessSlot(holders: Holders, instr: Instr, { method, key }: SlotAccess, keys: Keys): Keys {
    this.whenRead.set(instr, meet(this.whenRead.get(instr), keys));
    if (method !== 'set') return keys;
    const after = holders.roleOf(instr.args[2]) === 'exact' ? keys.with(key) : keys;
    if (holders.has(instr.args[1]) || holders.has(instr.args[3])) this.leak(after);
    return after;
  }

  /** A stream that has been started calls its own hooks in a later turn, even if its constructor goes on to throw. */
  private mayStartStream({ kind, text }: InstrOf<'call'>, { model }: BuiltinCall): boolean {
    if (kind !== 'call' || !model.keeps || text === 'call') return false;
    return this.w.escapes
      .ancestorsOf(this.object)
      .some(({ owner }) => /^node:stream\.(?!prototype|Writable)/.test(owner ?? ''));
  }

  private call(holders: Holders, instr: InstrOf<'call'>, keys: Keys): Keys | undefined {
    const { graph } = this.w;
    const builtins = graph.builtinsAt(instr).filter(({ model }) => model.intrinsic !== 'call');
    // What a built-in parent converts is its arguments, and their hooks cannot reach the object.
    const convertsOthers = instr.kind === 'super' && !instr.args.slice(2).some((arg) => holders.has(arg));
    const edges = graph.edgesFrom(instr).filter(({ receivers, operands }) => {
      if (!receivers) return !convertsOthers;
      return (
        holders.roleOf(operands?.receiver) !== 'exact' ||
        receivers.has(this.object) ||
        (this.object.isBlurred && receivers.has(this.w.values.blurred))
      );
    });
    const isFollowed =
      !graph.runsOutside.has(instr) &&
      !holders.has(instr.args[0]) &&
      builtins.every((builtin) => keepsToItself(holders, builtin) && !this.mayStartStream(instr, builtin)) &&
      edges.every((edge) => this.canFollow(holders, instr, edge));
    if (!isFollowed || edges.length + builtins.length === 0) {
      this.leak(keys);
      return keys;
    }
    if (instr.kind === 'new' || (builtins.length > 0 && instr.kind === 'call')) holders.addCarrier(instr.dst);
    this.isAfterBuiltin ||= builtins.some(({ callee }) => /^(?:Object|Reflect)\./.test(callee.name));
    let after = builtins.length > 0 ? this.afterBuiltins(holders, builtins, keys) : undefined;
    for (const edge of edges) {
      const inner = holders.into(edge);
      this.walk(inner, keys, undefined, (value, returned) => {
        after = meet(after, returned);
        if (inner.has(value)) holders.addCarrier(instr.dst);
      });
    }
    return after;
  }

  private canFollow(holders: Holders, instr: Instr, { callee, operands, isLater }: Edge): boolean {
    if (!operands || isLater || callee.isAsync || callee.isGenerator || this.stack.includes(callee)) return false;
    if (this.stack.length > DEEPEST || ++this.walks > MOST_WALKS || (operands.isOpen && holders.has(instr.args.at(-1))))
      return false;
    return callee.defs.every(
      (def) => def?.op !== 'rest' || !operands.args.slice(def.from).some((arg) => holders.has(arg)),
    );
  }

  /** `Object.assign(this, { … })` and `Object.defineProperty(this, 'key', …)` set keys too. */
  private afterBuiltins(holders: Holders, builtins: readonly BuiltinCall[], keys: Keys): Keys {
    const { heap } = this.w;
    const { model, operands } = at(builtins, 0);
    const [target, first, second] = operands?.args ?? [];
    if (builtins.length > 1 || holders.roleOf(target) !== 'exact' || first === undefined) return keys;
    const def = defOf(holders.fn, first);
    if (model.intrinsic === 'assign' && def?.op === 'object') {
      const literal = at(this.w.result(def).values, 0);
      const born = [...heap.fieldsOf(literal).keys()].filter((key) => heap.isBorn(literal, key));
      return born.reduce((all, key) => all.with(key), keys);
    }
    if (model.intrinsic !== 'defineProperty' || def?.op !== 'const' || second === undefined) return keys;
    const descriptors = this.w.variable(holders.fn, second).values;
    const givesValue = descriptors.every((literal) => heap.isBorn(literal, 'value') || heap.isBorn(literal, 'get'));
    return givesValue ? keys.with(String(def.value)) : keys;
  }
}

function isHarmless({ fn, cells }: Holders, instr: Instr): boolean {
  if (instr.op === 'write') return cells.has(instr.cell) && instr.cell.owner === fn && fn.kind !== 'module';
  return instr.op === 'test' || instr.op === 'operate' || instr.op === 'opaque' || instr.op === 'delete';
}

/** Whether a built-in, given holders, keeps them nowhere but in an object under construction or in its own result. */
function keepsToItself(holders: Holders, { model, callee, operands }: BuiltinCall): boolean {
  if (!operands || model.escapes || model.calls || model.adds || model.inspects) return false;
  if (model.intrinsic === 'assign' || model.intrinsic === 'defineProperty') {
    return !operands.isOpen && !operands.args.slice(1).some((arg) => holders.has(arg));
  }
  if (!model.keeps) return model.intrinsic === undefined || model.intrinsic === 'bind';
  const role = holders.roleOf(operands.receiver);
  return role === 'exact' || role === 'fresh' || callee.name === 'Error.captureStackTrace';
}
