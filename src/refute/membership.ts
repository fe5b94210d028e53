/**
 * Searches that succeed or fail alike when they are repeated: a key in a map or set, and a pattern in a text.
 *
 * `get` and `exec` give their "nothing" only where a `finds` predicate is false. `has` and `test` tell which it is, and
 * `set` and `add` make it true.
 */
import type { Extent } from '../facts/extent.ts';
import { kindsOfNulls, LIBRARY_NULL, LIBRARY_UNDEFINED, type Nulls, nullsWithin } from '../facts/nulls.ts';
import { ANY_KEY, REMOVAL } from '../facts/value.ts';
import { INDEX, type Instr, type InstrOf } from '../ir/instructions.ts';
import { FALSY, type Kinds, NULL, TRUTHY, UNDEFINED } from '../ir/kinds.ts';
import { type Pattern, readPattern } from '../models/patterns.ts';
import type { Context } from './context.ts';
import { type Disjunct, rootOf } from './formula.ts';
import type { Claim, Finds } from './predicates.ts';
import { familyOf, mayEnd } from './jumping/liveness.ts';
import { some } from './rewrite.ts';
import { allowedKinds, assume } from './simplify.ts';
import type { Term } from './terms.ts';

type Call = InstrOf<'call'>;

interface Search {
  readonly sought: Term;
  readonly within: Term;
  /** The results that mean "not found"; and whether only that gives them. */
  readonly nothing: Kinds;
  readonly isDecisive: boolean;
  /** Its own null, and those that it may find. */
  readonly absent: Nulls;
  readonly stored: Nulls;
}

const KEYED = /^(?:Weak)?(?:Map|Set)\.prototype\.(\w+)$/;
const MATCHING = /^(?:(?:RegExp|String)\.prototype\.|a method named )(test|exec|match)$/;

/** The name that all targets of a call have, if they are built-in methods of its receiver. */
function methodOf({ facts }: Context, call: Call, names: RegExp): string | undefined {
  const builtins = facts.graph.builtinsAt(call);
  if (builtins.length === 0 || call.spread || call.args.length < 3) return undefined;
  const [first, ...others] = builtins.map(({ callee, operands }) =>
    operands?.receiver === call.args[1] ? names.exec(callee.name)?.[1] : undefined,
  );
  const isAlone = first && facts.graph.edgesFrom(call).length === 0 && !facts.mayCallBlurred(call);
  return isAlone && others.every((name) => name === first) ? first : undefined;
}

const operandOf = (cx: Context, call: Call, index: number): Term =>
  cx.terms.variable(call.block.fn, call.args[index] ?? 0);

const isCertain = ({ facts }: Context, call: Call): boolean => !facts.graph.isRoundabout.has(call);

function searchOf(cx: Context, call: Call): Search | undefined {
  const keyed = isCertain(cx, call) ? methodOf(cx, call, KEYED) : undefined;
  if (keyed !== 'has' && keyed !== 'get') return matchingOf(cx, call);
  const [within, sought] = [operandOf(cx, call, 1), operandOf(cx, call, 2)];
  if (keyed === 'has') return { sought, within, nothing: FALSY, isDecisive: true, absent: 0, stored: 0 };
  const stored = cx.facts.storedNulls(cx.facts.ofOperand(call, 1), INDEX);
  return { sought, within, nothing: UNDEFINED, isDecisive: false, absent: LIBRARY_UNDEFINED, stored };
}

function matchingOf(cx: Context, call: Call): Search | undefined {
  const name = methodOf(cx, call, MATCHING);
  if (!name) return undefined;
  const [regexp, text] = name === 'match' ? [2, 1] : [1, 2];
  const pattern = patternOf(cx.facts.ofOperand(call, regexp));
  const sought = operandOf(cx, call, text);
  const isText = sought.extent.values.every((value) => value.sort === 'primitive' || cx.facts.outside.has(value));
  if (!pattern || pattern.isStateful || !isText) return undefined;
  const within = cx.terms.constant(pattern.text);
  if (name === 'test') return { sought, within, nothing: FALSY, isDecisive: true, absent: 0, stored: 0 };
  const stored = cx.facts.ofVariable(call.block.fn, call.dst).nulls & ~LIBRARY_NULL;
  return { sought, within, nothing: NULL, isDecisive: true, absent: LIBRARY_NULL, stored };
}

