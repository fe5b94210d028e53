/** What a formula can say of terms. A *claim* is written as a literal; a *predicate* is the one object that stands for it. */
import type { Edge } from '../facts/graph.ts';
import { ANY, kindOf, type Kinds, NULLISH } from '../ir/kinds.ts';
import type { Region } from './regions.ts';
import { comesBefore, type Term } from './terms.ts';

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

export interface RelationClaim {
  readonly tag: 'relation';
  readonly relation: Relation;
  readonly term: Term;
  readonly other: Term;
  readonly holds: boolean;
}

export type Claim =
  | Bound
  | Finds
  | RelationClaim
  | { readonly tag: 'is'; readonly term: Term; readonly kinds: Kinds }
  /** The term is one of the objects of a region. See `regions.ts`. */
  | { readonly tag: 'from'; readonly term: Term; readonly region: Region }
  /** The term is a receiver, or the function, with which a call takes this edge. */
  | { readonly tag: 'selects'; readonly term: Term; readonly edge: Edge; readonly role: 'receiver' | 'callee' };

export type Predicate = Claim & Interned;

/** Ages are rounded to this many instructions, so that most predicates have the same. */
const EPOCH = 256;

let count = 0;

/** It has the fields of every sort of claim, so that all predicates share one hidden class. */
class Interned {
  readonly id = count++;
  /** Equal for predicates that ask the same question, whatever their answer. */
  question = this.id;
  readonly terms: readonly Term[];
  /** The union of the masks of its terms. */
  readonly mask: number;
  /** What the facts alone say of it, once the simplifier has asked. */
  truth: boolean | 'depends' | undefined;

  /** `since` is the disjunct's clock when the predicate was added. */
  constructor(
    { tag, term, other, kinds, relation, holds, offset, isStrict, isCount, edge, role, region }: AnyClaim,
    readonly since: number,
  ) {
    const self = this as unknown as Record<keyof AnyClaim, unknown>;
    self.tag = tag;
    self.term = term;
    self.other = other;
    self.kinds = kinds;
    self.relation = relation;
    self.holds = holds;
    self.offset = offset;
    self.isStrict = isStrict;
    self.isCount = isCount;
    self.edge = edge;
    self.role = role;
    self.region = region;
    this.terms = other ? [term, other] : [term];
    this.mask = term.mask | (other?.mask ?? 0);
  }
}

type AnyClaim = Pick<Claim, 'tag' | 'term'> &
  Partial<Omit<Bound, 'tag'> & Omit<RelationClaim, 'tag'> & { kinds: Kinds; edge: Edge; role: string; region: Region }>;

export const otherOf = (claim: AnyClaim): Term | undefined => claim.other;

export function termsOf(claim: Claim): readonly Term[] {
  if (claim instanceof Interned) return claim.terms;
  const other = otherOf(claim);
  return other ? [claim.term, other] : [claim.term];
}

export function predicateOf(claim: Claim, clock: number): Predicate {
  const normal: AnyClaim = claim.tag === 'relation' ? normalised(claim) : claim;
  const since = clock - (clock % EPOCH);
  const byOperand = (normal.term.predicates ??= new Map());
  const operand = normal.other ?? normal.edge ?? normal.region;
  let known = byOperand.get(operand);
  if (!known) byOperand.set(operand, (known = []));
  let question: number | undefined;
  for (const predicate of known) {
    if (!asksTheSame(predicate, normal)) continue;
    if (predicate.since === since && answersTheSame(predicate, normal)) return predicate;
    question = predicate.question;
  }
  const made = new Interned(normal, since) as Predicate;
  made.question = question ?? made.id;
  known.push(made);
  return made;
}

/** The same predicate of other terms. */
export function restatedOf(predicate: Predicate, term: Term, other: Term | undefined): Predicate {
  if (predicate.tag === 'is') return predicateOf({ tag: 'is', term, kinds: predicate.kinds }, predicate.since);
  const { tag, relation, holds, offset, isStrict, isCount, edge, role, region }: AnyClaim = predicate;
  const claim = { tag, term, other, relation, holds, offset, isStrict, isCount, edge, role, region };
  return predicateOf(claim as Claim, predicate.since);
}

export const renewed = (predicates: readonly Predicate[], clock: number): Predicate[] =>
  predicates.map((predicate) =>
    predicate.since === clock - (clock % EPOCH) ? predicate : predicateOf(predicate, clock),
  );

const asksTheSame = (a: AnyClaim, b: AnyClaim): boolean =>
  a.tag === b.tag && a.relation === b.relation && a.isCount === b.isCount && a.role === b.role;

const answersTheSame = (a: AnyClaim, b: AnyClaim): boolean =>
  a.kinds === b.kinds && a.holds === b.holds && a.offset === b.offset && a.isStrict === b.isStrict;

function normalised(claim: RelationClaim): Claim {
  const { relation, term, other, holds } = claim;
  const isSymmetric = relation === 'same' || relation === 'identical' || relation === '===' || relation === '==';
  // A constant stands on the right.
  if (isSymmetric && other.tag !== 'constant' && (term.tag === 'constant' || comesBefore(term, other)))
    return normalised({ tag: 'relation', relation, term: other, other: term, holds });
  if (other.tag !== 'constant' || term.tag === 'constant' || (relation !== '===' && relation !== '==')) return claim;
  const kinds = kindOf(other.value);
  if ((kinds & NULLISH) === 0) return claim;
  const equal = relation === '==' ? NULLISH : kinds;
  return { tag: 'is', term, kinds: holds ? equal : ANY & ~equal };
}

export const isHypothesis = (claim: Claim): boolean =>
  claim.tag === 'relation' && (claim.relation === 'same' || claim.relation === 'identical');
