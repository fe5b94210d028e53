/** What does it cost a program to have its crashes captured? */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tell } from '../../src/cli/streams.ts';
import type { CaptureChoices } from '../../src/project/capture-config.ts';
import { UsageError } from '../../src/project/usage-error.ts';
import { inCopy, inFolderWith, installed, unpacked } from '../copies.ts';
import { crashFilesIn } from '../crashes.ts';
import { deployIn, LIMIT, runDeployed } from '../deployment.ts';
import { captureSubjects, type Workload } from '../lists.ts';
import { hundredths, table, whole } from '../markdown.ts';
import { overheadTable, PLAIN, type Round, type Timing } from '../overhead-tables.ts';

export interface CaptureOptions {
  readonly rounds: number;
  readonly strategies: boolean;
  /** Multiplies the size of each workload, so that the start of the process counts for less. */
  readonly scale: number;
}

interface Run extends Timing {
  readonly output?: string;
}

/** By name. One without settings is not captured. */
type Modes = Readonly<Record<string, CaptureChoices | undefined>>;

type Runner = (choices: CaptureChoices | undefined, size?: number, ending?: 'crash') => Run;

interface Measured {
  readonly name: string;
  readonly rounds: readonly Round[];
  /** The cells under `START_HEADINGS`. */
  readonly start: readonly string[];
}

const SECOND_CHANCE = { secondChance: true };
const MODES: Modes = { 'Plain again': undefined, Default: {}, 'Second chance': SECOND_CHANCE };
const STRATEGIES: Modes = {
  Reference: { copy: 'reference' },
  'Depth 2': { copy: 2 },
  Deep: { copy: 'deep' },
  'Every call': { everyCall: true },
};

const START_HEADINGS = ['Warm start, extra s', 'Cold start, further s', 'Frames of the second crash', 'With a copy'];
const CALLS = [1e5, 1e6];

/** The size of a run that does little but start. */
const SHORT = 1;

export function* capture(filter: string, { rounds, strategies, scale }: CaptureOptions): Iterable<string> {
  const { workloads, hasMemory } = captureSubjects(filter);
  if (workloads.length > 0) {
    const results = workloads.map((workload) => measure({ ...workload, size: workload.size * scale }, rounds));
    const starts = results.map(({ name, start }) => [name, ...start]);
    yield* [...overheadTable(Object.keys(MODES), results), '', ...table(['Workload', ...START_HEADINGS], starts), ''];
  }
  if (workloads.length > 0 && strategies) {
    yield* overheadTable(Object.keys(STRATEGIES), workloads.map(measureStrategies));
    yield* ['', `One round, with a time limit of ${LIMIT} s for each run.`, ''];
  }
  if (hasMemory) yield* memoryTable();
}

function measure(workload: Workload, count: number): Measured {
  const { name } = workload;
  return withRunner(workload, (run, folder) => {
    const [plain, cold, warm] = [run(undefined, SHORT), run({}, SHORT), run({}, SHORT)];
    const extra = [warm.seconds - plain.seconds, cold.seconds - warm.seconds];
    const [copied, all] = crashTwice(workload, run, folder);
    const rounds = Array.from({ length: count }, (_, index) => roundOf(name, run, MODES, index));
    return { name, rounds, start: [...extra.map(hundredths), whole(all), whole(copied)] };
  });
}

function measureStrategies(workload: Workload): Pick<Measured, 'name' | 'rounds'> {
  return withRunner(workload, (run) => {
    // This fills the cache, whose files serve every strategy.
    run({});
    return { name: workload.name, rounds: [roundOf(workload.name, run, STRATEGIES, 0)] };
  });
}

function withRunner<T>({ name, install, include, input, size }: Workload, work: (run: Runner, folder: string) => T): T {
  tell(`preparing ${name}`);
  const inputs = input ? join(unpacked(input.package), input.folder) : '.';
  return inCopy(installed(install), (folder) => {
    deployIn(folder);
    const run: Runner = (choices, turns = size, ending) => {
      const args = [`${name}.cjs`, String(turns), inputs, ...(ending ? [ending] : [])];
      const { stdout, seconds, isLate } = runDeployed(folder, args, choices && { include, ...choices });
      const said = isLate ? { cpuSeconds: NaN } : (JSON.parse(stdout) as Pick<Run, 'output' | 'cpuSeconds'>);
      return { ...said, seconds, isLate };
    };
    return work(run, folder);
  });
}

/**
 * Leaves the file of a first crash, and a cache that is warm for it. The second crash comes after a whole run, when the
 * functions are hot. Gives how many of its frames have a copy, and how many there are.
 */
function crashTwice({ name, size }: Workload, run: Runner, folder: string): readonly [number, number] {
  run(SECOND_CHANCE, SHORT, 'crash');
  const [first] = crashFilesIn(folder);
  if (!first) throw new UsageError(`the first crash of ${name} has left no file`);
  const text = readFileSync(first.path);
  run(SECOND_CHANCE, size, 'crash');
  const files = crashFilesIn(folder);
  const kept = files.find(({ path }) => path === first.path)?.head.kept;
  if (!kept || kept[1] === 0) throw new UsageError(`the second crash of ${name} has left no frames in its file`);
  for (const { path } of files) rmSync(path);
  writeFileSync(first.path, text);
  return kept;
}

/** Each round begins one mode further on, so that none always has the same place. */
function roundOf(name: string, run: Runner, modes: Modes, index: number): Round {
  tell(`running ${name}, round ${index + 1}`);
  const all = Object.entries({ [PLAIN]: undefined, ...modes });
  const order = [...all.slice(index % all.length), ...all.slice(0, index % all.length)];
  const round = new Map(order.map(([mode, choices]) => [mode, run(choices)]));
  for (const [mode, { output, isLate }] of round)
    if (!isLate && output !== round.get(PLAIN)?.output)
      throw new UsageError(`the output of ${name} in the mode '${mode}' is not that of the plain run`);
  return round;
}

function memoryTable(): string[] {
  tell('running memory');
  const rows = inFolderWith({ 'package.json': '{ "private": true }' }, (folder) => {
    deployIn(folder);
    const heapsAt = (calls: readonly number[], choices: CaptureChoices | undefined): number[] => {
      const { stdout, isLate } = runDeployed(folder, ['--expose-gc', 'memory.cjs', ...calls.map(String)], choices);
      if (isLate) throw new UsageError(`memory.cjs has not ended within ${LIMIT} s`);
      return JSON.parse(stdout) as number[];
    };
    // With a cold cache the heap would hold the parser too, which lowers the ratio.
    heapsAt([SHORT], {});
    return Object.entries({ [PLAIN]: undefined, 'Every call': { everyCall: true } }).map(([mode, choices]) => {
      const [few = NaN, many = NaN] = heapsAt(CALLS, choices);
      return [mode, ...[few / 2 ** 20, many / 2 ** 20, many / few].map(hundredths)];
    });
  });
  return table(['Heap', ...CALLS.map((calls) => `After ${whole(calls)} calls, MB`), 'Ratio'], rows);
}
