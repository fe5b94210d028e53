/** Starts a web app in a copy of the project, and searches for the requests that break it. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Sandbox } from '../../instrument/sandbox.ts';
import { Disk } from '../../project/disk.ts';
import { loadProject } from '../../project/load.ts';
import { isInside } from '../../project/paths.ts';
import { realFolder } from '../../project/real-folder.ts';
import { UsageError } from '../../project/usage-error.ts';
import { Random } from '../../testgen/random.ts';
import { Interrupted } from '../../testgen/web/app/app.ts';
import { type WebSetting, writeTest } from '../../testgen/web/output/write.ts';
import { Driver, type Parts } from '../../testgen/web/search/driver.ts';
import { GuidedSearch } from '../../testgen/web/search/guided.ts';
import { RandomSearch } from '../../testgen/web/search/random.ts';
import { Replayer } from '../../testgen/web/search/replay.ts';
import { checkDestination, Saver } from '../../testgen/writer/save.ts';
import { detectRunner } from '../../testgen/writer/style.ts';
import type { ExploreResult, WebFailure } from '../explore-result.ts';
import { builtFile } from '../installation.ts';
import { warningsOf } from '../summary.ts';
import type { TestOptions } from '../write-tests.ts';
import { failureOf, flawOf, linesPctOf } from './outcome.ts';
import { remarksOn } from './remarks.ts';
import { setUp } from './set-up.ts';

export interface ExploreOptions extends Partial<
  Pick<TestOptions, 'paths' | 'cwd' | 'command' | 'out' | 'force' | 'runner' | 'seed' | 'seconds' | 'steps'>
> {
  readonly values?: ReadonlyMap<string, readonly string[]>;
  readonly random?: boolean;
  readonly allowChildProcess?: boolean;
  readonly allowHost?: readonly string[];
  readonly reset?: string;
  /** The first ends the search and the minimising, and the second the replays too. */
  readonly signals: { readonly hurry: AbortSignal; readonly stop: AbortSignal };
  readonly onProgress: (describe: () => string) => void;
}

/** The head of the helper that an earlier run has written beside its tests. It is no part of the app. */
const HELPER = /^.*\s+\/\* Part of nullius,/;
const SECONDS = 60;
/** For minimising: so many seconds, or this share of the search's if that is more. */
const [LEAST_TO_MINIMISE, SHARE_TO_MINIMISE] = [30, 0.5];

export async function explore(options: ExploreOptions): Promise<ExploreResult> {
  const { paths = [], command, seed = 1, reset } = options;
  if (!command?.[0])
    throw new UsageError('explore needs the command that starts the app, as in `nullius explore -- node server.js`');
  const cwd = realFolder(options.cwd);
  const destination = options.out === undefined ? undefined : destinationOf(cwd, options.out, options);
  const files = loadProject({ cwd, paths }).files.filter(({ text }) => !HELPER.test(text));
  const sandbox = new Sandbox(
    cwd,
    files.map(({ path }) => path),
  );
  const [random, warnings] = [new Random(seed), [] as string[]];
  let driver: Driver | undefined;
  try {
    const parts = await setUp(sandbox, {
      cwd,
      command,
      files,
      reset,
      random,
      allowed: { childProcesses: options.allowChildProcess ?? false, hosts: options.allowHost ?? [] },
      given: options.values ?? new Map(),
      warn: (warning) => warnings.push(warning),
      onStart: (trace) => driver?.cover(trace),
    });
    driver = driverOf(parts, options);
    const summary = await search(driver, options.random ? random : undefined, options);
    const lines = parts.sources.lines();
    const top = sandbox.originals.slice(0, 1).find((folder) => isInside(cwd, folder)) ?? cwd;
    const { failures, remarks } = await settle(
      driver,
      summary.seconds,
      options,
      destination && { ...destination, top, command, reset },
    );
    const notes = {
      seed,
      ...warningsOf({ warnings: [...warnings, ...remarks] }),
      run: { exitCode: parts.app.exitCode },
    };
    return { version: 1, linesPct: linesPctOf(lines), failures, files: lines, summary, ...notes };
  } finally {
    await driver?.parts.app.stop();
    sandbox.remove();
  }
}

function driverOf(parts: Parts, { seconds, steps, signals, onProgress }: ExploreOptions): Driver {
  const budget = {
    seconds: seconds ?? (steps === undefined ? SECONDS : Infinity),
    requests: steps ?? Infinity,
    signal: signals.hurry,
  };
  const driver: Driver = new Driver(parts, budget, () => onProgress(() => progressOf(driver)));
  return driver;
}

/** Minimises and replays what a search of so many seconds has found, and writes its tests. */
async function settle(
  driver: Driver,
  seconds: number,
  { signals, onProgress, reset }: ExploreOptions,
  tests: WebSetting | undefined,
): Promise<{ failures: WebFailure[]; remarks: string[] }> {
  const { parts } = driver;
  const replayed = await new Replayer(driver, signals).failures(
    Math.max(LEAST_TO_MINIMISE, SHARE_TO_MINIMISE * seconds),
    (done, all) => onProgress(() => `minimising and replaying failure ${done + 1} of ${all}`),
  );
  await parts.app.stop();
  const failures = replayed.failures.map((failure) => {
    const flaw = flawOf(failure, parts);
    const test = tests && failure.replay && writeTest(failure, flaw, tests);
    return { ...failureOf(failure, flaw, parts), ...(test && { test }) };
  });
  return {
    failures,
    remarks: [...remarksOn(driver, replayed.unrepeated, reset !== undefined), ...(tests?.saver.warnings ?? [])],
  };
}

async function search(
  driver: Driver,
  random: Random | undefined,
  { signals: { hurry } }: ExploreOptions,
): Promise<ExploreResult['summary']> {
  const { stage } = driver.parts;
  stage.signal = hurry;
  let [isExhausted, isCutShort] = [false, false];
  try {
    await driver.start();
    isExhausted = await (random ? new RandomSearch(driver, random) : new GuidedSearch(driver)).run();
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    isCutShort = true;
  }
  const seconds = Math.round(10 * driver.seconds) / 10;
  await driver.waitForLateErrors();
  const ending = hurry.aborted || isCutShort ? 'interrupted' : isExhausted ? 'exhausted' : 'budget';
  return { requests: stage.counts.requests, seconds, states: stage.stateCount, starts: stage.counts.starts, ending };
}

function progressOf({ parts: { stage, sources }, reports, seconds }: Driver): string {
  const counts = `${stage.counts.requests} requests, ${stage.stateCount} states, ${reports.size} failures`;
  return `${Math.floor(seconds)} s, ${Math.floor(linesPctOf(sources.lines()))}% of lines, ${counts}`;
}

function destinationOf(
  cwd: string,
  out: string,
  { force = false, runner }: ExploreOptions,
): Omit<WebSetting, 'top' | 'command'> {
  const destination = { cwd, folder: resolve(cwd, out), force };
  checkDestination(destination, out);
  const helper = readFileSync(builtFile('runtime/replay.cjs'), 'utf8');
  return {
    root: cwd,
    folder: destination.folder,
    runner: runner ?? detectRunner(cwd, [], new Disk()),
    saver: new Saver(destination),
    helper,
  };
}
