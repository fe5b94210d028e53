/** The simplifier (the paper's Figure 5), with the points-to facts as a further source of contradictions. */
import { nullsWithin } from '../facts/nulls.ts';
import type { Value } from '../facts/value.ts';
import { at } from '../ir/collections.ts';
import { ANY, type Constant, kindOf, type Kinds, PRESENT, REFERENCE, UNDEFINED } from '../ir/kinds.ts';
import { boundTruth, chained, isEmptyYetFilled, isTighter } from './bounds.ts';
import type { Mode } from './context.ts';
import { type Disjunct, inexact, type Root, rootOf } from './formula.ts';
import { implies } from './join.ts';
import {
  type Claim,
  isHypothesis,
  type Predicate,
  predicateOf,
  type Relation,
  type RelationClaim,
} from './predicates.ts';
import { isFromNowhere, mayBeFrom } from './regions.ts';
import type { Term } from './terms.ts';

/** The paper's k1 and k2: how many instructions a predicate outlives, and how many besides the root and hypotheses stay. */
const OLDEST = 1000;
const MOST_PREDICATES: Readonly<Record<Mode, number>> = { narrow: 3, wide: 10, hunt: 10 };
const MOST_HYPOTHESES = 6;

export function assume(d: Disjunct, mode: Mode, ...claims: Claim[]): Disjunct | undefined {
  const predicates = d.predicates.slice();
  for (const claim of claims) predicates.push(predicateOf(claim, d.clock));
  return simplify(d.given(predicates), mode);
}

/** Undefined where the disjunct is false. */
export function simplify(d: Disjunct, mode: Mode): Disjunct | undefined {
  const kept: Predicate[] = [];
  let kinds = d.root?.kinds ?? 0;
  for (const predicate of d.predicates) {
    if (predicate.tag === 'is' && predicate.term === d.root?.term) {
      kinds &= predicate.kinds;
      continue;
    }
    const truth = (predicate.truth ??= truthOf(predicate) ?? 'depends');
    if (truth === false || (truth === 'depends' && !conjoin(kept, predicate))) return undefined;
  }
  const root = d.root && narrowRoot(d.root, kinds);
  if (d.root && !root) return undefined;
  const next = root === d.root && kept.length === d.predicates.length ? d : d.saying(root, kept);
  if (isContradictory(next) || isEmptyYetFilled(next) || (mode !== 'narrow' && isFromNowhere(next))) return undefined;
  const predicates = chained(next);
  return predicates === next.predicates ? pruned(next, mode) : simplify(next.given(predicates), mode);
}

function narrowRoot(root: Root, allowed: Kinds): Root | undefined {
  const { extent } = root.term;
  const kinds = allowed & extent.kinds;
  if (kinds === 0) return undefined;
  const possible = extent.nulls & nullsWithin(kinds);
  const nulls = root.nulls & possible || possible;
  return kinds === root.kinds && nulls === root.nulls ? root : rootOf(root.term, kinds, nulls);
}

/** The kinds that a test may find. A built-in that the tables list may be lacking on another platform, or replaced. */
export function kindsOf(term: Term): Kinds {
  if (term.tag === 'constant') return kindOf(term.value);
  const madeBy = term.tag === 'variable' ? term.fn.defs[term.variable]?.op : undefined;
  if (!term.extent.isBuiltin || madeBy === 'call') return term.extent.kinds;
  return term.tag === 'path' || madeBy === 'load' ? ANY : term.extent.kinds | UNDEFINED;
}

/** Undefined where it depends on the state. */
function truthOf(claim: Claim): boolean | undefined {
  if (claim.tag === 'bound') return boundTruth(claim);
  if (claim.tag === 'finds') return undefined;
  if (claim.tag === 'from') return mayBeFrom(claim.term, claim.region) ? undefined : false;
  if (claim.tag === 'relation') {
    const truth = relationTruth(claim);
    return truth === undefined ? undefined : truth === claim.holds;
  }
  if (claim.tag === 'is') {
    const kinds = kindsOf(claim.term);
    return (kinds & claim.kinds) === 0 ? false : (kinds & ~claim.kinds) === 0 ? true : undefined;
  }
  const { edge, role, term } = claim;
  const selects = (value: Value): boolean =>
    role === 'callee' ? value.fn === edge.callee : edge.receivers?.has(value) === true;
  if (
    term.extent.values.some(selects) &&
    term.extent.values.every((value) => selects(value) || value.sort === 'foreign')
  )
    return true;
  return term.extent.values.some(selects) || term.extent.isForeign ? undefined : false;
}

function relationTruth({ relation, term, other }: RelationClaim): boolean | undefined {
  if (relation === 'instanceof' || relation === 'in') return undefined;
  if (relation === 'identical') return term === other || undefined;
  if (term.tag === 'constant' && other.tag === 'constant') return compare(relation, term.value, other.value);
  if (relation === 'same' && (term === other || isOneObject(term, other))) return true;
  if (relation !== 'same' && relation !== '===') return undefined;
  const common = kindsOf(term) & kindsOf(other);
  const areObjects = (common & ~REFERENCE) === 0;
  // Keys of different kinds may still be one key, as 1 and '1' are.
  if (relation === 'same' && ((kindsOf(term) | kindsOf(other)) & PRESENT & ~REFERENCE) !== 0) return undefined;
  const areDistinct = areObjects && !term.extent.overlaps(other.extent) && !mayBeHandedBack(relation, term, other);
  return common === 0 || areDistinct ? false : undefined;
}

