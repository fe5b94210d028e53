/** Whether an instruction can throw, as far as the facts show. An exception between two updates leaves the first alone. */
import type { Facts } from '../../facts/facts.ts';
import type { Edge } from '../../facts/graph.ts';
import type { Value } from '../../facts/value.ts';
import { type Instr, type InstrOf, isPrivateKey, mayThrow } from '../../ir/instructions.ts';
import { BIGINT, FUNCTION, REFERENCE, SYMBOL } from '../../ir/kinds.ts';
import type { Fn } from '../../ir/program.ts';
import { isDirect } from '../../refute/frames.ts';
import { joinedBy } from './terms.ts';

const DEEPEST = 3;
const LONGEST = 200;

/** A strict function throws at any access to these. */
const POISONED = new Set(['caller', 'arguments']);

export function canThrow(facts: Facts, instr: Instr, depth = 0): boolean {
  if (!mayThrow(instr)) return false;
  if (instr.op === 'call') {
    const edges = facts.graph.edgesFrom(instr);
    return canCallFail(facts, instr) || edges.some(({ callee }) => canBodyThrow(facts, callee, depth + 1));
  }
  if (facts.effects.runsCode(instr)) return true;
  switch (instr.op) {
    case 'read':
    case 'write':
      return !facts.lookups.isInitialised(instr);
    case 'operate':
      return canOperatorThrow(facts, instr);
    case 'load':
    case 'store':
      return canAccessThrow(facts, instr);
    default:
      return true;
  }
}

/** Whether a call may throw, or run anything, apart from the bodies of its direct callees. */
export function canCallFail(facts: Facts, call: Instr): boolean {
  const { graph } = facts;
  const edges = graph.edgesFrom(call);
  const hasOthers = graph.builtinsAt(call).length > 0 || graph.isRoundabout.has(call) || graph.runsOutside.has(call);
  // No instruction shows that the constructor of a subclass throws unless it calls `super` first, and once.
  const isPlain = (edge: Edge): boolean => isDirect(edge) && !edge.callee.isDerived;
  return hasOthers || edges.length === 0 || !edges.every(isPlain) || !isCalled(facts, call);
}

function isCalled(facts: Facts, call: Instr): boolean {
  const { values, nulls } = facts.ofOperand(call, 0);
  const edges = facts.graph.edgesFrom(call);
  return nulls === 0 && values.every(({ fn }) => edges.some(({ callee }) => callee === fn));
}

function canBodyThrow(facts: Facts, { blocks, instrs }: Fn, depth: number): boolean {
  if (depth > DEEPEST || instrs.length > LONGEST || blocks.some(({ end }) => end.op === 'throw')) return true;
  return instrs.some((instr) => canThrow(facts, instr, depth));
}

function canOperatorThrow(facts: Facts, instr: InstrOf<'operate'>): boolean {
  if (instr.operator === '===' || instr.operator === 'unary typeof') return false;
  const kinds = instr.args.reduce((all, _, index) => all | facts.ofOperand(instr, index).kinds, 0);
  const refused = REFERENCE | SYMBOL | (joinedBy(facts, instr) ? 0 : BIGINT);
  return (kinds & refused) !== 0 || instr.operator === 'in' || instr.operator === 'instanceof';
}

export function canAccessThrow(facts: Facts, instr: InstrOf<'load' | 'store'>): boolean {
  const { lookups } = facts;
  const { values, nulls } = facts.ofOperand(instr, 0);
  const key = facts.keyOf(instr);
  if (key === undefined || nulls !== 0) return true;
  const defines = instr.op === 'store' && instr.mode !== 'assign';
  const isOrdinary = (object: Value): boolean => {
    if (object.sort !== 'object' || (isPrivateKey(key) && !defines && !lookups.isPresent(object, key, instr)))
      return false;
    const { kinds, isUnknown } = lookups.find(object, key);
    if (object.kinds & FUNCTION && POISONED.has(key)) return false;
    // A getter of the platform throws for an object that merely inherits it.
    if (instr.op === 'load')
      return !object.isLive && (object.collection !== undefined || !lookups.inheritsPlatformData(object, key));
    const mayBePrivateMethod = isPrivateKey(key) && !defines && (kinds & FUNCTION) !== 0;
    const isReadOnly = key === 'length' || (object.fn !== undefined && key === 'name') || mayBePrivateMethod;
    const isLocked = lookups
      .ancestorsOf(object)
      .some((holder) => holder.sort === 'object' && lookups.mayBeLocked(holder));
    return !isReadOnly && !isLocked && !isUnknown && key !== '__proto__';
  };
  return !values.every(isOrdinary);
}
