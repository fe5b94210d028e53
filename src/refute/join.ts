/** Sets of disjuncts, kept small: what another implies is left out, and the two sides of a test are put together again. */
import { at } from '../ir/collections.ts';
import { ANY } from '../ir/kinds.ts';
import { isTighter } from './bounds.ts';
import type { Mode } from './context.ts';
import { type Disjunct, LOST, type Place } from './formula.ts';
import { type Predicate, predicateOf } from './predicates.ts';
import { kindsOf } from './simplify.ts';

export function implies(strong: Predicate, weak: Predicate): boolean {
  if (strong.question !== weak.question) return false;
  if (strong.tag === 'bound' && weak.tag === 'bound') return isTighter(strong, weak);
  if (strong.tag === 'is' && weak.tag === 'is') return (strong.kinds & ~weak.kinds) === 0;
  return !('holds' in strong) || ('holds' in weak && strong.holds === weak.holds);
}

const isSamePlace = (a: Place, b: Place): boolean => a.pos === b.pos && a.module === b.module;

function isImplied(weak: Predicate, { predicates }: Disjunct): boolean {
  for (const strong of predicates) if (strong === weak || implies(strong, weak)) return true;
  return false;
}

/** Whether whatever becomes of `b` also becomes of `a`, as far as the root or its cause goes. */
function coversHead(a: Disjunct, b: Disjunct): boolean {
  if (a.doubts & ~b.doubts) return false;
  if (a.root || b.root) {
    if (!a.root || a.root.term !== b.root?.term) return false;
    return (b.root.kinds & ~a.root.kinds) === 0 && (b.root.nulls & ~a.root.nulls) === 0;
  }
  if (!a.cause || !b.cause) return a.cause === b.cause;
  return (b.cause.nulls & ~a.cause.nulls) === 0 && (a.doubts === LOST || isSamePlace(a.cause.place, b.cause.place));
}

export function covers(a: Disjunct, b: Disjunct): boolean {
  if (!coversHead(a, b)) return false;
  for (const weak of a.predicates) if (!isImplied(weak, b)) return false;
  return true;
}

/** The one disjunct that means "a or b", where they differ in the answer to a single question. */
function merged(a: Disjunct, b: Disjunct): Disjunct | undefined {
  if (a.predicates.length !== b.predicates.length || !coversHead(a, b) || !coversHead(b, a)) return undefined;
  const [mine, second] = a.predicates.filter((p) => !b.predicates.some((q) => implies(p, q) && implies(q, p)));
  const theirs = mine && !second ? b.predicates.find((q) => mine.question === q.question) : undefined;
  if (!mine || !theirs || mine.tag === 'bound') return undefined;
  const kinds = mine.tag === 'is' && theirs.tag === 'is' ? mine.kinds | theirs.kinds : ANY;
  const either: Predicate[] =
    (kindsOf(mine.term) & ~kinds) === 0 ? [] : [predicateOf({ tag: 'is', term: mine.term, kinds }, mine.since)];
  return a.given(a.predicates.toSpliced(a.predicates.indexOf(mine), 1, ...either));
}

/** Returns whether the set has changed. */
export function addDisjunct(set: Disjunct[], d: Disjunct): boolean {
  for (const other of set) if (covers(other, d)) return false;
  for (let index = 0; index < set.length; index++) {
    const both = merged(at(set, index), d);
    if (!both) continue;
    set.splice(index, 1);
    addDisjunct(set, both);
    return true;
  }
  let kept = 0;
  for (const other of set) if (!covers(d, other)) set[kept++] = other;
  if (kept < set.length) set.length = kept;
  set.push(d);
  return true;
}

/** A smaller set. For a proof, the disjuncts lose what they do not share; a hunt keeps the best ones as they are. */
export function reduced(set: Disjunct[], most: number, mode: Mode): Disjunct[] {
  if (set.length <= most) return set;
  if (mode === 'hunt')
    return set.toSorted((a, b) => a.doubts - b.doubts || a.predicates.length - b.predicates.length).slice(0, most);
  const groups: Disjunct[] = [];
  for (const d of set) {
    const index = groups.findIndex((group) => coversHead(group, d));
    const group = groups[index];
    if (!group) groups.push(d);
    else groups[index] = group.given(group.predicates.filter((weak) => isImplied(weak, d)));
  }
  return groups;
}