/**
 * The platform has ways to objects that never escape, as `require.main` is to a module. And a built-in that is modelled
 * as making an object may give back the one that it is given, as `Promise.resolve` and `RegExp` do.
 */
function mayBeHandedBack(relation: Relation, term: Term, other: Term): boolean {
  const extents = [term.extent, other.extent];
  if (term.extent.isBuiltin) return true;
  if (relation === '===' && extents.some(({ isForeign, isBuiltin }) => isForeign || isBuiltin)) return true;
  return extents.every(({ values }) => values.some(({ collection }) => collection === 'Promise'));
}

function isOneObject({ extent: a }: Term, { extent: b }: Term): boolean {
  const [only] = a.values;
  return a.values.length === 1 && b.values.length === 1 && only === b.values[0] && only?.isSingle === true;
}

export function compare(relation: Relation, left: Constant, right: Constant): boolean {
  if (relation === 'same') return String(left) === String(right);
  if (relation === '===') return left === right;
  const areStrings = typeof left === 'string' && typeof right === 'string';
  if (relation === '==') {
    const isNullish = (value: Constant): boolean => value === null || value === undefined;
    if (isNullish(left) || isNullish(right)) return isNullish(left) && isNullish(right);
    return areStrings ? left === right : Number(left) === Number(right);
  }
  const [a, b] = areStrings ? [left, right] : [Number(left), Number(right)];
  return relation === '<' ? a < b : a <= b;
}

/** Adds a predicate to a list, or merges it with one that asks the same question. Returns false on a contradiction. */
function conjoin(kept: Predicate[], predicate: Predicate): boolean {
  let index = 0;
  while (index < kept.length && at(kept, index).question !== predicate.question) index++;
  const known = kept[index];
  if (!known) kept.push(predicate);
  else if (known.tag === 'bound' && predicate.tag === 'bound')
    kept[index] = isTighter(known, predicate) ? known : predicate;
  else if (known.tag === 'is' && predicate.tag === 'is') {
    kept[index] = predicateOf({ tag: 'is', term: known.term, kinds: known.kinds & predicate.kinds }, known.since);
    return (known.kinds & predicate.kinds & kindsOf(known.term)) !== 0;
  } else return implies(known, predicate);
  return true;
}

/** The kinds that a disjunct allows a term. */
export function allowedKinds({ root, predicates }: Disjunct, term: Term): Kinds {
  if (root?.term === term) return root.kinds;
  for (const claim of predicates) if (claim.term === term && claim.tag === 'is') return kindsOf(term) & claim.kinds;
  return kindsOf(term);
}

function isContradictory(d: Disjunct): boolean {
  if (d.root && isReadFromNull(d, d.root.term)) return true;
  for (const claim of d.predicates) {
    if (isReadFromNull(d, claim.term)) return true;
    if (claim.tag !== 'relation' || !claim.holds) continue;
    if (claim.relation === '===' && (allowedKinds(d, claim.term) & allowedKinds(d, claim.other)) === 0) return true;
    for (const second of d.predicates)
      if (second.tag === 'relation' && second !== claim && excludes(claim, second)) return true;
  }
  return false;
}

function isReadFromNull(d: Disjunct, term: Term): boolean {
  if (term.tag !== 'path') return false;
  const { base, key } = term;
  if ((allowedKinds(d, base) & PRESENT) === 0) return true;
  return isReadFromNull(d, base) || (typeof key !== 'string' && isReadFromNull(d, key));
}

/** Whether a relation that holds rules out another. */
function excludes(first: RelationClaim, second: RelationClaim): boolean {
  const isOrder = ({ relation }: RelationClaim): boolean => relation === '<' || relation === '<=';
  if (second.relation === 'instanceof' || second.relation === 'in' || isHypothesis(second)) return false;
  if (first.relation === '===' && first.other.tag === 'constant') {
    const left = second.term === first.term ? first.other : second.term;
    const right = second.other === first.term ? first.other : second.other;
    const isDecided = left.tag === 'constant' && right.tag === 'constant';
    return isDecided && compare(second.relation, left.value, right.value) !== second.holds;
  }
  if (!isOrder(first) || !isOrder(second) || !second.holds || first.other !== second.term) return false;
  // Here a < b and b < c.
  const [low, high] = [first.term, second.other];
  const isStrict = first.relation === '<' || second.relation === '<';
  if (low === high) return isStrict;
  const areNumbers =
    low.tag === 'constant' &&
    typeof low.value === 'number' &&
    high.tag === 'constant' &&
    typeof high.value === 'number';
  return areNumbers && !compare(isStrict ? '<' : '<=', low.value, high.value);
}

const shareOf = (claim: Claim): 'hypotheses' | 'tests' =>
  isHypothesis(claim) || claim.tag === 'bound' || claim.tag === 'finds' ? 'hypotheses' : 'tests';

/** Drops predicates by age and by number. A proof drops the oldest; a hunt keeps them, as they are nearest to the crash. */
function pruned(d: Disjunct, mode: Mode): Disjunct {
  const { length } = d.predicates;
  if (length <= Math.min(MOST_PREDICATES[mode], MOST_HYPOTHESES) && d.clock <= OLDEST) return d;
  const room = { tests: MOST_PREDICATES[mode], hypotheses: MOST_HYPOTHESES };
  const hasRoom = (predicate: Predicate): boolean =>
    d.clock - predicate.since <= OLDEST && (predicate.tag === 'from' || room[shareOf(predicate)]-- > 0);
  const kept = mode === 'hunt' ? d.predicates.filter(hasRoom) : d.predicates.toReversed().filter(hasRoom).reverse();
  return kept.length === length ? d : inexact(d.given(kept));
}