/** The one literal that a value is. `compile` changes it, which counts as shrinking. */
function patternOf({ values, nulls }: Extent): Pattern | undefined {
  const [only, other] = values;
  const literal = only?.origin?.op === 'object' && !only.shrinks ? only.origin.pattern : undefined;
  return literal && !other && nulls === 0 ? readPattern(literal) : undefined;
}

const finds = ({ sought, within }: Search, holds: boolean): Finds => ({
  tag: 'finds',
  term: sought,
  other: within,
  holds,
});

/** What is said of a search's result, as a claim on its operands. */
export function meaningOfSearch(cx: Context, d: Disjunct, call: Call): Finds | undefined {
  const search = isCertain(cx, call) ? searchOf(cx, call) : undefined;
  if (!search) return undefined;
  const allowed = allowedKinds(d, cx.terms.variable(call.block.fn, call.dst));
  if ((allowed & search.nothing) === 0) return finds(search, true);
  return search.isDecisive && (allowed & TRUTHY) === 0 ? finds(search, false) : undefined;
}

/** The root is the call's result: either it is a null that was there to be found, or the claim holds above the call. */
export function splitSearch(
  cx: Context,
  d: Disjunct,
  call: Call,
): { found: Disjunct | undefined; failed: Disjunct; claim: Finds } | undefined {
  const { root } = d;
  const search = searchOf(cx, call);
  if (!root || !search || (search.absent & nullsWithin(root.kinds)) === 0) return undefined;
  const limited = (nulls: Nulls): Disjunct => d.saying(rootOf(root.term, kindsOfNulls(nulls), nulls));
  const stored = search.stored & nullsWithin(root.kinds);
  return { found: stored ? limited(stored) : undefined, failed: limited(search.absent), claim: finds(search, false) };
}

/** A key that is absent after `set` or `add` was absent before, and is another key or in another collection. */
export function passInsertion(cx: Context, d: Disjunct, call: Call): Disjunct[] {
  const absences = d.predicates.filter((claim) => claim.tag === 'finds' && !claim.holds);
  const name = absences.length > 0 && isCertain(cx, call) ? methodOf(cx, call, KEYED) : undefined;
  if (name !== 'set' && name !== 'add') return [d];
  const [collection, key] = [operandOf(cx, call, 1), operandOf(cx, call, 2)];
  const differences = ({ term, other }: Finds): Claim[] => [
    { tag: 'relation', relation: 'same', term: collection, other, holds: false },
    { tag: 'relation', relation: 'identical', term: key, other: term, holds: false },
  ];
  return absences
    .filter((claim) => claim.tag === 'finds')
    .filter(({ other }) => other.extent.overlaps(collection.extent))
    .reduce(
      (all, claim) =>
        all.flatMap((next) => differences(claim).flatMap((differs) => some(assume(next, cx.mode, differs)))),
      [d],
    );
}

/** Whether a claim that holds below an instruction need not hold above it. */
export function unsettlesSearch({ facts }: Context, instr: Instr, claim: Finds): boolean {
  const { term, other, holds } = claim;
  if (familyOf(claim) !== undefined) return false;
  // What is matched may be an object, whose text changes with its properties.
  if (other.tag === 'constant')
    return term.extent.isForeign && facts.effects.mayChangeProperty(instr, term.extent, ANY_KEY);
  // Asking for a removal also covers outside code, and a collection that comes back from there.
  return (holds ? [INDEX, REMOVAL] : [REMOVAL]).some((key) =>
    facts.effects.mayChangeProperty(instr, other.extent, key),
  );
}

/** Whether a call may put in a key that a claim takes to be absent, or end a registration, so that entering it may refute the claim. */
export function mayInsert(cx: Context, call: Instr, claim: Claim): boolean {
  const { facts } = cx;
  if (mayEnd(cx, call, claim)) return true;
  if (claim.tag !== 'finds' || claim.holds || claim.other.tag === 'constant') return false;
  return facts.effects.leadsToWrite(call, claim.other.extent, INDEX);
}
