/**
 * Registrations that can be ended. A callback runs only while its registration is *live*, which is a predicate on the slot
 * that keeps the token: the timer's handle, for one. Nothing makes a dead token live again, so the predicate holds above any
 * code, and is false below a call that ends that very token.
 */
import type { Instr } from '../../ir/instructions.ts';
import { TRUTHY } from '../../ir/kinds.ts';
import type { Context } from '../context.ts';
import type { Disjunct } from '../formula.ts';
import type { Claim, Finds } from '../predicates.ts';
import { dropWhere } from '../rewrite.ts';
import { assume } from '../simplify.ts';
import type { Term } from '../terms.ts';

const LIVE = '\0live ';

export function liveness({ terms }: Context, token: Term, family: string): Claim[] {
  return [
    { tag: 'is', term: token, kinds: TRUTHY },
    { tag: 'finds', term: token, other: terms.constant(LIVE + family), holds: true },
  ];
}

export function familyOf(claim: Claim): string | undefined {
  const name = claim.tag === 'finds' && claim.other.tag === 'constant' ? claim.other.value : undefined;
  return typeof name === 'string' && name.startsWith(LIVE) ? name.slice(LIVE.length) : undefined;
}

export const isLiveness = (claim: Claim): claim is Finds => familyOf(claim) !== undefined;

export function passEnding(cx: Context, below: Disjunct, call: Instr): Disjunct | undefined {
  if (!below.predicates.some(isLiveness)) return below;
  // A listener is its own token, and can be added after it was removed.
  const isAdded = call.op === 'call' && call.text === 'addEventListener';
  const d = isAdded ? dropWhere(below, (claim) => familyOf(claim) === 'listener') : below;
  const ended = cx.facts.order.endedBy(call);
  if (!ended) return d;
  const other = cx.terms.variable(ended.fn, ended.variable);
  const differences = d.predicates
    .filter((claim) => familyOf(claim) === ended.family)
    .map(({ term }): Claim => ({ tag: 'relation', relation: 'identical', term, other, holds: false }));
  return assume(d, cx.mode, ...differences);
}

/** Whether a call of the project's may end a registration that a claim takes to be live, so that it is worth entering. */
export function mayEnd({ facts }: Context, call: Instr, claim: Claim): boolean {
  const family = familyOf(claim);
  const ends = (instr: Instr): boolean => instr.op === 'call' && facts.order.endedBy(instr)?.family === family;
  const isDirect = facts.graph.edgesFrom(call).filter(({ operands }) => operands);
  return family !== undefined && isDirect.some(({ callee }) => callee.blocks.some(({ instrs }) => instrs.some(ends)));
}
