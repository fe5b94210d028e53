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
import { at, NONE } from '../ir/collections.ts';
import type { Branch, Instr, InstrOf } from '../ir/instructions.ts';
import type { Kinds } from '../ir/kinds.ts';
import type { Fn, Module } from '../ir/program.ts';
import type { Mode } from './context.ts';
import type { Predicate } from './predicates.ts';
import type { Term } from './terms.ts';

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
} & Why;

type Why = { readonly source: Source } | { readonly limit: Limit };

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

/** It never changes. The methods stand in for spreads, each of which would give it another hidden class. */
export class Disjunct {
  private knownParts: readonly Term[] | undefined;

  constructor(
    /** Absent once there is a cause, and inside a callee that has no bearing on it. */
    readonly root: Root | undefined,
    readonly cause: Cause | undefined,
    /** The oldest first. */
    readonly predicates: readonly Predicate[],
    readonly doubts: Doubts,
    /** The tests that it took to be free to go either way. Two of one sort might have been the same test. */
    readonly waived: readonly string[],
    /** How many instructions it has passed. */
    readonly clock: number,
    readonly trail: Trail,
  ) {}

  /** Every term in it, longer ones before the terms inside them. */
  get parts(): readonly Term[] {
    return (this.knownParts ??= findParts(this));
  }

  /** With another root, and other predicates. */
  saying(root: Root | undefined, predicates = this.predicates): Disjunct {
    return new Disjunct(root, this.cause, predicates, this.doubts, this.waived, this.clock, this.trail);
  }

  given(predicates: readonly Predicate[]): Disjunct {
    return this.saying(this.root, predicates);
  }

  headed(root: Root | undefined, cause: Cause | undefined, trail: Trail): Disjunct {
    return new Disjunct(root, cause, this.predicates, this.doubts, this.waived, this.clock, trail);
  }

  /** What it says stays the same. */
  marked(doubts: Doubts, waived: readonly string[], clock: number, trail: Trail): Disjunct {
    const next = new Disjunct(this.root, this.cause, this.predicates, doubts, waived, clock, trail);
    next.knownParts = this.knownParts;
    return next;
  }
}

export const placeOf = ({ block, pos }: Pick<Instr, 'block' | 'pos'>): Place => ({ module: block.fn.module, pos });

export const rootOf = (term: Term, kinds: Kinds, nulls: Nulls): Root => ({ term, kinds, nulls });

export const startingFrom = (root: Root | undefined, mode: Mode, predicates: readonly Predicate[] = NONE): Disjunct =>
  new Disjunct(root, undefined, predicates, mode === 'hunt' ? 0 : LOST, NONE, 0, undefined);

export const doubted = (d: Disjunct, doubts: Doubts): Disjunct =>
  (doubts & ~d.doubts) === 0 ? d : d.marked(d.doubts | doubts, d.waived, d.clock, d.trail);

export const aged = (d: Disjunct, by: number): Disjunct =>
  by === 0 ? d : d.marked(d.doubts, d.waived, d.clock + by, d.trail);

export const inexact = (d: Disjunct): Disjunct => doubted(d, UNDECIDED);
export const lost = (d: Disjunct): Disjunct => doubted(d, LOST);

export const noted = (d: Disjunct, step: Step): Disjunct => d.marked(d.doubts, d.waived, d.clock, [step, d.trail]);

export function waive(d: Disjunct, test: string): Disjunct {
  if (d.doubts & UNDECIDED) return d;
  return d.waived.includes(test) ? inexact(d) : d.marked(d.doubts, [...d.waived, test], d.clock, d.trail);
}

/** Replaces the root by its cause. */
export function resolved(d: Disjunct, place: Place, why: Why, nulls?: Nulls): Disjunct {
  if (!d.root) return d;
  const { term, kinds } = d.root;
  const cause = causeOf(why, place, rootOf(term, kinds, nulls ?? d.root.nulls), d.predicates, undefined);
  return d.headed(undefined, cause, [{ kind: 'cause', cause }, d.trail]);
}

export function causeOf(
  why: Why,
  place: Place,
  { term, kinds, nulls }: Root,
  given: readonly Predicate[],
  during: Instr | undefined,
): Cause {
  return 'source' in why
    ? { place, nulls, kinds, term, given, during, source: why.source }
    : { place, nulls, kinds, term, given, during, limit: why.limit };
}

export const contains = (term: Term, part: Term): boolean =>
  term === part || ((part.mask & ~term.mask) === 0 && term.parts.includes(part));

export function involves({ mask, terms }: Predicate, part: Term): boolean {
  if (part.mask & ~mask) return false;
  for (const term of terms) if (contains(term, part)) return true;
  return false;
}

export function mentions({ root, predicates }: Disjunct, part: Term): boolean {
  if (root && contains(root.term, part)) return true;
  for (const predicate of predicates) if (involves(predicate, part)) return true;
  return false;
}

function findParts({ root, predicates }: Disjunct): Term[] {
  const parts: Term[] = [];
  if (root) addParts(parts, root.term);
  for (const { terms } of predicates) for (const term of terms) addParts(parts, term);
  return parts;
}

function addParts(sorted: Term[], term: Term): void {
  for (const part of term.parts) {
    if (sorted.includes(part)) continue;
    let index = sorted.length;
    for (; index > 0 && at(sorted, index - 1).parts.length < part.parts.length; index--)
      sorted[index] = at(sorted, index - 1);
    sorted[index] = part;
  }
}

/** Equal for disjuncts that say the same. */
export function keyOf({ root, predicates, cause, doubts }: Disjunct): string {
  const why = cause && ('source' in cause ? '!' : cause.limit);
  let key = root ? `${doubts}~${root.term.id}:${root.kinds}:${root.nulls}` : `${doubts}~${why}${cause?.nulls}`;
  for (const { id } of predicates) key += ` ${id}`;
  return key;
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
