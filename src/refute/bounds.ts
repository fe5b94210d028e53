/**
 * Just enough arithmetic to see that an index is within its list.
 *
 * A *bound* says that one number is at most, or below, another plus a constant; neither is NaN. Bounds arise only from
 * the hypothesis that an element is absent. Each comparison that the search then passes is chained onto them. A loop
 * that moves an index away from the violated end only tightens the bound, so the second turn is covered by the first.
 */
import type { Value } from '../facts/value.ts';
import { BIGINT, FALSY, NUMBER, STRING } from '../ir/kinds.ts';
import type { Disjunct } from './formula.ts';
import { type Bound, type Claim, type Predicate, predicateOf } from './predicates.ts';
import { allowedKinds } from './simplify.ts';
import type { Term } from './terms.ts';

export { stepOf } from '../facts/counters.ts';

const WIDEST = 8;

/** Undefined where it depends on the state. */
export function boundTruth({ term, other, offset, isStrict }: Bound): boolean | undefined {
  const areConstants = term.tag === 'constant' && other.tag === 'constant';
  // A count is at least 0.
  const most = other.tag === 'constant' && term.tag !== 'constant' ? Number(other.value) + offset : Infinity;
  if ((isStrict ? most <= 0 : most < 0) && term.extent.isCount) return false;
  if (term !== other && !areConstants) return undefined;
  const room = offset + (areConstants ? Number(other.value) - Number(term.value) : 0);
  return isStrict ? room > 0 : room >= 0;
}

export const isTighter = (a: Bound, b: Bound): boolean =>
  a.offset < b.offset || (a.offset === b.offset && (a.isStrict || !b.isStrict));

/** The predicates with their comparisons chained onto their bounds; the same list if there is nothing to chain. */
export function chained(d: Disjunct): readonly Predicate[] {
  if (!d.predicates.some(isBound)) return d.predicates;
  const bounds = d.predicates.filter(isBound);
  for (const claim of d.predicates) {
    const links = boundsFrom(d, claim, bounds);
    const derived = bounds.flatMap((bound) => links.flatMap((link) => chain(bound, link)));
    if (derived.length === 0) continue;
    // A loop's counter is chained away, so that what is left does not change from turn to turn.
    const spent = new Set<Claim>([claim, ...derived.flatMap(({ from, via }) => (isCounter(via) ? [from] : []))]);
    return [
      ...d.predicates.filter((other) => !spent.has(other)),
      ...derived.map(({ bound }) => predicateOf(bound, d.clock)),
    ];
  }
  return d.predicates;
}

const isBound = (claim: Predicate): claim is Predicate & Bound => claim.tag === 'bound';

const isCounter = (term: Term): boolean => term.tag === 'variable' && term.fn.defs[term.variable]?.op === 'phi';

function chain(from: Bound, link: Bound): { from: Bound; via: Term; bound: Bound }[] {
  const sum = { tag: 'bound', offset: from.offset + link.offset, isStrict: from.isStrict || link.isStrict } as const;
  if (link.term === from.other && link.term.tag !== 'constant')
    return [{ from, via: link.term, bound: { ...sum, term: from.term, other: link.other } }];
  if (link.other === from.term && link.other.tag !== 'constant')
    return [{ from, via: link.other, bound: { ...sum, term: link.term, other: from.other } }];
  return [];
}

/** What a comparison says in terms of bounds. */
function boundsFrom(d: Disjunct, claim: Claim, bounds: readonly Bound[]): Bound[] {
  if (claim.tag !== 'relation') return [];
  const { relation, term, other, holds } = claim;
  const isNumber = (side: Term): boolean => (allowedKinds(d, side) & ~(NUMBER | BIGINT)) === 0;
  const isOrdered = (side: Term): boolean =>
    side.tag === 'constant' ? isNumber(side) : bounds.some((bound) => bound.term === side || bound.other === side);
  const bound = (low: Term, high: Term, isStrict: boolean, offset = 0): Bound => ({
    tag: 'bound',
    term: low,
    other: high,
    offset,
    isStrict,
  });
  // Two strings compare as text.
  if (!isNumber(term) && !isNumber(other)) return [];
  if (relation === '===' || relation === '==') {
    if (holds) return isNumber(term) && isNumber(other) ? [bound(term, other, false), bound(other, term, false)] : [];
    return isLength(d, term) && other.tag === 'constant' && other.value === 0 ? [bound(other, term, false, -1)] : [];
  }
  if (relation !== '<' && relation !== '<=') return [];
  if (holds) return [bound(term, other, relation === '<')];
  return isOrdered(term) && isOrdered(other) ? [bound(other, term, relation === '<=')] : [];
}

export const isList = ({ collection, kinds }: Value): boolean => collection === 'Array' || (kinds & ~STRING) === 0;

/** Whether a term is the length of an array or a string: a whole number, and not negative. */
function isLength({ predicates }: Disjunct, term: Term): boolean {
  if (term.tag !== 'path' || term.key !== 'length') return false;
  return (
    term.base.extent.values.every(isList) ||
    predicates.some((claim) => claim.tag === 'bound' && claim.isCount && claim.term === term)
  );
}

/** Whether a list must both be empty and have a truthy length. */
export function isEmptyYetFilled(d: Disjunct): boolean {
  return d.predicates.some((claim) => {
    if (claim.tag !== 'bound' || claim.other.tag !== 'constant' || !isLength(d, claim.term)) return false;
    return Number(claim.other.value) + claim.offset < 1 && (allowedKinds(d, claim.term) & FALSY) === 0;
  });
}

/** Rewrites the bounds on `result`, which is `operand + by`. */
export function shifted(predicates: readonly Predicate[], result: Term, operand: Term, by: number): Predicate[] {
  return predicates.map((claim) => {
    if (claim.tag !== 'bound' || (claim.term !== result && claim.other !== result)) return claim;
    const offset = claim.offset + (claim.other === result ? by : 0) - (claim.term === result ? by : 0);
    if (Math.abs(offset) > WIDEST) return claim;
    const term = claim.term === result ? operand : claim.term;
    const other = claim.other === result ? operand : claim.other;
    const { isStrict, isCount, since } = claim;
    return predicateOf({ tag: 'bound', term, other, offset, isStrict, isCount }, since);
  });
}
