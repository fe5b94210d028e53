/**
 * The properties that an object has by the time other code can see it.
 *
 * From its allocation, the object is followed through the code that builds it, into the functions that it is passed to,
 * until it *leaks*: it is stored, returned, or given to code that we do not follow. A *carrier* is a value that holds
 * the object, such as a closure over `this`. Storing a carrier in the object itself is no leak.
 */
import { at } from '../ir/collections.ts';
import { dominates, precedes } from '../ir/dominators.ts';
import { type Instr, type InstrOf, successorsOf, type Var } from '../ir/instructions.ts';
import { FUNCTION } from '../ir/kinds.ts';
import { baseOf, type Block, type Cell, defOf, type Fn, instrsOf, parameterVar, THIS } from '../ir/program.ts';
import type { BuiltinCall, Edge } from './graph.ts';
import { soleKey } from './properties.ts';
import { type Use, usesOf } from './structure.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

const DEEPEST = 8;
const MOST_WALKS = 200;

type Keys = ReadonlySet<string>;

export interface Construction {
  /** What is set wherever the object leaks; undefined if it never does. */
  readonly whenLeaked: Keys | undefined;
  /** What is set at each instruction that reads the object before that. */
  readonly whenRead: ReadonlyMap<Instr, Keys>;
}

export function constructionOf(w: World, object: Value): Construction {
  const walker = new Walker(w, object);
  const { constructedBy, origin } = object;
  const isMadeThere = origin !== undefined && !object.isPrototype && isAllocation(w, origin, object);
  if (constructedBy) walker.leak(walker.walk(constructedBy, [THIS], new Set(), undefined));
  else if (isMadeThere) walker.walk(origin.block.fn, [origin.dst], new Set(), origin);
  else walker.leak(new Set());
  return walker;
}

/** Whether the instruction's result is the new object, and nothing else makes objects of this value. */
function isAllocation(w: World, origin: Instr, object: Value): boolean {
  if (origin.op === 'object') return true;
  if (origin.op === 'closure') return origin.fn.creations.length === 1;
  const [builtin, other] = w.graph.builtinsAt(origin);
  const { values } = w.result(origin);
  return (
    builtin?.model.intrinsic === 'create' &&
    !other &&
    builtin.operands !== undefined &&
    values[0] === object &&
    !values[1]
  );
}

const meet = (a: Keys | undefined, b: Keys): Keys => (a && a !== b ? new Set([...a].filter((key) => b.has(key))) : b);

const without = (keys: Keys, key: string): Keys => new Set([...keys].filter((other) => other !== key));

/** What holds the object in one function. */
interface Frame {
  readonly fn: Fn;
  readonly exact: ReadonlySet<Var>;
  readonly carriers: Set<Var>;
  /** The cells that hold the object or a carrier. */
  readonly cells: Set<Cell>;
}

class Walker implements Construction {
  whenLeaked: Keys | undefined;
  readonly whenRead = new Map<Instr, Keys>();
  /** The object's own keys that hold a carrier. */
  private readonly carrying = new Set<string>();
  private readonly stack: Fn[] = [];
  private walks = 0;

  constructor(
    private readonly w: World,
    private readonly object: Value,
  ) {}

  leak(keys: Keys | undefined): void {
    if (keys) this.whenLeaked = meet(this.whenLeaked, keys);
  }

  /** Returns the keys that are set when the function returns, if it does. */
  walk(fn: Fn, exact: readonly Var[], keys: Keys, from: Instr | undefined): Keys | undefined {
    const frame = { fn, exact: new Set(exact), carriers: new Set<Var>(), cells: new Set<Cell>() };
    const first = from?.block ?? at(fn.blocks, 0);
    const states = new Map<Block, Keys>([[first, keys]]);
    let returned: Keys | undefined;
    this.stack.push(fn);
    findCapturing(frame);
    // A closure that was handed on before the allocation sees the object as soon as it is in the cell.
    if (from && [...frame.carriers].some((carrier) => usesOf(fn, carrier).some((use) => isEarlyUse(from, use))))
      this.leak(keys);
    // Keys are only ever added, so the first visit of a loop sees the fewest.
    for (const block of fn.blocks) {
      let state = states.get(block);
      if (!state || !dominates(first, block)) continue;
      for (const instr of block.instrs.slice(block === from?.block ? from.index + 1 : 0)) {
        state &&= this.step(frame, instr, state);
      }
      if (!state) continue;
      if (block.end.op === 'return') returned = meet(returned, state);
      if (this.leaksAtEnd(frame, block)) this.leak(state);
      for (const next of successorsOf(block.end)) states.set(next, meet(states.get(next), state));
    }
    this.stack.pop();
    return returned;
  }

