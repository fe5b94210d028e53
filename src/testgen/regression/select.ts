/** Chooses few and small sequences that reach all that was reached. A *goal* is a block, or the return of an operation. */
import { at } from '../../ir/collections.ts';
import type { Outcome } from '../executor/protocol.ts';
import { type Coverage, Grade, gradeOf, type Trial } from '../generator/coverage.ts';
import { type Sequence, sizeOf } from '../sequences/sequence.ts';
import { type Shrinking, shrinkAll } from '../sequences/shrink.ts';
import type { Subject } from '../subject/subject.ts';
import type { Workshop } from '../workshop.ts';

type Goal = number | string;

const SHRINKING_TRIES = 40;

export async function select({ trials: first, smallestSequences }: Coverage, workshop: Workshop): Promise<Trial[]> {
  const outcomes = await workshop.run(smallestSequences);
  const trials = [
    ...first,
    ...smallestSequences.map((sequence, index) => ({ sequence, outcome: at(outcomes, index) })),
  ];
  const { subject } = workshop;
  const allows: Shrinking['allows'] = ({ op, isOffType }, position, value) => {
    if (value) return isOffType === true || workshop.catalogue.accepts(op, position, value);
    const param = workshop.catalogue.routineOf(op)?.params[position];
    return position >= op.arity || param?.isOptional === true || param?.isTested === true;
  };
  const fit = trials.filter(
    ({ sequence, outcome }) => gradeOf(outcome) >= Grade.throwing && outcome.steps >= sequence.length - 1,
  );
  const shrinking = [...cover(fit, subject)].map(([{ sequence, outcome }, goals]): Shrinking => {
    const stillDoes = (other: Outcome, shorter: Sequence): boolean => {
      const reached = goalsOf({ sequence: shorter, outcome: other }, subject);
      const endsAlike = gradeOf(other) === gradeOf(outcome) && other.steps >= shorter.length - 1;
      return endsAlike && goals.every((goal) => reached.has(goal));
    };
    return { sequence, outcome, stillDoes, allows };
  });
  await shrinkAll(shrinking, (sequences) => workshop.run(sequences), SHRINKING_TRIES);
  return withoutRedundant(shrinking, subject);
}

export function goalsOf({ sequence, outcome }: Trial, { functions, blockOwners }: Subject): Set<Goal> {
  const goals = new Set<Goal>(outcome.blocks.filter((block) => at(functions, at(blockOwners, block)).isWanted));
  const op = sequence.at(-1)?.op;
  const isOwn = op?.fn !== undefined && at(functions, op.fn).isWanted;
  if (isOwn && outcome.ending === 'returned') goals.add(`function ${op.fn}`);
  return goals;
}

/** Each trial with the goals that it is kept for. Those that return come first, and of these the small ones. */
function cover(trials: readonly Trial[], subject: Subject): Map<Trial, Goal[]> {
  const ranked = trials.map((trial) => ({ trial, grade: gradeOf(trial.outcome), size: sizeOf(trial.sequence) }));
  const ordered = ranked.sort((a, b) => b.grade - a.grade || a.size - b.size).map(({ trial }) => trial);
  const reached = new Set<Goal>();
  const chosen = withoutRedundant(ordered, subject).map((trial): [Trial, Goal[]] => {
    const own = [...goalsOf(trial, subject)].filter((goal) => !reached.has(goal));
    for (const goal of own) reached.add(goal);
    return [trial, own];
  });
  return new Map(chosen);
}

/** Drops, from the last to the first, each whose goals the others reach too. */
export function withoutRedundant<Item extends Trial>(trials: readonly Item[], subject: Subject): Item[] {
  const goals = new Map(trials.map((trial) => [trial, [...goalsOf(trial, subject)]]));
  const counts = new Map<Goal, number>();
  const count = (trial: Item, by: number): void =>
    goals.get(trial)?.forEach((goal) => counts.set(goal, (counts.get(goal) ?? 0) + by));
  for (const trial of trials) count(trial, 1);
  const needed = trials.toReversed().filter((trial) => {
    const isNeeded = goals.get(trial)?.some((goal) => counts.get(goal) === 1);
    if (!isNeeded) count(trial, -1);
    return isNeeded;
  });
  return needed.reverse();
}
