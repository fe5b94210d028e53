/**
 * A query with no null in it: can a point be reached while some claims hold? This is the witness-refutation search of
 * "Thresher: Precise Refutations for Heap Reachability", on the transfer functions of the null search. A loop is followed
 * until what arrives at its head is subsumed by what has arrived before, and these disjuncts are its invariant.
 */
import type { Edge } from '../facts/graph.ts';
import type { Point } from '../ir/dominators.ts';
import type { Block, Fn } from '../ir/program.ts';
import { type Context, contextOf, type Engine } from './context.ts';
import { type Onward, toCaller } from './entries.ts';
import { isNew } from './explore.ts';
import { type Disjunct, startingFrom } from './formula.ts';
import { isDirect } from './frames.ts';
import type { Claim } from './predicates.ts';
import { assume } from './simplify.ts';
import { type Start, walk } from './walk.ts';

/** `witnessed` is a path that the search followed to its end. It may still be one that no run takes. */
export type Answer = 'refuted' | 'witnessed' | 'budget';

const STEPS = 1200;
const DEPTH = 3;
const MOST_CALLERS = 5;

interface Pending extends Start {
  /** How many functions it has left by their entries. */
  readonly height: number;
}

/** With `approach`, the functions that those edges enter have no other callers. */
export function mayOccur(engine: Engine, point: Point, claims: Claim[], approach: readonly Edge[] = []): Answer {
  const cx = contextOf(engine, { mode: 'wide', depth: DEPTH, steps: STEPS });
  const first = assume(startingFrom(undefined, cx.mode), cx.mode, ...claims);
  const pending: Pending[] = first ? [{ block: point.block, index: point.index, d: first, height: 0 }] : [];
  const started = new Map<Block, Start[]>();
  let isWitnessed = false;
  for (let start = pending.pop(); start; start = pending.pop()) {
    if (!isNew(started, start)) continue;
    const { block, height } = start;
    const arrive = (d: Disjunct): void => {
      const starts = height < MOST_CALLERS ? startsAbove(cx, d, block.fn, approach) : undefined;
      isWitnessed ||= !starts;
      cx.steps -= starts?.length ?? 0;
      for (const next of starts ?? []) pending.push({ ...next, height: height + 1 });
    };
    const isDone = walk(cx, [start], { arrive, isWanted: () => !isWitnessed, isThorough: true });
    if (isWitnessed) return 'witnessed';
    if (!isDone) return 'budget';
  }
  return 'refuted';
}

/** Undefined where a run may begin. Of a function with unknown callers, all that is known is that it has been made. */
function startsAbove(cx: Context, d: Disjunct, fn: Fn, approach: readonly Edge[]): Start[] | undefined {
  const chosen = approach.filter(({ callee }) => callee === fn);
  const callers = chosen.length > 0 ? chosen : callersOf(cx, fn);
  if (callers) {
    const onward: Onward = { ends: [], starts: [] };
    for (const edge of callers) toCaller(cx, d, edge, onward);
    return onward.starts;
  }
  if (fn.kind === 'module' || fn.creations.length === 0) return undefined;
  return fn.creations.map(({ block, index }) => ({ block, index, d: d.given([]) }));
}

/** Undefined unless the project's direct calls are all that there are. */
function callersOf({ facts: { graph } }: Context, fn: Fn): readonly Edge[] | undefined {
  const edges = graph.edgesInto(fn);
  const entry = graph.entries.get(fn);
  const isEntered = entry && (entry.isCalled || entry.isConstructed || entry.isCalledIndirectly || entry.isAccessor);
  return fn.kind === 'module' || isEntered || edges.length === 0 || !edges.every(isDirect) ? undefined : edges;
}
