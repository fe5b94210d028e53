/** Passing code that the search does not enter: whatever that code may change is forgotten. */
import { ANY_KEY, REMOVAL } from '../facts/value.ts';
import { INDEX, type Instr, type InstrOf } from '../ir/instructions.ts';
import { isList } from './bounds.ts';
import { keepingRoot } from './clearing.ts';
import type { Context } from './context.ts';
import { causeOf, type Disjunct, inexact, type Limit, placeOf } from './formula.ts';
import type { Claim } from './predicates.ts';
import { unsettlesSearch } from './membership.ts';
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

/** `in`, `instanceof` and a map's keys depend on the heap as well as on their operands. */
export function unsettles(cx: Context, instr: Instr, claim: Claim): boolean {
  const { effects } = cx.facts;
  if (claim.tag === 'finds') return unsettlesSearch(cx, instr, claim);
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

/** Whether a load or store does no more than that. A hunt allows for the project's accessors only, and for no proxy. */
export function isPlain({ facts, mode }: Context, access: InstrOf<'load' | 'store'>): boolean {
  const { graph } = facts;
  return facts.isPlain(access) || (mode === 'hunt' && graph.runsOutside.has(access) && !graph.from.has(access));
}

export function havoc(cx: Context, d: Disjunct, instr: Instr, limit: Limit): Disjunct {
  const settled = dropWhere(d, (claim) => unsettles(cx, instr, claim));
  const above = settled.parts.reduce(
    (next, term) => (changes(cx, instr, term) ? forgetChanged(cx, next, instr, term, limit) : next),
    settled,
  );
  const { root, cause, trail } = above;
  return d.root && cause ? above.headed(root, causeOf(cause, cause.place, cause, d.predicates, instr), trail) : above;
}

/** A list that is too short below code which can only add to it was too short above. */
export function forgetChanged(cx: Context, d: Disjunct, instr: Instr, term: Term, limit: Limit): Disjunct {
  const next = forget(d, term, { place: placeOf(instr), limit });
  if (term.tag !== 'path' || term.key !== 'length' || cx.mode === 'hunt') return next;
  const kept = d.predicates.filter(
    (claim) => claim.tag === 'bound' && claim.isCount && claim.term === term && !claim.other.parts.includes(term),
  );
  const { extent } = term.base;
  if (kept.length === 0 || !extent.values.every(isList) || cx.facts.effects.mayChangeProperty(instr, extent, REMOVAL))
    return next;
  return next.given([...next.predicates, ...kept]);
}

/** Outside code *may* change things, but need not. A proof must allow for it; a witness does not rest on such a change. */
export function havocOrNot(cx: Context, below: Disjunct, instr: Instr, limit: Limit): Disjunct[] {
  const d = cx.mode === 'hunt' ? dropWhere(below, (claim) => isSettledBy(cx, instr, claim), '') : below;
  const forgotten = havoc(cx, d, instr, limit);
  const jumped = forgotten === d || cx.isInCallee ? undefined : cx.jumper?.past(cx, d, instr);
  if (jumped) return jumped;
  if (forgotten === d || cx.mode !== 'hunt') return keepingRoot(cx, d, instr, forgotten);
  if (mayLeaveAlone(cx, d, instr)) return [d];
  const isShown = (term: Term): boolean => isWrittenBy(cx, instr, term) || changesVisibly(cx, instr, term);
  const changed = d.root?.term.parts.filter((term) => changes(cx, instr, term)) ?? [];
  if (instr.op === 'suspend' || changed.some(isShown) || takesCallback(cx, instr)) return [forgotten];
  const loss = { place: placeOf(instr), limit };
  return [inexact(d.parts.reduce((next, term) => (isShown(term) ? forget(next, term, loss) : next), d))];
}

/** The instruction itself takes a key out, or puts one in, and so may be why a claim holds. */
const isSettledBy = ({ facts }: Context, instr: Instr, claim: Claim): boolean =>
  claim.tag === 'finds' && facts.effects.writesItself(instr, claim.other.extent, claim.holds ? INDEX : REMOVAL);

const isWrittenBy = ({ facts }: Context, instr: Instr, term: Term): boolean =>
  term.tag === 'path' && keysOf(term).some((key) => facts.effects.writesItself(instr, term.base.extent, key));

const takesCallback = ({ facts }: Context, instr: Instr): boolean =>
  instr.args.some((_, index) => index > 1 && facts.ofOperand(instr, index).values.some(({ fn }) => fn));

function mayLeaveAlone(cx: Context, d: Disjunct, instr: Instr): boolean {
  const { graph } = cx.facts;
  const changed = d.parts.filter((term) => changes(cx, instr, term));
  const isData = (term: Term): boolean => term.tag === 'path' && term.base.extent.isForeign;
  if (changed.some((term) => isWrittenBy(cx, instr, term))) return false;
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
