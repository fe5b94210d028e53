/** Turns crash files into failing tests. It runs the project's code, under guard. */
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Watchdog } from '../instrument/watchdog.ts';
import { attempt } from '../project/attempt.ts';
import { Disk } from '../project/disk.ts';
import { slashed } from '../project/paths.ts';
import { realFolder } from '../project/real-folder.ts';
import { UsageError } from '../project/usage-error.ts';
import { CrashFolder } from '../runtime/serialise/folder.ts';
import { readCrash } from '../testgen/crash/read.ts';
import { type Kept, type Perform, Reproducer, type Verdict } from '../testgen/crash/reproducer.ts';
import { sourcesOf } from '../testgen/crash/sources.ts';
import type { Answers } from '../testgen/crash/tasks.ts';
import { type Setting, writeTests } from '../testgen/crash/write.ts';
import { BARE, Executor } from '../testgen/executor/executor.ts';
import type { Setup } from '../testgen/executor/protocol.ts';
import { checkDestination, Saver } from '../testgen/writer/save.ts';
import { detectRunner } from '../testgen/writer/style.ts';
import { builtFile, executorFile } from './installation.ts';
import { warningsOf } from './summary.ts';
import type { CrashResult, ReproduceResult } from './tests-result.ts';
import type { TestOptions } from './write-tests.ts';

export type ReproduceOptions = Pick<TestOptions, 'paths' | 'cwd' | 'out' | 'force' | 'runner' | 'onProgress'>;

/** How long one task of the executor may take. */
const MILLISECONDS = 40_000;

/** The tasks load what they need themselves. */
const SETUP: Setup = {
  sources: [],
  entries: [],
  blockCount: 0,
  clock: 'real',
  patience: 0,
  writable: [],
  hasHooks: true,
};

export async function reproduce(options: ReproduceOptions): Promise<ReproduceResult> {
  const { paths = [], out, force = false } = options;
  const root = realFolder(options.cwd);
  const destination = { cwd: root, folder: resolve(root, out), force };
  checkDestination(destination, out);
  const runner = options.runner ?? detectRunner(root, [], new Disk());
  const saver = new Saver(destination);
  const helper = readFileSync(builtFile('runtime/restore.cjs'), 'utf8');
  const setting = { root, folder: destination.folder, runner, saver, helper };
  const crashes: CrashResult[] = [];
  const refusals: string[] = [];
  for (const path of crashFilesIn(root, paths)) {
    try {
      crashes.push(await reproduceOne(path, setting, options));
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      refusals.push(error.message);
    }
  }
  if (crashes.length === 0) throw new UsageError(refusals.join('; '));
  const tests = crashes.flatMap(({ frames }) => frames.filter(({ reason }) => reason === undefined)).length;
  const warnings = warningsOf({ warnings: [...refusals, ...saver.warnings] });
  return { version: 1, files: saver.files, tests, runner, helpers: saver.others, crashes, ...warnings };
}

/** A folder stands for the crash files in it. */
function crashFilesIn(root: string, paths: readonly string[]): string[] {
  const own = new CrashFolder(root).path;
  const named = paths.map((path) => resolve(root, path));
  const files = named.length > 0 ? named.flatMap((path) => jsonFilesIn(path) ?? path) : (jsonFilesIn(own) ?? []);
  if (files.length > 0) return [...new Set(files)];
  const where = paths.join(', ') || slashed(root, own);
  throw new UsageError(`there is no crash file in ${where}; \`nullius capture -- node app.js\` leaves them`);
}

/** Nothing for what is no folder. */
function jsonFilesIn(folder: string): string[] | undefined {
  const names = attempt(() => readdirSync(folder))?.filter((name) => name.endsWith('.json'));
  return names?.sort().map((name) => join(folder, name));
}

async function reproduceOne(path: string, setting: Setting, { onProgress }: ReproduceOptions): Promise<CrashResult> {
  const file = slashed(setting.root, path);
  const crash = readCrash(path, file);
  const reproducer = new Reproducer(crash, sourcesOf(crash, setting.root, file), performerIn(setting.root));
  const { files, verdicts, unloaded } = await reproducer.run(() =>
    onProgress?.({ stage: 'generating', done: 0, total: 0 }),
  );
  const kept = verdicts.filter((verdict): verdict is Kept => 'draft' in verdict);
  const { name, message, at } = crash.error;
  return {
    file,
    count: crash.count,
    error: { name, message, ...(at && { file: at.file, line: at.line, column: at.column }) },
    ...(kept.length > 0 && { test: writeTests(crash, files, kept, setting) }),
    frames: verdicts.map(resultOf),
    standIns: [...crash.standIns],
    redacted: crash.redacted,
    notes: [
      ...crash.problems,
      ...Array.from(unloaded, ([source, cause]) => `the tests do not load ${source}: ${cause}`),
    ],
  };
}

function resultOf(verdict: Verdict): CrashResult['frames'][number] {
  const { name, at } = verdict.frame;
  const place = { function: name, file: at.file, line: at.line, column: at.column };
  return 'draft' in verdict ? { ...place, reproduced: true } : { ...place, reproduced: false, reason: verdict.reason };
}

/** In the project itself, since the executor can write nothing, and stacks are to name the real files. */
function performerIn(cwd: string): Perform {
  const env = { ...BARE, TZ: process.env.TZ };
  return async (input) => {
    const watchdog = new Watchdog();
    const executor = new Executor(
      { program: executorFile(), cwd, env, onBusy: (group) => watchdog.guard(group) },
      SETUP,
    );
    const task = { module: builtFile('testgen/crash/inside/perform.js'), input, milliseconds: MILLISECONDS };
    try {
      const { answer, cause = '' } = await executor.runOne({ code: '', entries: [], task });
      return (answer as Answers[typeof input.kind] | undefined) ?? cause;
    } finally {
      executor.close();
      watchdog.dismiss();
    }
  };
}
