/**
 * The formulas of the backward search, after Madhavan and Komondoor, "Null Dereference Verification via
 * Over-approximated Weakest Pre-conditions Analysis".
 *
 * A *disjunct* is a conjunction of *predicates* that must hold at a point for the dereference to crash. Its *root* is the
 * predicate that the dereferenced value is null or undefined. The search rewrites disjuncts against the flow of control;
 * one that becomes false is *refuted*. Dropping a predicate is always sound. When the root goes, the disjunct gets a
 * *cause*: a definite source of null, or the reason for giving up. Its *doubts* say what it has dropped that
 * might have refuted it; without any it is *exact*.
 */
import type { Edge } from '../facts/graph.ts';
import type { Nulls } from '../facts/nulls.ts';
import type { Branch, Instr, InstrOf } from '../ir/instructions.ts';
import type { Kinds } from '../ir/kinds.ts';
import type { Fn, Module } from '../ir/program.ts';
import type { Mode } from './context.ts';
import type { Term } from './terms.ts';

/**
 * `same` is a hypothesis of the search, that two terms are one object or one property's key, and `identical` that they
 * are one key of a map. The others are the language's.
 */
export type Relation = 'same' | 'identical' | '===' | '==' | '<' | '<=' | 'instanceof' | 'in';

/** As numbers, `term` is at most `other + offset`, or with `isStrict` below it. See `bounds.ts`. */
export interface Bound {
  readonly tag: 'bound';
  readonly term: Term;
  readonly other: Term;
  readonly offset: number;
  readonly isStrict: boolean;
  /** `term` is the length of a list. */
  readonly isCount?: boolean;
}

/** The collection `other` has the key `term`, or the pattern `other` matches the text. See `membership.ts`. */
export interface Finds {
  readonly tag: 'finds';
  readonly term: Term;
  readonly other: Term;
  readonly holds: boolean;
}

export type Claim =
  | Bound
  | Finds
  | { readonly tag: 'is'; readonly term: Term; readonly kinds: Kinds }
  | {
      readonly tag: 'relation';
      readonly relation: Relation;
      readonly term: Term;
      readonly other: Term;
      readonly holds: boolean;
    }
  /** The term is a receiver, or the function, with which a call takes this edge. */
  | { readonly tag: 'selects'; readonly term: Term; readonly edge: Edge; readonly role: 'receiver' | 'callee' };

/** `since` is the disjunct's clock when the predicate was added. */
export type Predicate = Claim & { readonly since: number };

export interface Root {
  readonly term: Term;
  readonly kinds: Kinds;
  /** The ways of being null that the points-to analysis allows. They name the culprit, and never refute. */
  readonly nulls: Nulls;
}

export interface Place {
  readonly module: Module;
  readonly pos: number;
}

export type Source =
  | { readonly kind: 'constant'; readonly instr: InstrOf<'const'> }
  | { readonly kind: 'unassigned-variable'; readonly name: string }
  | { readonly kind: 'unassigned-field'; readonly key: string; readonly object: Term }
  | { readonly kind: 'omitted-argument' | 'optional-argument'; readonly fn: Fn; readonly index: number };

/** Where a value came from that is taken on trust, or why the search could not follow it. */
export type Limit =
  | 'argument'
  | 'outside-data'
  | 'dependency'
  | 'object-state'
  | 'callback'
  | 'unknown-call'
  | 'virtual-call'
  | 'library-call'
  | 'accessor'
  | 'suspension'
  | 'exception'
  | 'collection'
  | 'recursive-structure'
  | 'budget';

/** `term` is what the root had become, and `given` what else had to hold there. `during` may have run the code that made it so. */
export type Cause = {
  readonly place: Place;
  readonly nulls: Nulls;
  readonly kinds: Kinds;
  readonly term: Term;
  readonly given: readonly Predicate[];
  readonly during?: Instr;
} & ({ readonly source: Source } | { readonly limit: Limit });

export type Step =
  | { readonly kind: 'cause'; readonly cause: Cause }
  | { readonly kind: 'branch'; readonly fn: Fn; readonly branch: Branch; readonly isTaken: boolean }
  /** `made` is an instruction whose result the null is. */
  | { readonly kind: 'stored' | 'throws' | 'made'; readonly instr: Instr }
  /** `entered` is a call on the way to the source. */
  | { readonly kind: 'returned' | 'passed' | 'called' | 'left' | 'entered'; readonly edge: Edge }
  /** The null is the parameter or the closure's variable at the entry of a function. */
  | { readonly kind: 'received'; readonly fn: Fn; readonly term: Term };

export type Doubts = number;
/** A condition of the path was not decided. */
export const UNDECIDED = 1 << 0;
/** Nothing shows that a call goes to the function that the path takes. */
export const UNSURE_CALL = 1 << 1;
/** The path passes code that might have replaced the null. */
export const BYPASSES = 1 << 2;
/** It is no use for a witness. A search for a proof starts so. */
export const LOST = (1 << 4) - 1;

/** Steps in the order of execution, as a rope. */
export type Trail = Step | readonly [Trail, Trail] | undefined;

