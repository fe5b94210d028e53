/** Crashes that shipped: does `reproduce` turn their capture into tests that fail alike, and that pass after the fix? */
import { cpSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { tell } from '../../src/cli/streams.ts';
import type { ReproduceResult } from '../../src/pipeline/tests-result.ts';
import { UsageError } from '../../src/project/usage-error.ts';
import { dependentOn, inCopy } from '../copies.ts';
import { crashFilesIn, crashMessageIn, outcomesIn, type TestOutcome } from '../crashes.ts';
import { count, percent, sum } from '../figures.ts';
import { type Bug, bugsNamed } from '../lists.ts';
import { table, tenths, whole } from '../markdown.ts';
import { runNode } from '../process.ts';
import { binAt, CHECKOUT, writeTestsIn } from '../product.ts';

interface Measured {
  readonly id: string;
  readonly frames: number;
  readonly framesReproduced: number;
  readonly bytes: number;
  readonly seconds: number;
  readonly isReproduced: boolean;
  /** The tests that fail before the fix and pass after it. */
  readonly mended: number;
  readonly problem?: string;
}

const HEADINGS = ['Crash', 'Frames', 'Frames reproduced', 'File, kB', 'Seconds', 'Fails alike', 'Pass after the fix'];
const NOTHING = { frames: 0, framesReproduced: 0, bytes: 0, seconds: NaN, isReproduced: false, mended: 0 };

/** Seconds, for a trigger or a file of tests. */
const LIMIT = 300;

export function reproduce(filter: string, copy: string | undefined): string[] {
  const results = bugsNamed(filter).map((bug) => measure(bug, copy));
  const rows = results.map(({ id, frames, framesReproduced, bytes, seconds, isReproduced, mended }) => [
    id,
    ...[frames, framesReproduced].map(whole),
    ...[bytes / 1000, seconds].map(tenths),
    isReproduced ? 'yes' : 'no',
    whole(mended),
  ]);
  const share = (test: (result: Measured) => boolean): string =>
    `${tenths(percent(count(results, test), results.length))}%`;
  const shares = [share(({ isReproduced }) => isReproduced), share(({ mended }) => mended > 0)];
  const problems = results.flatMap(({ id, problem }) => (problem ? ['', `${id}: ${problem}`] : []));
  return [...table(HEADINGS, [...rows, [`Share of ${results.length}`, '', '', '', '', ...shares]]), ...problems];
}

/** A crash that cannot be measured counts as not reproduced. */
function measure(bug: Bug, copy: string | undefined): Measured {
  tell(`running ${bug.id}`);
  try {
    return inCopy(dependentOn(`${bug.package}@${bug.version}`, bug.peers?.buggy), (cwd) => measureIn(cwd, bug, copy));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { id: bug.id, ...NOTHING, problem: error.message.split('nullius: ').at(-1) };
  }
}

function measureIn(cwd: string, bug: Bug, copy: string | undefined): Measured {
  const message = captureCrash(cwd, bug, copy);
  const bytes = sum(crashFilesIn(cwd).map(({ path }) => statSync(path).size));
  const start = performance.now();
  const { crashes } = writeTestsIn(cwd, ['reproduce', '--out', 'reproduced', '--runner', 'node']) as ReproduceResult;
  const seconds = (performance.now() - start) / 1000;
  rmSync(join(cwd, '.nullius'), { recursive: true });

  const files = crashes.flatMap(({ test }) => test ?? []);
  const failing = runTests(cwd, files).filter(({ passed }) => !passed);
  if (failing.length > 0) installFix(cwd, bug);
  const passing = failing.length > 0 ? runTests(cwd, files).filter(({ passed }) => passed) : [];
  const frames = crashes.flatMap((crash) => crash.frames);
  return {
    id: bug.id,
    frames: frames.length,
    framesReproduced: count(frames, ({ reproduced }) => reproduced),
    bytes,
    seconds,
    isReproduced: failing.some(
      ({ details }) => details.includes(message) && details.includes(`node_modules/${bug.package}/`),
    ),
    mended: count(passing, ({ name }) => failing.some((test) => test.name === name)),
  };
}

/** Gives the message of the crash without capture. The trigger is gone afterwards, so that no test can lean on it. */
function captureCrash(cwd: string, bug: Bug, copy: string | undefined): string {
  const trigger = `${bug.id}.cjs`;
  cpSync(join(CHECKOUT, 'bench/data/triggers', trigger), join(cwd, trigger));
  const message = crashMessageIn(runNode([trigger], cwd, LIMIT).stderr);
  if (message === undefined) throw new UsageError('its trigger does not crash');
  const flags = ['--include', bug.package, ...(copy === undefined ? [] : ['--copy', copy])];
  runNode([binAt(CHECKOUT), 'capture', ...flags, '--', process.execPath, trigger], cwd, LIMIT);
  rmSync(join(cwd, trigger));
  return message;
}

const runTests = (cwd: string, files: readonly string[]): TestOutcome[] =>
  files.flatMap((file) =>
    outcomesIn(runNode(['--test', '--test-reporter=tap', file], cwd, LIMIT).stdout).map((outcome) => ({
      ...outcome,
      name: `${file} ${outcome.name}`,
    })),
  );

function installFix(cwd: string, bug: Bug): void {
  const fixed = dependentOn(`${bug.package}@${bug.fix?.version ?? bug.fixed}`, bug.peers?.fixed);
  rmSync(join(cwd, 'node_modules'), { recursive: true });
  cpSync(join(fixed, 'node_modules'), join(cwd, 'node_modules'), { recursive: true, verbatimSymlinks: true });
}
