/** Passing code that the search does not enter: whatever that code may change is forgotten. */
import { ANY_KEY } from '../facts/value.ts';
import type { Instr } from '../ir/instructions.ts';
import type { Context } from './context.ts';
import { type Claim, type Disjunct, type Limit, partsOf, placeOf } from './formula.ts';
import { dropWhere, forget } from './rewrite.ts';
import { keysOf, type Term } from './terms.ts';

/** Whether an instruction may change the value of a term, apart from changing the terms inside it. */
export function changes({ facts }: Context, instr: Instr, term: Term): boolean {
  if (term.tag === 'cell') return !facts.isFixed(term.cell) && facts.effects.mayChangeCell(instr, term.cell);
  if (term.tag !== 'path') return false;
  return keysOf(term).some((key) => facts.effects.mayChangeProperty(instr, term.base.extent, key));
}

/** Whether a call may change a term by the project's own calls, so that entering it may show how. */
export function changesVisibly({ facts }: Context, call: Instr, term: Term): boolean {
  if (term.tag === 'cell') return !facts.isFixed(term.cell) && facts.effects.leadsToCellWrite(call, term.cell);
  return term.tag === 'path' && keysOf(term).some((key) => facts.effects.leadsToWrite(call, term.base.extent, key));
}

/** `in` and `instanceof` depend on the heap as well as on their operands. */
export function unsettles({ facts: { effects } }: Context, instr: Instr, claim: Claim): boolean {
  if (claim.tag !== 'relation') return false;
  const { relation, term, other } = claim;
  if (relation === 'in') {
    const keys = term.tag === 'constant' ? [String(term.value)] : [ANY_KEY];
    const isBirth =
      instr.op === 'spread' || instr.op === 'inherit' || (instr.op === 'store' && instr.mode !== 'assign');
    return isBirth || keys.some((key) => effects.mayChangeProperty(instr, other.extent, key));
  }
  if (relation !== 'instanceof') return false;
  return (
    instr.op === 'inherit' ||
    effects.mayChangeProperty(instr, term.extent, '__proto__') ||
    effects.mayChangeProperty(instr, other.extent, 'prototype')
  );
}

export function havoc(cx: Context, d: Disjunct, instr: Instr, limit: Limit): Disjunct {
  const loss = { place: placeOf(instr), limit };
  const settled = dropWhere(d, (claim) => unsettles(cx, instr, claim));
  return partsOf(settled).reduce((next, term) => (changes(cx, instr, term) ? forget(next, term, loss) : next), settled);
}

/**
 * Outside code *may* change things, but need not. So beside the disjunct that forgets, which keeps proofs sound, a wide
 * search keeps one in which nothing changed, which keeps witnesses from resting on such a change.
 */
export function havocOrNot(cx: Context, d: Disjunct, instr: Instr, limit: Limit): Disjunct[] {
  const forgotten = havoc(cx, d, instr, limit);
  if (forgotten === d || cx.mode === 'narrow' || !d.isExact) return [forgotten];
  return mayLeaveAlone(cx, d, instr) ? [forgotten, d] : [forgotten];
}

function mayLeaveAlone(cx: Context, d: Disjunct, instr: Instr): boolean {
  const { graph, effects } = cx.facts;
  const changed = partsOf(d).filter((term) => changes(cx, instr, term));
  const isData = (term: Term): boolean => term.tag === 'path' && term.base.extent.isForeign;
  const isWrittenHere = (term: Term): boolean =>
    term.tag === 'path' && keysOf(term).some((key) => effects.writesItself(instr, term.base.extent, key));
  if (changed.some(isWrittenHere)) return false;
  if (changed.every(isData)) return true;
  // Code that is handed something of the project's, or is waited for, is likely there to change its state.
  const takesOwn = instr.args.some((_, index) =>
    cx.facts.ofOperand(instr, index).values.some(({ sort }) => sort === 'object'),
  );
  return (
    instr.op === 'call' &&
    !takesOwn &&
    graph.edgesFrom(instr).length === 0 &&
    changed.every((term) => term.tag === 'path')
  );
}