export interface Disjunct {
  /** Absent once there is a cause, and inside a callee that has no bearing on it. */
  readonly root: Root | undefined;
  readonly cause: Cause | undefined;
  /** The oldest first. */
  readonly predicates: readonly Predicate[];
  readonly doubts: Doubts;
  /** The tests that it took to be free to go either way. Two of one sort might have been the same test. */
  readonly waived: readonly string[];
  /** How many instructions it has passed. */
  readonly clock: number;
  readonly trail: Trail;
}

export const placeOf = ({ block, pos }: Pick<Instr, 'block' | 'pos'>): Place => ({ module: block.fn.module, pos });

export const startingFrom = (root: Root | undefined, mode: Mode, predicates: readonly Predicate[] = []): Disjunct => ({
  root,
  cause: undefined,
  predicates,
  doubts: mode === 'hunt' ? 0 : LOST,
  waived: [],
  clock: 0,
  trail: undefined,
});

export const doubted = (d: Disjunct, doubts: Doubts): Disjunct =>
  (doubts & ~d.doubts) === 0 ? d : { ...d, doubts: d.doubts | doubts };

export const inexact = (d: Disjunct): Disjunct => doubted(d, UNDECIDED);
export const lost = (d: Disjunct): Disjunct => doubted(d, LOST);

export const noted = (d: Disjunct, step: Step): Disjunct => ({ ...d, trail: [step, d.trail] });

export function waive(d: Disjunct, test: string): Disjunct {
  if (d.doubts & UNDECIDED) return d;
  return d.waived.includes(test) ? inexact(d) : { ...d, waived: [...d.waived, test] };
}

/** Replaces the root by its cause. */
export function resolved(
  d: Disjunct,
  place: Place,
  how: { source: Source } | { limit: Limit },
  nulls?: Nulls,
): Disjunct {
  if (!d.root) return d;
  const cause = {
    ...how,
    place,
    nulls: nulls ?? d.root.nulls,
    kinds: d.root.kinds,
    term: d.root.term,
    given: d.predicates,
  };
  return noted({ ...d, root: undefined, cause }, { kind: 'cause', cause });
}

export const termsOf = (claim: Claim): readonly Term[] => ('other' in claim ? [claim.term, claim.other] : [claim.term]);

export const involves = (claim: Claim, part: Term): boolean =>
  claim.term.parts.includes(part) || ('other' in claim && claim.other.parts.includes(part));

export const mentions = (d: Disjunct, part: Term): boolean =>
  (d.root?.term.parts.includes(part) ?? false) || d.predicates.some((predicate) => involves(predicate, part));

/** Every term in a disjunct, longer ones before the terms inside them. */
export function partsOf(d: Disjunct): Term[] {
  const parts = new Set(d.root?.term.parts);
  for (const predicate of d.predicates)
    for (const term of termsOf(predicate)) for (const part of term.parts) parts.add(part);
  return [...parts].sort((a, b) => b.parts.length - a.parts.length);
}

/** Equal for predicates that ask the same question, whatever their answer. */
function questionOf(claim: Claim): string {
  if (claim.tag === 'is') return `${claim.term.id}`;
  if (claim.tag === 'bound')
    return `${claim.term.id}${claim.isStrict ? '<' : '≤'}${claim.other.id}+${claim.offset}${claim.isCount ?? ''}`;
  if (claim.tag === 'finds') return `${claim.term.id}∈${claim.other.id}`;
  if (claim.tag === 'relation') return `${claim.term.id}${claim.relation}${claim.other.id}`;
  return `${claim.term.id}${claim.role}${claim.edge.callee.id}@${claim.edge.instr.block.fn.id}.${claim.edge.instr.dst}`;
}

export function sameQuestion(a: Claim, b: Claim): boolean {
  if (a.term !== b.term) return false;
  if (a.tag === 'bound') return b.tag === 'bound' && a.other === b.other && a.isCount === b.isCount;
  if (a.tag === 'finds') return b.tag === 'finds' && a.other === b.other;
  if (a.tag === 'relation') return b.tag === 'relation' && a.relation === b.relation && a.other === b.other;
  return a.tag === 'selects' ? b.tag === 'selects' && a.edge === b.edge && a.role === b.role : b.tag === 'is';
}

/** Equal for disjuncts that say the same. */
export function keyOf({ root, predicates, cause, doubts }: Disjunct): string {
  const answers = predicates.map((p) => `${questionOf(p)}:${p.tag === 'is' ? p.kinds : 'holds' in p && p.holds}`);
  const head = root ? `${root.term.id}:${root.kinds}:${root.nulls}` : cause ? `!${cause.nulls}` : '';
  return `${doubts}~${head} ${answers.join(' ')}`;
}

export function stepsOf(trail: Trail): Step[] {
  const steps: Step[] = [];
  const pending = [trail];
  while (pending.length > 0) {
    const next = pending.pop();
    if (next && 'kind' in next) steps.push(next);
    else if (next) pending.push(next[1], next[0]);
  }
  return steps;
}
