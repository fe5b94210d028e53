/** Looks for a sequence that makes each aim throw its TypeError, and makes a failing test of it. */
import { basename } from 'node:path';
import { at } from '../../ir/collections.ts';
import { stemOf } from '../../project/file-kinds.ts';
import type { RecordedCall } from '../../runtime/recorder/record.ts';
import { type Outcome, THROWS_LATER } from '../executor/protocol.ts';
import type { Arguments } from '../generator/arguments.ts';
import type { Trial } from '../generator/coverage.ts';
import { type Budget, Generator } from '../generator/generator.ts';
import { sleeping } from '../generator/proposals.ts';
import { scriptOf } from '../sequences/print.ts';
import { type Sequence, sizeOf, stepsUsedBy } from '../sequences/sequence.ts';
import { type Shrinking, shrinkAll } from '../sequences/shrink.ts';
import { Statements } from '../sequences/statements.ts';
import type { Workshop } from '../workshop.ts';
import type { TestFile } from '../writer/file.ts';
import type { Aim } from './aim.ts';
import { Aiming } from './aiming.ts';
import { isFair } from './fairness.ts';

export interface Request extends Budget {
  readonly aims: readonly Aim[];
  readonly calls: readonly RecordedCall[];
  readonly seed: number;
  /** The tests will be loaded by Node itself. */
  readonly isNative: boolean;
}

export interface Triggered {
  readonly aim: Aim;
  readonly value: NonNullable<Outcome['crash']>['with'];
  readonly file: TestFile;
}

/** The steps between two looks at the crashes. */
const ROUND = 400;
const SHRINKING_TRIES = 80;
/** Real timers are late, and a test must still be running when its crash comes. */
const SPARE_MILLISECONDS = 50;

export async function trigger(
  workshop: Workshop,
  request: Request,
): Promise<{ triggered: Triggered[]; steps: number }> {
  const { aims, seconds = Infinity, steps = Infinity } = request;
  const aiming = new Aiming(aims, workshop.subject);
  const generator = new Generator(workshop, aiming, request.calls, request.seed);
  const examiner = new Examiner(workshop, generator.proposals.args, request.isNative);
  const triggered: Triggered[] = [];
  let left = seconds;
  for (let before = -1; generator.steps > before && !aiming.isDone();) {
    before = generator.steps;
    const start = performance.now();
    await generator.run({ seconds: left, steps: Math.min(ROUND, steps - before) });
    left -= (performance.now() - start) / 1000;
    const found: Triggered[] = [];
    for (const [number, trials] of aiming.candidates)
      found.push(...(await examiner.firstSound(at(aims, number), trials)));
    aiming.candidates.clear();
    if (found.length > 0) aiming.close(found.map(({ aim }) => aim));
    triggered.push(...found);
  }
  return { triggered: triggered.sort((a, b) => aims.indexOf(a.aim) - aims.indexOf(b.aim)), steps: generator.steps };
}

class Examiner {
  constructor(
    private readonly workshop: Workshop,
    private readonly args: Arguments,
    private readonly isNative: boolean,
  ) {}

  async firstSound(aim: Aim, trials: readonly Trial[]): Promise<Triggered[]> {
    const { workshop } = this;
    const costOf = ({ sequence, outcome }: Trial): number =>
      sizeOf(sequence) + (outcome.lingers ? 100 : 0) + 20 * Math.max(...sequence.map(({ guess = 0 }) => guess));
    for (const trial of trials.toSorted((a, b) => costOf(a) - costOf(b))) {
      if (!(await isFair(trial.sequence, trial.outcome, aim, workshop))) continue;
      const small = await this.shrunk(trial);
      const { sequence, outcome } = (await isFair(small.sequence, small.outcome, aim, workshop)) ? small : trial;
      const whole = outcome.isStray ? [...sequence, sleeping((outcome.aftermath ?? 0) + SPARE_MILLISECONDS)] : sequence;
      if (outcome.crash && (await this.isHarmless(whole)) && (await this.failsWithoutProbes(whole)))
        return [{ aim, value: outcome.crash.with, file: this.fileOf(aim, whole, outcome) }];
    }
    return [];
  }

  private async shrunk({ sequence, outcome }: Trial): Promise<Trial> {
    const item: Shrinking = {
      sequence,
      outcome,
      stillDoes: ({ crash, lingers }) =>
        crash?.aim === outcome.crash?.aim && crash?.with === outcome.crash?.with && (outcome.lingers || !lingers),
      isPlain: true,
      allows: ({ op }, position, value) => this.args.allows(op, position, value),
    };
    await shrinkAll([item], (sequences) => this.workshop.run(sequences), SHRINKING_TRIES);
    return item;
  }

  /** The test will run without guards. */
  private async isHarmless(sequence: Sequence): Promise<boolean> {
    const executor = this.workshop.executor('plain');
    const script = { ...scriptOf(sequence, this.workshop.catalogue.bindings), isFresh: true };
    const outcomes = await executor.run([
      { ...script, audit: 'plain' },
      { ...script, audit: 'all-files' },
    ]);
    executor.close();
    return outcomes.every(({ ending, cause }) => ending !== 'refused' || cause === THROWS_LATER);
  }

  private async failsWithoutProbes(sequence: Sequence): Promise<boolean> {
    const executor = this.workshop.executor(this.isNative ? 'native' : 'plain');
    const { ending, isStray } = await executor.runOne(scriptOf(sequence, this.workshop.catalogue.bindings));
    executor.close();
    return ending === 'crashed' || isStray === true;
  }

  private fileOf({ finding }: Aim, sequence: Sequence, { lingers }: Outcome): TestFile {
    const { file, line, column, property, expression, rule } = finding;
    const out = new Statements(sequence, this.workshop.catalogue.bindings);
    const used = new Set(sequence.flatMap(stepsUsedBy));
    sequence.forEach((_, index) => out.addStep(index, used.has(index)));
    const use =
      rule === 'missing-method'
        ? `calling ${expression}`
        : property === undefined
          ? `using ${expression}`
          : `${expression}.${property}`;
    return {
      topic: `${basename(stemOf(file))}-${line}`,
      purpose: `This test fails with a TypeError at ${file}:${line}:${column}, for as long as that place can crash.`,
      tests: [
        {
          name: `${use} does not crash`,
          isAsync: sequence.some(({ isAwaited }) => isAwaited),
          bindings: out.used,
          statements: out.list,
        },
      ],
      leavesTimers: lingers,
    };
  }
}