  private leaksAtEnd(frame: Frame, block: Block): boolean {
    if (block.end.op === 'return') return holds(frame, block.end.value);
    return successorsOf(block.end).some((next) =>
      next.phis.some(({ args }) => holds(frame, at(args, next.preds.indexOf(block)))),
    );
  }

  /** Returns the keys after an instruction; nothing if it does not return. */
  private step(frame: Frame, instr: Instr, keys: Keys): Keys | undefined {
    if (!instr.args.some((arg) => holds(frame, arg))) return keys;
    const isOnObject = isExact(frame, at(instr.args, 0));
    const runsCode = this.w.graph.edgesFrom(instr).length > 0 || this.w.graph.runsOutside.has(instr);
    if (instr.op === 'call') return this.call(frame, instr, keys);
    if (runsCode) this.leak(keys);
    else if (instr.op === 'store' && isOnObject) return this.store(frame, instr, keys);
    else if (instr.op === 'load') this.load(frame, instr, keys);
    else if (!isHarmless(frame, instr)) this.leak(keys);
    return keys;
  }

  private load(frame: Frame, instr: InstrOf<'load'>, keys: Keys): void {
    if (!isExact(frame, at(instr.args, 0))) {
      // The members of a closure, such as `bind`, do not reveal what it captures.
      if (this.w.operand(instr, 0).valueKinds !== FUNCTION) frame.carriers.add(instr.dst);
      return;
    }
    this.whenRead.set(instr, meet(this.whenRead.get(instr), keys));
    const key = soleKey(this.w, instr);
    if (key === undefined || this.carrying.has(key)) frame.carriers.add(instr.dst);
  }

  private store(frame: Frame, instr: InstrOf<'store'>, keys: Keys): Keys {
    const key = soleKey(this.w, instr);
    if (holds(frame, at(instr.args, 1))) {
      // In a loop, a read of the key further up has been passed already.
      if (key === undefined || instr.block.inLoop) this.leak(keys);
      else this.carrying.add(key);
    }
    if (key === undefined) return keys;
    if (instr.mode !== 'reset') return new Set(keys).add(key);
    // It undoes what the base class has stored, if that has.
    if (this.whenLeaked?.has(key)) this.leak(without(keys, key));
    return without(keys, key);
  }

  private call(frame: Frame, instr: InstrOf<'call'>, keys: Keys): Keys | undefined {
    const { graph } = this.w;
    const builtins = graph.builtinsAt(instr);
    const isOnObject = isExact(frame, at(instr.args, 1));
    const edges = graph.edgesFrom(instr).filter(({ receivers, operands }) => {
      const isReceiver = operands?.receiver !== undefined && isExact(frame, operands.receiver);
      return !isReceiver || receivers?.has(this.object);
    });
    const isFollowed =
      !graph.runsOutside.has(instr) &&
      !holds(frame, at(instr.args, 0)) &&
      builtins.every((builtin) => keepsToItself(builtin, isOnObject)) &&
      edges.every((edge) => this.canFollow(frame, edge));
    if (!isFollowed || (edges.length === 0 && builtins.length === 0)) {
      this.leak(keys);
      return keys;
    }
    const own = builtins.filter(({ model }) => model.intrinsic !== 'call');
    if (own.length > 0 && instr.kind !== 'super') frame.carriers.add(instr.dst);
    let after = own.length > 0 ? this.afterBuiltins(frame, own, keys) : undefined;
    for (const edge of edges) {
      const returned = this.walk(edge.callee, exactIn(frame, edge), keys, undefined);
      if (returned) after = meet(after, returned);
    }
    return after;
  }

  private canFollow(frame: Frame, { callee, operands, isLater }: Edge): boolean {
    if (!operands || isLater || callee.isAsync || callee.isGenerator || this.stack.includes(callee)) return false;
    if (this.stack.length > DEEPEST || ++this.walks > MOST_WALKS) return false;
    const takesList = callee.defs.some((def) => def?.op === 'rest');
    const isFine = (arg: Var): boolean => !holds(frame, arg) || (isExact(frame, arg) && !takesList);
    const { receiver, args } = operands;
    return args.every(isFine) && (receiver === undefined || !holds(frame, receiver) || isExact(frame, receiver));
  }

