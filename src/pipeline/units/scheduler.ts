/** Runs jobs: from the cache, or else in the pool, and again on a wider unit where theirs turns out to be too narrow. */
import { availableParallelism } from 'node:os';
import type { Units } from '../../project/units.ts';
import type { Progress } from '../analyse.ts';
import type { JobCache } from '../cache/job-cache.ts';
import { memoryMb } from '../threads/limits.ts';
import type { Pool } from '../threads/pool.ts';
import type { Settings } from './check-parcel.ts';
import { type Job, jobOf, type JobOutcome, loadOf, weightOf } from './job.ts';
import { sharedListener } from './meter.ts';
import { answer, pathsIn } from './packing.ts';
import type { Answer, Question } from './parcel.ts';
import { joinParts, type Part } from './part.ts';
import { cut, type Piece, runOf } from './sharing.ts';

type Listener = (progress: Progress) => void;

export interface Schedule {
  readonly units: Units;
  readonly settings: Settings;
  readonly pool: Pool;
  readonly cache: JobCache | undefined;
  readonly workers: number | undefined;
  /** The only paths whose verdicts are needed, though others may come with them. */
  readonly needed: ReadonlySet<string> | undefined;
  readonly onProgress: Listener | undefined;
}

/** Below this length of source, a unit is done before another thread has loaded the analysis and compiled it. */
const WORTH_A_THREAD = 200_000;
const MOST_WORKERS = 4;
/** The garbage collector, the optimiser and the type checker keep a second core busy. */
const CORES_PER_WORKER = 2;
const MB_PER_WORKER = 4096;

export async function runJobs(schedule: Schedule, jobs: readonly Job[]): Promise<Part[]> {
  if (jobs.length === 0) return [];
  const outcomes = await outcomesOf(schedule, jobs);
  const parts: Part[] = [];
  const wider = new Map<string, Job>();
  for (const [job, { part, asked }] of outcomes) {
    const strays = straysOf(schedule.units, job, asked);
    if (part && strays.length === 0) parts.push(part);
    else {
      const item = schedule.units.widened(job.piece.item, strays);
      const name = JSON.stringify([
        job.piece.index,
        job.piece.count,
        [...item.packages].map(({ root }) => root).sort(),
      ]);
      if (!wider.has(name)) wider.set(name, jobOf(schedule.units, { ...job.piece, item }));
    }
  }
  return [...parts, ...(await runJobs(schedule, [...wider.values()]))];
}

/** The files outside a job's unit that it imports after all, in a way that the search of the text has missed. */
function straysOf(units: Units, { piece }: Job, asked: readonly Question[]): string[] {
  const paths = asked.flatMap((question) => pathsIn(answer(units, question)));
  return paths.filter((path) => !piece.item.packages.has(units.graph.ownerOf(path)));
}

async function outcomesOf(schedule: Schedule, jobs: readonly Job[]): Promise<Map<Job, JobOutcome>> {
  const { cache, needed } = schedule;
  const outcomes = new Map<Job, JobOutcome>();
  const open: Job[] = [];
  for (const whole of jobs) {
    const job = needed ? { ...whole, judged: whole.judged.filter(({ path }) => needed.has(path)) } : whole;
    const known = cache?.get(whole) ?? (needed && cache?.get(job));
    if (known) outcomes.set(job, known);
    else if (job.judged.length > 0 || job.parcel.seenWithout.flat().length > 0) open.push(job);
  }
  await perform(schedule, open, (job, outcome) => {
    outcomes.set(job, outcome);
    cache?.put(job, outcome);
  });
  return outcomes;
}

async function perform(
  schedule: Schedule,
  jobs: readonly Job[],
  done: (job: Job, outcome: JobOutcome) => void,
): Promise<void> {
  const workers = Math.max(1, schedule.workers ?? defaultWorkers(jobs));
  // Each piece repeats the lowering and the facts of its unit, so by default only whole jobs run side by side.
  const queue = cut(jobs, schedule.workers === undefined ? 1 : workers, ({ judged }) => loadOf(judged));
  const files = jobs.reduce((sum, { judged }) => sum + judged.length, 0);
  const onProgress = queue.length > 1 ? sharedListener(files, schedule.onProgress) : schedule.onProgress;
  const finished = new Map<Job, JobOutcome[]>();
  const work = async (): Promise<void> => {
    for (let piece = queue.shift(); piece; piece = queue.shift()) {
      const outcome = await performPiece(schedule, piece, onProgress);
      const outcomes = [...(finished.get(piece.item) ?? []), outcome];
      finished.set(piece.item, outcomes);
      if (outcomes.length === piece.count) done(piece.item, joinOutcomes(outcomes));
    }
  };
  const hands = Array.from({ length: Math.min(workers, queue.length) }, work);
  await Promise.all(hands).finally(() => (queue.length = 0));
}

async function performPiece(
  schedule: Schedule,
  piece: Piece<Job>,
  onProgress: Listener | undefined,
): Promise<JobOutcome> {
  const { units, settings, pool, cache } = schedule;
  const asked: Question[] = [];
  const ask = (question: Question): Answer => {
    asked.push(question);
    return answer(units, question);
  };
  const judged = runOf({ ...piece, item: piece.item.judged }, weightOf).map(({ path }) => path);
  const task = { ...settings, parcel: piece.item.parcel, cwd: units.codebase.survey.cwd, judged };
  const { part, blob } = await pool.run(
    { kind: 'check', ...task, memory: cache?.memoryOf(piece) },
    { ask, onProgress },
  );
  if (blob) cache?.remember(piece, blob);
  return { part, asked };
}

function joinOutcomes(outcomes: readonly JobOutcome[]): JobOutcome {
  const parts = outcomes.flatMap(({ part }) => part ?? []);
  return {
    part: parts.length === outcomes.length ? joinParts(parts) : undefined,
    asked: outcomes.flatMap(({ asked }) => asked),
  };
}

function defaultWorkers(jobs: readonly Job[]): number {
  const large = jobs.filter(({ piece }) => piece.item.weight >= WORTH_A_THREAD).length;
  return Math.min(
    large,
    Math.floor(availableParallelism() / CORES_PER_WORKER),
    MOST_WORKERS,
    Math.floor(memoryMb() / MB_PER_WORKER),
  );
}
