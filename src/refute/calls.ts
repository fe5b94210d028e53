/** The transfer function of a call: into the project's functions by summaries, and past all other code. */
import { DYNAMIC_NULLS, kindsOfNulls, OUTSIDE_NULLS, UNKNOWN_NULLS } from '../facts/nulls.ts';
import type { Extent } from '../facts/extent.ts';
import { ANY_KEY } from '../facts/value.ts';
import { flatMap } from '../facts/sparse.ts';
import { cached } from '../ir/collections.ts';
import type { Instr, InstrOf, Var } from '../ir/instructions.ts';
import { ANY, FALSY, type Kinds, PRESENT, REFERENCE, TRUTHY } from '../ir/kinds.ts';
import { parameterVar } from '../ir/program.ts';
import type { Context, Targets } from './context.ts';
import { enterCallee } from './descent.ts';
import { type Disjunct, type Limit, lost, mentions, placeOf, resolved } from './formula.ts';
import type { Claim } from './predicates.ts';
import { type DirectEdge, isDirect } from './frames.ts';
import { changes, changesVisibly, havocOrNot, unsettles } from './havoc.ts';
import { passEnding } from './jumping/liveness.ts';
import { mayInsert, meaningOfSearch, passInsertion, splitSearch } from './membership.ts';
import { bearsOn, mayBeOneOf } from './relevance.ts';
import { dropWhere, forget, limitRoot, some, surviving } from './rewrite.ts';
import { allowedKinds, assume } from './simplify.ts';
import type { Term } from './terms.ts';

type Call = InstrOf<'call'>;

/** The paper's bound on the targets of a call that are entered. */
const MOST_TARGETS = 10;
/** For a hunt, of a call that does not return the null. */
const MOST_TARGETS_ASIDE = 3;
const DEPTH_FOR_TESTS = 2;

export function passCall(cx: Context, d: Disjunct, call: Call): Disjunct[] {
  const result = cx.terms.variable(call.block.fn, call.dst);
  const pass = (next: Disjunct, claim: Claim): Disjunct[] =>
    surviving(passTargets(cx, next, call), (above) => assume(above, cx.mode, claim));
  const split = d.root?.term === result ? splitSearch(cx, d, call) : undefined;
  if (split) {
    const failed = resolved(split.failed, placeOf(call), { limit: 'library-call' });
    const limit = cx.facts.graph.runsOutside.has(call) ? 'dependency' : 'collection';
    return [
      ...pass(failed, split.claim),
      ...some(split.found).flatMap((found) => passTargets(cx, resolved(found, placeOf(call), { limit }), call)),
    ];
  }
  const meaning = d.root?.term !== result && mentions(d, result) ? meaningOfSearch(cx, d, call) : undefined;
  if (meaning)
    return pass(
      dropWhere(d, (claim) => claim.tag === 'is' && claim.term === result, ''),
      meaning,
    );
  const live = passEnding(cx, d, call);
  return live ? flatMap(passInsertion(cx, live, call), (next) => passTargets(cx, next, call)) : [];
}

function passTargets(cx: Context, below: Disjunct, call: Call): Disjunct[] {
  const { facts } = cx;
  if (facts.neverReturns(call)) return [];
  const { entered, hasOthers } = targetsOf(cx, call);
  const d = assumeReturned(cx, facts.isMeantToThrow(call) ? lost(below) : below, call, entered, hasOthers);
  if (!d) return [];
  const result = cx.terms.variable(call.block.fn, call.dst);
  const parts = d.parts;
  const isReplaced = replacesThis(cx, call, entered);
  const isFilled = d.predicates.some((claim) => mayInsert(cx, call, claim));
  const isTouched =
    isReplaced ||
    isFilled ||
    parts.some((term) => term === result || changes(cx, call, term)) ||
    d.predicates.some((claim) => unsettles(cx, call, claim));
  const mayCheck = !hasOthers && entered.length > 0 && entered.every((edge) => mayCheckRoot(cx, d, edge));
  if (!isTouched && !mayCheck) return [d];
  if (entered.length === 0) return passOpaque(cx, d, call, limitOf(cx, call), false);
  const isShown = (term: Term): boolean => term === result || changesVisibly(cx, call, term);
  const isForRoot = mayCheck || isFilled || (d.root?.term.parts.some(isShown) ?? false);
  const isForTest = cx.mode === 'hunt' ? parts.includes(result) : parts.some(isShown);
  if (isReplaced || !(isForRoot || isForTest)) return passOpaque(cx, d, call, 'unknown-call', true);
  // A callee is followed less far for the sake of a test than for the root's.
  const depth = isForRoot ? cx.depth : Math.min(cx.depth, DEPTH_FOR_TESTS);
  const most = cx.mode === 'hunt' && d.root?.term !== result ? MOST_TARGETS_ASIDE : MOST_TARGETS;
  if (entered.length > most || depth === 0)
    return passOpaque(cx, d, call, depth === 0 ? 'budget' : 'virtual-call', true);
  const inside = flatMap(entered, (edge) => enterCallee(cx, d, edge, depth) ?? passOpaque(cx, d, call, 'budget', true));
  return hasOthers ? [...inside, ...passOpaque(cx, d, call, limitOf(cx, call), false)] : inside;
}

const targetsOf = (cx: Context, call: Call): Targets => cached(cx.targets, call, () => findTargets(cx, call));

function findTargets({ facts: { graph } }: Context, call: Instr): Targets {
  const edges = graph.edgesFrom(call);
  const entered = edges.filter(isDirect).filter(({ callee }) => !callee.isAsync && !callee.isGenerator);
  const hasBuiltin = graph.builtinsAt(call).some(({ model }) => model.intrinsic !== 'call');
  const hasOthers =
    entered.length < edges.length || hasBuiltin || graph.isRoundabout.has(call) || graph.runsOutside.has(call);
  return { entered, hasOthers };
}

