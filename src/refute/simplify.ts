/** The simplifier (the paper's Figure 5), with the points-to facts as a further source of contradictions. */
import { nullsWithin } from '../facts/nulls.ts';
import type { Value } from '../facts/value.ts';
import { ANY, type Constant, kindOf, type Kinds, NULLISH, PRESENT, REFERENCE, UNDEFINED } from '../ir/kinds.ts';
import { boundTruth, chained, isEmptyYetFilled, isTighter } from './bounds.ts';
import type { Mode } from './context.ts';
import {
  type Claim,
  type Disjunct,
  inexact,
  type Predicate,
  type Relation,
  type Root,
  sameQuestion,
} from './formula.ts';
import type { Term } from './terms.ts';

/** The paper's k1 and k2: how many instructions a predicate outlives, and how many besides the root and hypotheses stay. */
const OLDEST = 1000;
const MOST_PREDICATES: Readonly<Record<Mode, number>> = { narrow: 3, wide: 10, hunt: 10 };
const MOST_HYPOTHESES = 6;

export type RelationClaim = Extract<Claim, { tag: 'relation' }>;

export function assume(d: Disjunct, mode: Mode, ...claims: Claim[]): Disjunct | undefined {
  const added = claims.map((claim) => ({ ...claim, since: d.clock }));
  return simplify({ ...d, predicates: [...d.predicates, ...added] }, mode);
}

/** Undefined where the disjunct is false. */
export function simplify(d: Disjunct, mode: Mode): Disjunct | undefined {
  const kept: Predicate[] = [];
  let { root } = d;
  for (const predicate of d.predicates.flatMap(withConsequences)) {
    if (predicate.tag === 'is' && predicate.term === root?.term) {
      root = { ...root, kinds: root.kinds & predicate.kinds };
      continue;
    }
    const truth = truthOf(predicate);
    if (truth === false || (truth === undefined && !conjoin(kept, predicate))) return undefined;
  }
  if (root && !(root = narrowRoot(root))) return undefined;
  const next = { ...d, root, predicates: kept };
  if (isContradictory(next) || isEmptyYetFilled(next)) return undefined;
  const predicates = chained(next);
  return predicates === kept ? pruned(next, mode) : simplify({ ...next, predicates }, mode);
}

function withConsequences(predicate: Predicate): Predicate[] {
  if (predicate.tag !== 'relation') return [predicate];
  const { relation, term, other, holds, since } = predicate;
  const isSymmetric = relation === 'same' || relation === 'identical' || relation === '===' || relation === '==';
  // A constant stands on the right, and otherwise the older term does.
  if (isSymmetric && other.tag !== 'constant' && (term.tag === 'constant' || term.id < other.id)) {
    return withConsequences({ ...predicate, term: other, other: term });
  }
  if (other.tag !== 'constant' || term.tag === 'constant' || (relation !== '===' && relation !== '=='))
    return [predicate];
  const kinds = kindOf(other.value);
  if (kinds & NULLISH) {
    const equal = relation === '==' ? NULLISH : kinds;
    return [{ tag: 'is', term, kinds: holds ? equal : ANY & ~equal, since }];
  }
  return [predicate];
}

function narrowRoot(root: Root): Root | undefined {
  const { extent } = root.term;
  const kinds = root.kinds & extent.kinds;
  if (kinds === 0) return undefined;
  const possible = extent.nulls & nullsWithin(kinds);
  return { term: root.term, kinds, nulls: root.nulls & possible || possible };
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
  const index = kept.findIndex((other) => sameQuestion(other, predicate));
  const known = kept[index];
  if (!known) kept.push(predicate);
  else if ('holds' in known && 'holds' in predicate) return known.holds === predicate.holds;
  else if (known.tag === 'bound' && predicate.tag === 'bound')
    kept[index] = isTighter(known, predicate) ? known : predicate;
  else if (known.tag === 'is' && predicate.tag === 'is') {
    kept[index] = { ...known, kinds: known.kinds & predicate.kinds };
    return (known.kinds & predicate.kinds & kindsOf(known.term)) !== 0;
  }
  return true;
}

/** The kinds that a disjunct allows a term. */
export function allowedKinds({ root, predicates }: Disjunct, term: Term): Kinds {
  if (root?.term === term) return root.kinds;
  const claim = predicates.find((predicate) => predicate.tag === 'is' && predicate.term === term);
  return kindsOf(term) & (claim?.tag === 'is' ? claim.kinds : ANY);
}

function isContradictory(d: Disjunct): boolean {
  const relations = d.predicates.filter((predicate) => predicate.tag === 'relation');
  const isReadFromNull = (term: Term): boolean =>
    term.parts.some((part) => part.tag === 'path' && (allowedKinds(d, part.base) & PRESENT) === 0);
  if (d.predicates.some(({ term }) => isReadFromNull(term)) || (d.root && isReadFromNull(d.root.term))) return true;
  return relations.some((claim) => {
    if (!claim.holds) return false;
    if (claim.relation === '===' && (allowedKinds(d, claim.term) & allowedKinds(d, claim.other)) === 0) return true;
    return relations.some((second) => second !== claim && excludes(claim, second));
  });
}

/** Whether a relation that holds rules out another. */
function excludes(first: RelationClaim, second: RelationClaim): boolean {
  const isOrder = ({ relation }: RelationClaim): boolean => relation === '<' || relation === '<=';
  if (second.relation === 'instanceof' || second.relation === 'in' || isHypothesis(second)) return false;
  if (first.relation === '===' && first.other.tag === 'constant') {
    const [left, right] = [second.term, second.other].map((term) => (term === first.term ? first.other : term));
    const isDecided = left?.tag === 'constant' && right?.tag === 'constant';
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

export const isHypothesis = (claim: Claim): boolean =>
  claim.tag === 'relation' && (claim.relation === 'same' || claim.relation === 'identical');

/** Drops predicates by age and by number. A proof drops the oldest; a hunt keeps them, as they are nearest to the crash. */
function pruned(d: Disjunct, mode: Mode): Disjunct {
  const room = { tests: MOST_PREDICATES[mode], hypotheses: MOST_HYPOTHESES };
  const hasRoom = (predicate: Predicate): boolean =>
    d.clock - predicate.since <= OLDEST &&
    room[isHypothesis(predicate) || predicate.tag === 'bound' || predicate.tag === 'finds' ? 'hypotheses' : 'tests']-- >
      0;
  const kept = mode === 'hunt' ? d.predicates.filter(hasRoom) : d.predicates.toReversed().filter(hasRoom).reverse();
  return kept.length === d.predicates.length ? d : inexact({ ...d, predicates: kept });
}