  /** `Object.assign(this, { … })` and `Object.defineProperty(this, 'key', …)` set keys too. */
  private afterBuiltins(frame: Frame, builtins: readonly BuiltinCall[], keys: Keys): Keys {
    const [{ model, operands }, other] = [at(builtins, 0), builtins[1]];
    const [target, ...rest] = operands?.args ?? [];
    if (model.intrinsic !== 'assign' && model.intrinsic !== 'defineProperty') return keys;
    if (rest.some((arg) => holds(frame, arg)) || !operands) this.leak(keys);
    if (other || target === undefined || !isExact(frame, target) || rest[0] === undefined) return keys;
    const def = defOf(frame.fn, rest[0]);
    if (model.intrinsic === 'assign' && def?.op === 'object') {
      const literal = at(this.w.result(def).values, 0);
      const born = [...this.w.heap.fieldsOf(literal).keys()].filter((key) => this.w.heap.isBorn(literal, key));
      return new Set([...keys, ...born]);
    }
    return def?.op === 'const' && model.intrinsic !== 'assign' && this.givesValue(frame, rest[1])
      ? new Set(keys).add(String(def.value))
      : keys;
  }

  private givesValue(frame: Frame, descriptor: Var | undefined): boolean {
    const { values } = this.w.variable(frame.fn, descriptor ?? THIS);
    return values.every((literal) => this.w.heap.isBorn(literal, 'value') || this.w.heap.isBorn(literal, 'get'));
  }
}

const isEarlyUse = (allocation: Instr, use: Use): boolean => !precedes(allocation, use) && use.instr?.op !== 'write';

const isExact = (frame: Frame, variable: Var): boolean => frame.exact.has(baseOf(frame.fn, variable));
const holds = (frame: Frame, variable: Var): boolean =>
  isExact(frame, variable) || frame.carriers.has(baseOf(frame.fn, variable));

function isHarmless({ fn, cells }: Frame, instr: Instr): boolean {
  if (instr.op === 'write') return cells.has(instr.cell) && instr.cell.owner === fn && fn.kind !== 'module';
  return instr.op === 'test' || instr.op === 'operate' || instr.op === 'opaque' || instr.op === 'delete';
}

/** Whether a built-in, given the object or a carrier, keeps it nowhere but in the object or in its own result. */
function keepsToItself({ model, callee }: BuiltinCall, isOnObject: boolean): boolean {
  if (model.escapes || model.calls || model.adds || model.inspects) return false;
  if (model.keeps) return isOnObject || callee.name === 'Error.captureStackTrace';
  return model.intrinsic === undefined || ['call', 'bind', 'assign', 'defineProperty'].includes(model.intrinsic);
}

function exactIn(frame: Frame, { callee, operands }: Edge): Var[] {
  const { receiver, args = [] } = operands ?? {};
  const exact = args.flatMap((arg, index) =>
    index < callee.params.length && isExact(frame, arg) ? [parameterVar(index)] : [],
  );
  return receiver !== undefined && callee.kind !== 'arrow' && isExact(frame, receiver) ? [THIS, ...exact] : exact;
}

/** Marks the closures that capture the object or another carrier, and the reads of the cells that hold either. */
function findCapturing(frame: Frame): void {
  const { cells } = frame;
  for (let size = -1; size < cells.size + frame.carriers.size;) {
    size = cells.size + frame.carriers.size;
    for (const instr of instrsOf(frame.fn)) {
      if (instr.op === 'write' && holds(frame, at(instr.args, 0))) cells.add(instr.cell);
      if (cells.size === 0) continue;
      const isCarrier =
        instr.op === 'read' ? cells.has(instr.cell) : instr.op === 'closure' && readsAny(instr.fn, cells);
      if (isCarrier) frame.carriers.add(instr.dst);
    }
  }
}

function readsAny(fn: Fn, cells: ReadonlySet<Cell>): boolean {
  for (const instr of instrsOf(fn)) {
    if (instr.op === 'read' ? cells.has(instr.cell) : instr.op === 'closure' && readsAny(instr.fn, cells)) return true;
  }
  return false;
}
