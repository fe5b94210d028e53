/** The two things that every transfer function is made of: putting one term for another, and forgetting a term. */
import type { Nulls } from '../facts/nulls.ts';
import type { Var } from '../ir/instructions.ts';
import { NULLISH } from '../ir/kinds.ts';
import type { Fn } from '../ir/program.ts';
import type { Context } from './context.ts';
import {
  contains,
  rootOf,
  type Disjunct,
  doubted,
  inexact,
  UNDECIDED,
  UNSURE_CALL,
  involves,
  type Limit,
  lost,
  type Place,
  resolved,
  waive,
} from './formula.ts';
import { otherOf, type Predicate, restatedOf } from './predicates.ts';
import { simplify } from './simplify.ts';
import type { Term } from './terms.ts';

export const some = (d: Disjunct | undefined): Disjunct[] => (d ? [d] : []);

/** What is left of disjuncts after a step that may refute each. */
export function surviving<T>(items: readonly T[], step: (item: T) => Disjunct | undefined): Disjunct[] {
  const left: Disjunct[] = [];
  for (const item of items) {
    const next = step(item);
    if (next) left.push(next);
  }
  return left;
}

/** What a term is to be replaced by, if anything. */
type Replace = (term: Term) => Term | undefined;

/** A term with parts replaced; `lost` where that gives no access path, `impossible` where it would be read from null. */
function rewritten(cx: Context, term: Term, replace: Replace): Term | 'lost' | 'impossible' {
  const replacement = replace(term);
  if (replacement || term.tag !== 'path') return replacement ?? term;
  const base = rewritten(cx, term.base, replace);
  const key = typeof term.key === 'string' ? undefined : rewritten(cx, term.key, replace);
  if (typeof base === 'string') return base;
  if (typeof key === 'string') return key;
  if (base.tag === 'constant' && (base.extent.kinds & NULLISH) !== 0) return 'impossible';
  if (base === term.base && (key ?? term.key) === term.key) return term;
  return cx.terms.path(base, key ?? term.key) ?? 'lost';
}

function rewrite(cx: Context, d: Disjunct, replace: Replace, place: Place): Disjunct | undefined {
  const predicates: Predicate[] = [];
  let isFarFetched = false;
  for (const predicate of d.predicates) {
    const second = otherOf(predicate);
    const term = rewritten(cx, predicate.term, replace);
    const other = second && rewritten(cx, second, replace);
    if (term === 'impossible' || other === 'impossible') return undefined;
    if (term === 'lost' || other === 'lost') continue;
    const restated = term === predicate.term && other === second ? predicate : restatedOf(predicate, term, other);
    isFarFetched ||= cx.mode === 'hunt' && needsOutsideNull(predicate, restated);
    predicates.push(restated);
  }
  const { root } = d;
  const term = root && rewritten(cx, root.term, replace);
  if (term === 'impossible') return undefined;
  const isMoved = root && term && term !== 'lost' && term !== root.term;
  const next = d.saying(isMoved ? rootOf(term, root.kinds, root.nulls) : root, predicates);
  const marked = isFarFetched ? lost(next) : predicates.length < d.predicates.length ? inexact(next) : next;
  return simplify(term === 'lost' ? resolved(marked, place, { limit: 'recursive-structure' }) : marked, cx.mode);
}

/** `list?.length === other.length` holds of a missing list only if outside code gives a second null. */
const needsOutsideNull = (before: Predicate, after: Predicate): boolean =>
  before.tag === 'relation' && before.holds && after.tag === 'is' && after.term.extent.isForeign;

/** Replaces several terms at once. */
export function substituteAll(
  cx: Context,
  d: Disjunct,
  replacements: ReadonlyMap<Term, Term>,
  place: Place,
): Disjunct | undefined {
  return rewrite(cx, d, (term) => replacements.get(term), place);
}

export function substitute(cx: Context, d: Disjunct, from: Term, to: Term, place: Place): Disjunct | undefined {
  return rewrite(cx, d, (term) => (term === from ? to : undefined), place);
}

/** Puts a variable for a term. What the forward pass knows of the variable at that point may refute the root at once. */
export function assign(cx: Context, d: Disjunct, from: Term, fn: Fn, value: Var, place: Place): Disjunct | undefined {
  const narrowed = limitRoot(d, from, cx.facts.ofVariable(fn, value));
  return narrowed && substitute(cx, narrowed, from, cx.terms.variable(fn, value), place);
}

export function limitRoot(d: Disjunct, term: Term, to: { kinds: number; nulls: Nulls }): Disjunct | undefined {
  if (d.root?.term !== term) return d;
  const kinds = d.root.kinds & to.kinds;
  return kinds === 0 ? undefined : d.saying(rootOf(term, kinds, d.root.nulls & to.nulls || to.nulls));
}

export interface Loss {
  readonly place: Place;
  readonly limit: Limit;
  /** Names the test, where predicates on the term are free to be true. Without it the disjunct becomes inexact. */
  readonly freeAs?: string;
}

/** Drops all that is said of a term. */
export function forget(d: Disjunct, term: Term, loss: Loss): Disjunct {
  const next = dropWhere(d, (claim) => involves(claim, term), loss.freeAs);
  return d.root && contains(d.root.term, term) ? resolved(next, loss.place, { limit: loss.limit }) : next;
}

export function dropWhere(d: Disjunct, isDropped: (claim: Predicate) => boolean, freeAs?: string): Disjunct {
  if (!d.predicates.some(isDropped)) return d;
  const next = d.given(d.predicates.filter((predicate) => !isDropped(predicate)));
  // Which function a call goes to is never free: that is where a wrong call graph would show.
  const losesTarget = d.predicates.some((claim) => claim.tag === 'selects' && isDropped(claim));
  if (losesTarget) return doubted(next, UNDECIDED | UNSURE_CALL);
  if (freeAs === undefined) return inexact(next);
  return freeAs === '' ? next : waive(next, freeAs);
}