/** A constructor that returns an object puts it in the place of the one that it was given. */
function replacesThis({ facts }: Context, call: Call, entered: readonly DirectEdge[]): boolean {
  return call.kind === 'super' && entered.some(({ callee }) => (facts.ofResult(callee).kinds & REFERENCE) !== 0);
}

/** What follows from the call's having returned: an assertion held, or the callee has tested or used an argument. */
function assumeReturned(
  cx: Context,
  d: Disjunct,
  call: Call,
  entered: readonly DirectEdge[],
  hasOthers: boolean,
): Disjunct | undefined {
  const { fn } = call.block;
  const { facts } = cx;
  const claims: Claim[] = [];
  const claim = (arg: Var | undefined, kinds: Kinds): void => {
    if (arg === undefined || kinds === ANY || (cx.mode === 'narrow' && d.root && !bearsOn(cx, d, fn, arg))) return;
    if (cx.mode !== 'narrow' && kinds === PRESENT && !bearsOn(cx, d, fn, arg)) return;
    claims.push({ tag: 'is', term: cx.terms.variable(fn, arg), kinds });
  };
  const isTruthy = (allowedKinds(d, cx.terms.variable(fn, call.dst)) & FALSY) === 0;
  if (facts.isOnly(call, ({ asserts }) => asserts === true)) claim(call.args[2], TRUTHY);
  if (isTruthy && facts.isOnly(call, ({ rejectsNullish }) => rejectsNullish === true)) claim(call.args[2], PRESENT);
  for (const arg of hasOthers ? [] : (entered[0]?.operands.args ?? [])) {
    const kinds = entered.reduce((all, edge) => all | exitKindsOf(cx, edge, arg), 0);
    claim(arg, kinds);
  }
  return claims.length > 0 ? assume(d, cx.mode, ...claims) : d;
}

function exitKindsOf({ facts }: Context, { callee, operands }: DirectEdge, arg: Var): Kinds {
  const index = operands.args.indexOf(arg);
  return index < 0 || index >= callee.params.length ? ANY : facts.exitKinds(callee, parameterVar(index));
}

/** A callee that only reads the root's property may still prove it, by throwing when it is null. */
export function mayCheckRoot(cx: Context, { root }: Disjunct, { instr, callee, operands }: DirectEdge): boolean {
  const term = root?.term;
  if (term?.tag === 'cell') return cx.facts.effects.reads(callee, term.cell);
  if (term?.tag !== 'path' || !cx.facts.effects.reads(callee, typeof term.key === 'string' ? term.key : ANY_KEY))
    return false;
  const given = operands.receiver === undefined ? operands.args : [operands.receiver, ...operands.args];
  return given.some((arg) => term.parts.includes(cx.terms.variable(instr.block.fn, arg)));
}

function limitOf({ facts: { graph } }: Context, call: Call): Limit {
  const edges = graph.edgesFrom(call);
  if (edges.some((edge) => isDirect(edge) && (edge.callee.isAsync || edge.callee.isGenerator))) return 'suspension';
  if (edges.some((edge) => !isDirect(edge))) return 'callback';
  return graph.runsOutside.has(call) ? 'unknown-call' : 'library-call';
}

/** `forAll` means that this stands for the project's own targets too, and not only for the others. */
function passOpaque(cx: Context, d: Disjunct, call: Call, limit: Limit, forAll: boolean): Disjunct[] {
  const result = cx.terms.variable(call.block.fn, call.dst);
  const place = placeOf(call);
  const { entered } = targetsOf(cx, call);
  let disjuncts = forAll || d.root?.term !== result ? [d] : some(blameOthers(cx, d, call, result));
  if (replacesThis(cx, call, entered)) {
    disjuncts = disjuncts.map((next) => next.parts.reduce((rest, term) => forget(rest, term, { place, limit }), next));
  }
  const loss = {
    place,
    limit: limit === 'unknown-call' ? 'dependency' : limit,
    freeAs: freeTestOf(cx, d, call),
  } as const;
  return flatMap(disjuncts, (next) => havocOrNot(cx, forget(next, result, loss), call, limit));
}

/**
 * The result of a test on outside data can be either, as far as a witness is concerned. Not so that of a test on the
 * very value that is to be null, such as a dependency's `isStream(body)`.
 */
function freeTestOf(cx: Context, d: Disjunct, call: Call): string | undefined {
  const { facts } = cx;
  const rootAlone = d.given([]);
  if (call.args.slice(2).some((arg) => mayBeOneOf(cx, rootAlone, call.block.fn, arg))) return undefined;
  const operands = call.args.map((_, index) => facts.ofOperand(call, index));
  const isInput = ({ isForeign, values }: Extent): boolean =>
    isForeign && values.every(({ sort }) => sort !== 'object');
  const isOwn = facts.graph.edgesFrom(call).some(isDirect);
  return !isOwn && operands.some(isInput) ? `${call.text}()` : undefined;
}

/** The root is the call's result. Where the project's own targets are entered, their nulls are not these others'. */
function blameOthers(cx: Context, d: Disjunct, call: Call, result: Term): Disjunct | undefined {
  const { graph } = cx.facts;
  const edges = graph.edgesFrom(call);
  const isOnlyOutside =
    edges.length > 0 && edges.length === targetsOf(cx, call).entered.length && graph.builtinsAt(call).length === 0;
  if (!isOnlyOutside || cx.facts.mayCallBlurred(call)) return d;
  const nulls = result.extent.nulls & (OUTSIDE_NULLS | UNKNOWN_NULLS | DYNAMIC_NULLS);
  return limitRoot(d, result, { kinds: kindsOfNulls(nulls), nulls });
}
