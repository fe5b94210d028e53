/** Carries disjuncts from function to function, until each is refuted or has come to an end. */
import { OUTSIDE_NULLS } from '../facts/nulls.ts';
import { cached } from '../ir/collections.ts';
import type { Block } from '../ir/program.ts';
import type { Context } from './context.ts';
import { leaveFunction } from './entries.ts';
import { type Cause, type Disjunct, doubted, type Doubts, type Trail, UNDECIDED } from './formula.ts';
import { covers } from './join.ts';
import { doubtsAtEntry } from './plausible.ts';
import type { Predicate } from './predicates.ts';
import { type Start, walk } from './walk.ts';

/** A path that the search could not refute. */
export interface Path {
  readonly cause: Cause;
  readonly trail: Trail;
  readonly doubts: Doubts;
  /** What else had to hold where it ended. */
  readonly left: readonly Predicate[];
}

/** One path of each sort, where the search found any. With neither, the dereference is proved. */
export interface Outcome {
  /** A null of the project's or a built-in's making may take it. */
  open?: Path;
  /** Only a null from outside can take it. */
  trusted?: Path;
}

export interface Purpose {
  /** Whether a disjunct can still change the answer. */
  readonly isWanted: (d: Disjunct) => boolean;
  readonly record: (path: Path) => void;
}

export const proving = (outcome: Outcome): Purpose => ({
  isWanted: ({ root, cause }) =>
    !outcome.open && (!outcome.trusted || ((root?.nulls ?? cause?.nulls ?? 0) & ~OUTSIDE_NULLS) !== 0),
  record: (path) => {
    const isTrusted = (path.cause.nulls & ~OUTSIDE_NULLS) === 0 && 'limit' in path.cause;
    outcome[isTrusted ? 'trusted' : 'open'] ??= path;
  },
});

export function pathOf({ cause, trail, doubts, predicates }: Disjunct): Path {
  if (!cause) throw new Error('internal error: a path ended without a cause');
  return { cause, trail, doubts, left: predicates };
}

/** Returns false where the budget ran out. A jump may add to `pending` meanwhile. */
export function explore(cx: Context, pending: Start[], { isWanted, record }: Purpose): boolean {
  const started = new Map<Block, Start[]>();
  // Depth first, so that one path is followed to its end before the budget is spread over many.
  for (let start = pending.pop(); start; start = pending.pop()) {
    if (!isWanted(start.d) || !isNew(started, start)) continue;
    const { fn } = start.block;
    const arrive = (d: Disjunct): void => {
      const { ends, starts } = leaveFunction(cx, d, fn);
      cx.steps -= starts.length;
      for (const end of ends) record(pathOf(end));
      pending.push(...starts.toReversed());
    };
    const abandon = (d: Disjunct): void =>
      cx.mode === 'hunt' && d.cause ? record(pathOf(doubted(d, UNDECIDED | doubtsAtEntry(d, fn)))) : undefined;
    if (!walk(cx, [start], { arrive, isWanted, abandon })) return false;
  }
  return true;
}

/** `started` is the paper's `propagated`: what has gone on from each point already. */
export function isNew(started: Map<Block, Start[]>, start: Start): boolean {
  const earlier = cached(started, start.block, (): Start[] => []);
  if (earlier.some(({ index, d }) => index === start.index && covers(d, start.d))) return false;
  earlier.push(start);
  return true;
}
