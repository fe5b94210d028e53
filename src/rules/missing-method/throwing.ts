/** Whether an instruction can throw, as far as the facts show. An exception between two updates leaves the first alone. */
import type { Facts } from '../../facts/facts.ts';
import type { Value } from '../../facts/value.ts';
import { type Instr, type InstrOf, isPrivateKey, mayThrow } from '../../ir/instructions.ts';
import { BIGINT, REFERENCE, SYMBOL } from '../../ir/kinds.ts';
import type { Fn } from '../../ir/program.ts';
import { isDirect } from '../../refute/frames.ts';
import { joinedBy } from './terms.ts';

const DEEPEST = 3;
const LONGEST = 200;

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
  return hasOthers || edges.length === 0 || !edges.every(isDirect) || !isCalled(facts, call);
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
    if (instr.op === 'load') return !object.isLive;
    const isReadOnly = key === 'length' || (object.fn !== undefined && key === 'name');
    const isLocked = lookups
      .ancestorsOf(object)
      .some((holder) => holder.sort === 'object' && lookups.mayBeLocked(holder));
    return !isReadOnly && !isLocked && !lookups.find(object, key).isUnknown;
  };
  return !values.every(isOrdinary);
}
