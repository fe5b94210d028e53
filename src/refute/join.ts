/** Sets of disjuncts, kept small: what another implies is left out, and the two sides of a test are put together again. */
import { ANY } from '../ir/kinds.ts';
import { isTighter } from './bounds.ts';
import type { Mode } from './context.ts';
import { type Claim, type Disjunct, LOST, type Predicate, sameQuestion } from './formula.ts';
import { kindsOf } from './simplify.ts';

function implies(strong: Claim, weak: Claim): boolean {
  if (!sameQuestion(strong, weak)) return false;
  if (strong.tag === 'bound' && weak.tag === 'bound') return isTighter(strong, weak);
  if (strong.tag === 'is' && weak.tag === 'is') return (strong.kinds & ~weak.kinds) === 0;
  return !('holds' in strong) || ('holds' in weak && strong.holds === weak.holds);
}

/** Whether whatever becomes of `b` also becomes of `a`, as far as the root or its cause goes. */
function coversHead(a: Disjunct, b: Disjunct): boolean {
  if (a.doubts & ~b.doubts) return false;
  if (a.root || b.root) {
    if (!a.root || a.root.term !== b.root?.term) return false;
    return (b.root.kinds & ~a.root.kinds) === 0 && (b.root.nulls & ~a.root.nulls) === 0;
  }
  if (!a.cause || !b.cause) return a.cause === b.cause;
  return (b.cause.nulls & ~a.cause.nulls) === 0 && (a.doubts === LOST || a.cause.place.pos === b.cause.place.pos);
}

export function covers(a: Disjunct, b: Disjunct): boolean {
  return coversHead(a, b) && a.predicates.every((weak) => b.predicates.some((strong) => implies(strong, weak)));
}

/** The one disjunct that means "a or b", where they differ in the answer to a single question. */
function merged(a: Disjunct, b: Disjunct): Disjunct | undefined {
  if (a.predicates.length !== b.predicates.length || !coversHead(a, b) || !coversHead(b, a)) return undefined;
  const [mine, second] = a.predicates.filter((p) => !b.predicates.some((q) => implies(p, q) && implies(q, p)));
  const theirs = mine && !second ? b.predicates.find((q) => sameQuestion(mine, q)) : undefined;
  if (!mine || !theirs || mine.tag === 'bound') return undefined;
  const kinds = mine.tag === 'is' && theirs.tag === 'is' ? mine.kinds | theirs.kinds : ANY;
  const either: Predicate[] =
    (kindsOf(mine.term) & ~kinds) === 0 ? [] : [{ tag: 'is', term: mine.term, kinds, since: mine.since }];
  return { ...a, predicates: a.predicates.flatMap((p) => (p === mine ? either : [p])) };
}

/** Returns whether the set has changed. */
export function addDisjunct(set: Disjunct[], d: Disjunct): boolean {
  if (set.some((other) => covers(other, d))) return false;
  for (const [index, other] of set.entries()) {
    const both = merged(other, d);
    if (!both) continue;
    set.splice(index, 1);
    addDisjunct(set, both);
    return true;
  }
  const kept = set.filter((other) => !covers(d, other));
  set.splice(0, set.length, ...kept, d);
  return true;
}

/** A smaller set. For a proof, the disjuncts lose what they do not share; a hunt keeps the best ones as they are. */
export function reduced(set: readonly Disjunct[], most: number, mode: Mode): Disjunct[] {
  if (set.length <= most) return [...set];
  if (mode === 'hunt')
    return set.toSorted((a, b) => a.doubts - b.doubts || a.predicates.length - b.predicates.length).slice(0, most);
  const groups: Disjunct[] = [];
  for (const d of set) {
    const index = groups.findIndex((group) => coversHead(group, d));
    const group = groups[index];
    if (!group) groups.push(d);
    else
      groups[index] = {
        ...group,
        predicates: group.predicates.filter((weak) => d.predicates.some((strong) => implies(strong, weak))),
      };
  }
  return groups;
}
