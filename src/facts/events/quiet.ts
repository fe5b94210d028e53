/** An instruction is *quiet* if it cannot throw and runs no other code, so that no event can come between it and the next. */
import { at } from '../../ir/collections.ts';
import { type Instr, type InstrOf, isPrivateKey, mayThrow } from '../../ir/instructions.ts';
import { BIGINT, FUNCTION, NUMBER, REFERENCE, SYMBOL } from '../../ir/kinds.ts';
import { baseOf, defOf, THIS } from '../../ir/program.ts';
import { HARMLESS, LISTENING, REGISTERING } from '../../models/scheduling.ts';
import type { Effects } from '../effects.ts';
import { soleKey } from '../properties.ts';
import { listedMember } from '../tables.ts';
import { ACCESSOR, type Value } from '../value.ts';
import type { World } from '../world.ts';
import { builtinOf } from './registrations.ts';

const TAKES_BIGINT = /^(?:\+\+|--|numeric|join|==|[<>]=?)$/;

export function isQuiet(w: World, effects: Effects, instr: Instr): boolean {
  if (instr.op === 'call') return isQuietCall(w, instr);
  if (effects.runsCode(instr)) return false;
  switch (instr.op) {
    case 'load':
      return w.operand(instr, 0).nulls === 0 && !isUndeclared(w, instr) && hasPrivateName(w, instr);
    case 'store':
      return instr.mode === 'birth' || isQuietStore(w, instr);
    case 'read':
    case 'write':
      return w.cells.isInitialised(instr);
    case 'operate':
      return isQuietOperator(w, instr);
    default:
      return instr.op === 'opaque' || !mayThrow(instr);
  }
}

/** To name a global that is not there throws. */
function isUndeclared(w: World, load: InstrOf<'load'>): boolean {
  const isGlobal = load.site === undefined && defOf(load.block.fn, load.args[0] ?? 0)?.op === 'ambient';
  return isGlobal && !listedMember('globalThis', load.key ?? '') && w.result(load).isForeign;
}

function hasPrivateName(w: World, access: InstrOf<'load' | 'store'>): boolean {
  const { key } = access;
  if (key === undefined || !isPrivateKey(key) || (access.op === 'store' && access.mode !== 'assign')) return true;
  const hasIt = (object: Value): boolean =>
    w.escapes.ancestorsOf(object).some((holder) => holder.sort === 'object' && w.heap.fieldsOf(holder).has(key));
  return w.operand(access, 0).values.every((object) => object.constructedBy !== undefined && hasIt(object));
}

/** A frozen object refuses a store, and so does a property that has only a getter. */
function isQuietStore(w: World, store: InstrOf<'store'>): boolean {
  const key = soleKey(w, store);
  const { values, nulls } = w.operand(store, 0);
  if (key === undefined || key === 'length' || nulls !== 0 || !hasPrivateName(w, store)) return false;
  const takesIt = (object: Value): boolean =>
    (object === w.values.blurred && baseOf(store.block.fn, at(store.args, 0)) === THIS) ||
    (object.sort === 'object' &&
      !object.fn &&
      !w.blurring.mayBeLocked(object) &&
      (w.heap.lookup(object, key).valueKinds & ACCESSOR) === 0);
  return values.every(takesIt);
}

function isQuietOperator(w: World, instr: InstrOf<'operate'>): boolean {
  if (instr.operator === '===' || instr.operator === 'unary typeof') return true;
  if (instr.operator === 'in' || instr.operator === 'instanceof') return false;
  // A bigint cannot be mixed with a number, but it can be compared, counted and printed.
  const refused = REFERENCE | SYMBOL | (TAKES_BIGINT.test(instr.operator) ? 0 : BIGINT);
  return instr.args.every((_, index) => (w.operand(instr, index).valueKinds & refused) === 0);
}

function isQuietCall(w: World, call: InstrOf<'call'>): boolean {
  const { graph } = w;
  const name = builtinOf(w, call);
  const runsCode = graph.runsOutside.has(call) || graph.edgesFrom(call).some(({ isLater }) => !isLater);
  if (name === undefined || runsCode || w.operand(call, 0).nulls !== 0) return false;
  if (call.kind === 'new') return (name === 'Map' || name === 'Set') && call.args.length === 2;
  if (graph.builtinsAt(call).every(({ callee }) => HARMLESS.test(callee.name))) return true;
  const isFunction = (index: number): boolean => call.args.length > index && w.operand(call, index).kinds === FUNCTION;
  // Whoever has an emitter of the project's can listen for new listeners.
  const isShared = w.operand(call, 1).values.some(({ sort, isEscaped }) => sort === 'object' && isEscaped);
  if (LISTENING.has(name)) return call.args.length === 4 && isFunction(3) && !isShared;
  const hasOddDelay = name.startsWith('set') && call.args.length > 3 && w.operand(call, 3).valueKinds & ~NUMBER;
  return REGISTERING.has(name) && isFunction(2) && !hasOddDelay;
}
