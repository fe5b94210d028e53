/**
 * Whether what a witness still demands at the entry of a function is something that its callers can well supply.
 * This decides between `likely` and `unproven`, and has no part in proofs.
 */
import { ANY, type Constant, kindOf, NULLISH } from '../ir/kinds.ts';
import { type Fn, type Param, THIS } from '../ir/program.ts';
import { type Disjunct, type Doubts, LOST, UNDECIDED, UNSURE_CALL } from './formula.ts';
import { type Claim, isHypothesis, type RelationClaim, termsOf } from './predicates.ts';
import { allowedKinds, compare } from './simplify.ts';
import type { Term } from './terms.ts';

export function doubtsAtEntry(d: Disjunct, fn: Fn): Doubts {
  const isSelf = ({ term }: Claim): boolean => term.tag === 'variable' && term.variable === THIS;
  const isUnsure = d.predicates.some(
    (claim) => claim.tag === 'selects' && !(claim.role === 'receiver' && isSelf(claim)),
  );
  const claims = d.predicates.filter(
    (claim) =>
      claim.tag !== 'selects' &&
      claim.tag !== 'finds' &&
      claim.tag !== 'bound' &&
      !(isHypothesis(claim) && claim.tag === 'relation' && !claim.holds),
  );
  if (claims.some(isHypothesis)) return LOST;
  const terms = [...new Set(claims.flatMap(termsOf))].filter(({ tag }) => tag !== 'constant');
  if (!terms.every((term) => hasValue(d, term, paramOf(term, fn)))) return LOST;
  // Two facts about the project's own state may be ruled out by an invariant that ties them together.
  const own = [...terms, ...(d.cause && 'limit' in d.cause && isState(d.cause.term) ? [d.cause.term] : [])].filter(
    (term) => !isChosenOutside(term),
  );
  return (own.length <= 1 && own.every(isState) ? 0 : UNDECIDED) | (isUnsure ? UNSURE_CALL : 0);
}

const isState = (term: Term): boolean => term.tag === 'path' || (term.tag === 'cell' && term.cell.writes.length > 1);

function isChosenOutside(term: Term): boolean {
  if (term.tag === 'path') return isChosenOutside(term.base) && term.extent.isForeign;
  return term.extent.isForeign && term.tag !== 'global';
}

const paramOf = (term: Term, fn: Fn): Param | undefined =>
  term.tag === 'variable' ? fn.params[term.variable - 1] : undefined;

/** Whether some ordinary value, of the declared type if there is one, meets all that is said of a term. */
function hasValue(d: Disjunct, term: Term, param: Param | undefined): boolean {
  const kinds = allowedKinds(d, term) & (param?.kinds ?? ANY);
  const comparisons = d.predicates
    .filter((claim) => claim.tag === 'relation')
    .filter(
      (claim) =>
        claim.relation !== 'in' &&
        claim.relation !== 'instanceof' &&
        !isHypothesis(claim) &&
        termsOf(claim).includes(term),
    );
  if (contradictsOrder(comparisons)) return false;
  const withConstants = comparisons.filter((claim) => termsOf(claim).some(({ tag }) => tag === 'constant'));
  if (withConstants.length === 0 && !param?.literals) return kinds !== 0;
  const isCount = term.tag === 'path' && (term.key === 'length' || term.key === 'size');
  const candidates =
    param?.literals ??
    candidatesFor(withConstants).filter((value) => !isCount || (typeof value === 'number' && value >= 0));
  const isOrdered = withConstants.some(({ relation }) => relation === '<' || relation === '<=');
  return (
    (!param?.literals &&
      !isCount &&
      !isOrdered &&
      withConstants.every(({ holds }) => !holds) &&
      (kinds & ~NULLISH) !== 0) ||
    candidates.some(
      (value) => (kindOf(value) & kinds) !== 0 && withConstants.every((claim) => isMetBy(claim, term, value)),
    )
  );
}

function candidatesFor(claims: readonly RelationClaim[]): Constant[] {
  const constants = claims.flatMap(termsOf).flatMap((term) => (term.tag === 'constant' ? [term.value] : []));
  return [
    0,
    1,
    ...constants.flatMap((value): Constant[] => (typeof value === 'number' ? [value, value - 1, value + 1] : [value])),
  ];
}

function isMetBy(claim: RelationClaim, term: Term, value: Constant): boolean {
  const [left, right] = termsOf(claim).map((side) => (side !== term && side.tag === 'constant' ? side.value : value));
  return compare(claim.relation, left, right) === claim.holds;
}

/** Only NaN is neither below a number nor at or above it. */
function contradictsOrder(claims: readonly RelationClaim[]): boolean {
  return claims.some(
    (a) =>
      a.relation === '<' &&
      !a.holds &&
      claims.some((b) => b.relation === '<=' && !b.holds && b.term === a.other && b.other === a.term),
  );
}
