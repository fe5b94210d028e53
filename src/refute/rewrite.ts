/** The two things that every transfer function is made of: putting one term for another, and forgetting a term. */
import type { Nulls } from '../facts/nulls.ts';
import type { Var } from '../ir/instructions.ts';
import { NULLISH } from '../ir/kinds.ts';
import type { Fn } from '../ir/program.ts';
import type { Context } from './context.ts';
import {
  type Claim,
  type Disjunct,
  doubted,
  inexact,
  UNDECIDED,
  UNSURE_CALL,
  involves,
  type Limit,
  type Place,
  type Predicate,
  resolved,
  waive,
} from './formula.ts';
import { simplify } from './simplify.ts';
import type { Term } from './terms.ts';

export const some = (d: Disjunct | undefined): Disjunct[] => (d ? [d] : []);

/** A term with parts replaced; `lost` where that gives no access path, `impossible` where it would be read from null. */
function rewritten(cx: Context, term: Term, replacements: ReadonlyMap<Term, Term>): Term | 'lost' | 'impossible' {
  const replacement = replacements.get(term);
  if (replacement || term.tag !== 'path') return replacement ?? term;
  const base = rewritten(cx, term.base, replacements);
  const key = typeof term.key === 'string' ? undefined : rewritten(cx, term.key, replacements);
  if (typeof base === 'string') return base;
  if (typeof key === 'string') return key;
  if (base.tag === 'constant' && (base.extent.kinds & NULLISH) !== 0) return 'impossible';
  if (base === term.base && (key ?? term.key) === term.key) return term;
  return cx.terms.path(base, key ?? term.key) ?? 'lost';
}

/** Replaces several terms at once. */
export function substituteAll(
  cx: Context,
  d: Disjunct,
  replacements: ReadonlyMap<Term, Term>,
  place: Place,
): Disjunct | undefined {
  const predicates: Predicate[] = [];
  for (const predicate of d.predicates) {
    const term = rewritten(cx, predicate.term, replacements);
    const other = 'other' in predicate ? rewritten(cx, predicate.other, replacements) : term;
    if (term === 'impossible' || other === 'impossible') return undefined;
    if (term === 'lost' || other === 'lost') continue;
    predicates.push('other' in predicate ? { ...predicate, term, other } : { ...predicate, term });
  }
  let next: Disjunct = { ...d, predicates };
  if (predicates.length < d.predicates.length) next = inexact(next);
  if (d.root) {
    const term = rewritten(cx, d.root.term, replacements);
    if (term === 'impossible') return undefined;
    next =
      term === 'lost'
        ? resolved(next, place, { limit: 'recursive-structure' })
        : { ...next, root: { ...d.root, term } };
  }
  return simplify(next, cx.mode);
}

export function substitute(cx: Context, d: Disjunct, from: Term, to: Term, place: Place): Disjunct | undefined {
  return substituteAll(cx, d, new Map([[from, to]]), place);
}

/** Puts a variable for a term. What the forward pass knows of the variable at that point may refute the root at once. */
export function assign(cx: Context, d: Disjunct, from: Term, fn: Fn, value: Var, place: Place): Disjunct | undefined {
  const narrowed = limitRoot(d, from, cx.facts.ofVariable(fn, value));
  return narrowed && substitute(cx, narrowed, from, cx.terms.variable(fn, value), place);
}

export function limitRoot(d: Disjunct, term: Term, to: { kinds: number; nulls: Nulls }): Disjunct | undefined {
  if (d.root?.term !== term) return d;
  const kinds = d.root.kinds & to.kinds;
  return kinds === 0 ? undefined : { ...d, root: { term, kinds, nulls: d.root.nulls & to.nulls || to.nulls } };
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
  return d.root?.term.parts.includes(term) ? resolved(next, loss.place, { limit: loss.limit }) : next;
}

export function dropWhere(d: Disjunct, isDropped: (claim: Claim) => boolean, freeAs?: string): Disjunct {
  const predicates = d.predicates.filter((predicate) => !isDropped(predicate));
  if (predicates.length === d.predicates.length) return d;
  const next = { ...d, predicates };
  // Which function a call goes to is never free: that is where a wrong call graph would show.
  const losesTarget = d.predicates.some((claim) => claim.tag === 'selects' && isDropped(claim));
  if (losesTarget) return doubted(next, UNDECIDED | UNSURE_CALL);
  if (freeAs === undefined) return inexact(next);
  return freeAs === '' ? next : waive(next, freeAs);
}
