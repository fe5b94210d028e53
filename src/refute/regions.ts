/**
 * Instance constraints, after Blackshear, Chang and Sridharan, "Thresher: Precise Refutations for Heap Reachability".
 *
 * A *region* is a set of abstract objects, and `term from region` says that a term is one of their instances. The term stays
 * symbolic, so stores update it strongly, and no case is split for each object that it may be. Other predicates imply a
 * region too: the target that a method call takes, and the value of a tag such as `node.kind`. All that a disjunct says of
 * one term must hold of one of its objects.
 */
import type { Extent } from '../facts/extent.ts';
import type { Value } from '../facts/value.ts';
import type { Instr } from '../ir/instructions.ts';
import type { Kinds } from '../ir/kinds.ts';
import type { Disjunct } from './formula.ts';
import type { Claim, RelationClaim } from './predicates.ts';
import type { Term } from './terms.ts';

export interface Region {
  has(object: Value): boolean;
  /** Outside code may have one of its objects, and hand it back as a foreign value. */
  readonly hasEscaped: boolean;
  /** Tells the `new` sites of one constructor apart, which share an abstract object. */
  excludes?(allocation: Instr): boolean;
}

/** With more objects than this, trying each costs more than it proves. */
const MOST_ALTERNATIVES = 16;

export function regionOf(objects: readonly Value[]): Region {
  const members = new Set(objects);
  return {
    has: (object) => members.has(object),
    hasEscaped: objects.some(({ isEscaped, isBlurred, sort }) => isEscaped || isBlurred || sort !== 'object'),
  };
}

export function mayBeFrom(term: Term, region: Region): boolean {
  const def = term.tag === 'variable' ? term.fn.defs[term.variable] : undefined;
  if (def && def.op !== 'phi' && region.excludes?.(def)) return false;
  return (term.extent.isForeign && region.hasEscaped) || term.extent.values.some((object) => region.has(object));
}

/** Whether the regions of some term have no object in common. */
export function isFromNowhere(d: Disjunct): boolean {
  for (const claim of d.predicates) {
    const subject = subjectOf(claim);
    if (subject && isChoice(subject.extent) && !subject.extent.alternatives.some((only) => fits(d, subject, only)))
      return true;
  }
  return false;
}

function subjectOf(claim: Claim): Term | undefined {
  const { term } = claim;
  if (claim.tag === 'from' || (claim.tag === 'selects' && claim.role === 'receiver')) return term;
  return term.tag === 'path' && (claim.tag === 'is' || isTagTest(claim)) ? term.base : undefined;
}

const isTagTest = (claim: Claim): boolean =>
  claim.tag === 'relation' && claim.relation === '===' && claim.other.tag === 'constant';

const isChoice = ({ values }: Extent): boolean =>
  values.length > 1 && values.length <= MOST_ALTERNATIVES && values.every(({ sort }) => sort === 'object');

function fits({ root, predicates }: Disjunct, subject: Term, only: Extent): boolean {
  const fieldOf = (term: Term): Extent | undefined =>
    term.tag === 'path' && term.base === subject && typeof term.key === 'string' ? only.property(term.key) : undefined;
  if (root && !mayBeOf(fieldOf(root.term), root.kinds)) return false;
  return predicates.every((claim) => {
    if (claim.tag === 'is') return mayBeOf(fieldOf(claim.term), claim.kinds);

    if (claim.tag === 'relation')
      return claim.relation !== '===' || (mayPass(fieldOf(claim.term), claim) && mayCompare(only, subject, claim));
    if (claim.term !== subject) return true;
    if (claim.tag === 'from') return only.values.some((object) => claim.region.has(object));
    if (claim.tag !== 'selects' || claim.role !== 'receiver') return true;
    return only.values.some((object) => claim.edge.receivers?.has(object));
  });
}

/** As in `list !== EMPTY`, where there is one such object. */
function mayCompare({ values: [object] }: Extent, subject: Term, { term, other, holds }: RelationClaim): boolean {
  const side = term === subject ? other : other === subject ? term : undefined;
  if (holds || !side || !object?.isSingle) return true;
  return (
    side.extent.nulls !== 0 || side.extent.values.some((value) => value !== object) || side.extent.values.length === 0
  );
}

/** A built-in may be lacking on another platform. */
const mayBeOf = (field: Extent | undefined, kinds: Kinds): boolean =>
  !field || field.isBuiltin || (field.kinds & kinds) !== 0;

function mayPass(field: Extent | undefined, { other, holds }: RelationClaim): boolean {
  if (!field || other.tag !== 'constant' || typeof other.value !== 'string') return true;
  if (!holds && field.nulls !== 0) return true;
  return field.values.some(({ text }) => text === undefined || (text === other.value) === holds);
}
