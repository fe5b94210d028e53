/**
 * Jumping, after Blackshear, Chang and Sridharan, "Selective Control-Flow Abstraction via Jumping".
 *
 * An *event* is a run of the project's code that other code starts: a public method, a listener, a timer. At a *boundary*,
 * any number of events may just have run: at the entry of one, after an `await` or a `yield`, and after a call of outside code.
 * There the search keeps the *state* of its disjunct, which speaks of the *slots* of one *subject*: the fields of an object, or
 * the variables of one call. It jumps over all code that does not write a slot.
 *
 * A *case* is one way in which the state may have come about, and a *history* is a set of cases that covers all ways.
 * What is known of the order of events makes a history smaller. Mostly that is an *anchor*, a point that has been passed
 * for certain: either the state held there already, or a write that can come later has made it true.
 *
 * Each case is a *lemma*, with a search and a budget of its own, which all queries share. If that search meets a boundary, it
 * takes the cases there to be refuted, and adds them to its work. By induction on time, that is how invariants are proved.
 */
import { OUTSIDE_NULLS } from '../../facts/nulls.ts';
import { cached } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import type { Fn } from '../../ir/program.ts';
import { type Context, contextOf, type Engine, type Jumper, type Lemma } from '../context.ts';
import { explore, type Outcome, proving } from '../explore.ts';
import { type Disjunct, keyOf, type Place, placeOf, resolved } from '../formula.ts';
import { renewed } from '../predicates.ts';
import { changes, changesVisibly, havoc } from '../havoc.ts';
import { simplify } from '../simplify.ts';
import type { Term } from '../terms.ts';
import type { Start } from '../walk.ts';
import { awaitedCases } from './awaited.ts';
import { type Case, isTracked } from './cases.ts';
import { casesDuring, historiesAt } from './histories.ts';
import { slotOf, slotTermsOf, type State, stateOf, weakenings } from './state.ts';

const STEPS = 1500;
const DEPTH = 4;
const MOST_CASES = 24;

/** What becomes of the cases of one history. */
type Decide = (cx: Context, cases: readonly Case[]) => Lemma;

export const BY_LEMMAS: Jumper = jumperOf((cx, cases) => {
  let worst: Lemma = 'refuted';
  for (const { start } of cases) {
    const lemma = start ? lemmaFrom(cx, start) : 'open';
    if (lemma === 'open') return lemma;
    if (lemma === 'trusted') worst = lemma;
  }
  return worst;
});

export function lemmaFrom({ facts, terms, summaries, targets, lemmas }: Engine, start: Start): Lemma {
  const { block, index, d } = start;
  const key = `${block.fn.id}.${block.id}.${index} ${keyOf(d)}`;
  return cached(lemmas ?? new Map<string, Lemma>(), key, () => {
    const pending = [start];
    const jumper = jumperOf((inner, cases) => {
      pending.push(...cases.flatMap((next) => next.start ?? []));
      inner.steps -= cases.length;
      return 'refuted';
    });
    const cx = contextOf(
      { facts, terms, summaries, targets, lemmas },
      { jumper, mode: 'wide', depth: DEPTH, steps: STEPS },
    );
    const outcome: Outcome = {};
    const isDone = explore(cx, pending, proving(outcome));
    return !isDone || outcome.open ? 'open' : outcome.trusted ? 'trusted' : 'refuted';
  });
}

function jumperOf(decide: Decide): Jumper {
  const decideAll: Decide = (cx, cases) =>
    cases.length > MOST_CASES || cases.some(({ start }) => !start) ? 'open' : decide(cx, cases);
  return {
    past: (cx, d, instr) => jumpPast(cx, d, instr, decideAll),
    from: (cx, d, fn) => jumpFrom(cx, d, fn, decideAll),
  };
}

function jumpFrom(cx: Context, d: Disjunct, fn: Fn, decide: Decide): Disjunct[] | undefined {
  const whole = usableState(cx, d, () => true);
  const place = { module: fn.module, pos: fn.pos };
  for (const state of whole ? weakenings(whole) : []) {
    for (const cases of historiesAt(cx, state, fn)) {
      const lemma = decide(cx, cases);
      if (lemma !== 'open') return remainderOf(cx, d, state, lemma, place);
    }
  }
  return undefined;
}

function jumpPast(cx: Context, d: Disjunct, instr: Instr, decide: Decide): Disjunct[] | undefined {
  // The project's own calls are not events, and may return in the middle of a change.
  const isEventful = (term: Term): boolean => !changesVisibly(cx, instr, term) && !isWrittenBy(cx, instr, term);
  const whole = usableState(cx, d, isEventful);
  if (!whole || (d.root && !isEventful(d.root.term)) || whole.subject?.parts.some((part) => changes(cx, instr, part)))
    return undefined;
  if (!(d.root ? [d.root.term] : slotTermsOf(whole)).some((term) => changes(cx, instr, term))) return undefined;
  const place = placeOf(instr);
  for (const state of weakenings(whole)) {
    const lemma = decide(cx, casesDuring(cx, state, instr));
    const awaited = lemma === 'open' ? undefined : awaitedCases(cx, state, instr);
    const ended = awaited ? decide(cx, awaited) : 'open';
    if (ended !== 'open') return remainderOf(cx, d, state, ended === 'trusted' ? ended : lemma, place);
    if (lemma !== 'open') return [...remainderOf(cx, d, state, lemma, place), ...unchanged(cx, d, state, instr)];
  }
  return undefined;
}

const isWrittenBy = ({ facts }: Context, instr: Instr, term: Term): boolean =>
  term.tag === 'path' && typeof term.key === 'string' && facts.effects.writesItself(instr, term.base.extent, term.key);

function usableState(cx: Context, d: Disjunct, allows: (term: Term) => boolean): State | undefined {
  const { root, cause } = d;
  // Only a null of the project's own is worth the effort.
  if (((root?.nulls ?? cause?.nulls ?? 0) & ~OUTSIDE_NULLS) === 0) return undefined;
  const state = stateOf(cx, d, (term) => allows(term) && isTracked(cx, term));
  const objects = state?.subject?.extent;
  if (!objects) return state;
  const key = root && slotOf(root.term);
  const isKnown = objects.values.every(
    (value) => value.sort === 'object' || (root !== undefined && cx.facts.order.isData(value)),
  );
  return isKnown && !(typeof key === 'string' && cx.facts.effects.isBeyondAnalysis(objects, key)) ? state : undefined;
}

/** What is left when the project's own writes have been ruled out. */
function remainderOf(cx: Context, d: Disjunct, { subject }: State, lemma: Lemma, place: Place): Disjunct[] {
  const key = d.root && slotOf(d.root.term);
  const isOpen = subject && typeof key === 'string' && cx.facts.effects.isOpenToOutside(subject.extent, key);
  if (lemma === 'trusted' || isOpen) return [resolved(d.given([]), place, { limit: 'outside-data' }, OUTSIDE_NULLS)];
  cx.onRefuted?.({ place, by: 'order' });
  return [];
}

/** No event has made the state true, so it was true before. */
function unchanged(cx: Context, d: Disjunct, state: State, instr: Instr): Disjunct[] {
  const { predicates } = havoc(cx, d, instr, 'object-state');
  const kept = renewed(state.d.predicates, d.clock);
  const above = simplify(d.given([...predicates, ...kept]), cx.mode);
  return above ? [above] : [];
}
