/** What `generate` and `confirm` share: studying the project, learning from a run, and saving the tests. */
import { resolve } from 'node:path';
import { append, at } from '../ir/collections.ts';
import { recordCalls, type RecordedFile, type Setting } from '../observe/calls/watch-run.ts';
import { Disk } from '../project/disk.ts';

import { realFolder } from '../project/real-folder.ts';
import { UsageError } from '../project/usage-error.ts';
import type { RecordedCall } from '../runtime/recorder/record.ts';
import type { Budget } from '../testgen/generator/generator.ts';
import type { Subject } from '../testgen/subject/subject.ts';
import { inWorkshop, type Workshop } from '../testgen/workshop.ts';
import { printFile, type TestFile } from '../testgen/writer/file.ts';
import { checkDestination, Saver } from '../testgen/writer/save.ts';
import { detectRunner, styleOf } from '../testgen/writer/style.ts';
import type { Runner } from '../testgen/writer/test-case.ts';
import type { ProjectOptions } from './analyse.ts';
import { executorFile, runtimeFile } from './installation.ts';
import { warningsOf } from './summary.ts';
import type { Studied } from './test-subject.ts';
import type { TestsResult } from './tests-result.ts';
import { type Pool, withPool } from './threads/pool.ts';

export interface TestOptions extends Omit<ProjectOptions, 'jumping'>, Budget {
  /** The folder for the tests. */
  readonly out: string;
  /** Replace files that are there. By default, a new file gets another name. */
  readonly force?: boolean;
  readonly runner?: Runner;
  readonly seed?: number;
  /** A run to learn from. */
  readonly command?: readonly string[];
}

const DEFAULT_SECONDS = 20;

export class TestWriting {
  readonly cwd: string;
  readonly runner: Runner;
  readonly seed: number;
  readonly budget: Budget;
  private readonly saver: Saver;
  private readonly folder: string;
  private readonly warnings: string[] = [];
  private run: TestsResult['run'];
  private tests = 0;

  constructor(private readonly options: TestOptions) {
    const {
      command,
      out,
      force = false,
      seed = 1,
      steps,
      seconds = steps === undefined ? DEFAULT_SECONDS : undefined,
    } = options;
    if (command && !command[0])
      throw new UsageError('`--` must be followed by the command to run, as in `-- npm test`');

    this.cwd = realFolder(options.cwd);
    this.folder = resolve(this.cwd, out);
    this.runner = options.runner ?? detectRunner(this.cwd, command ?? [], new Disk());
    [this.seed, this.budget] = [seed, { seconds, steps }];
    const destination = { cwd: this.cwd, folder: this.folder, force };
    checkDestination(destination, out);
    this.saver = new Saver(destination);
  }

  /** With `aims` and none found, the command is not run. */
  study(aims: boolean): Promise<Studied & { calls: readonly RecordedCall[] }> {
    const { paths = [], command, onProgress } = this.options;
    return withPool(1, async (pool) => {
      const studied = await pool.run({ kind: 'subject', cwd: this.cwd, paths, aims }, { onProgress });
      this.warnings.push(...studied.subject.warnings);
      const isNeeded = command && (!aims || studied.aims.length > 0);
      return { ...studied, calls: isNeeded ? await this.record(studied.subject, command, pool) : [] };
    });
  }

  /** `patience` is how many milliseconds a test may wait. */
  inWorkshop<Result>(
    subject: Subject,
    patience: number,
    work: (workshop: Workshop, isNative: boolean) => Promise<Result>,
  ): Promise<Result> {
    this.options.onProgress?.({ stage: 'generating', done: 0, total: 0 });
    return inWorkshop(subject, { cwd: this.cwd, program: executorFile(), patience }, async (workshop) => {
      const result = await work(workshop, this.runner === 'node' && (await workshop.loadsNatively()));
      this.warnings.push(...workshop.warnings);
      return result;
    });
  }

  /** Gives the name of the file. */
  save(file: TestFile, { entries, files }: Subject): string {
    const used = new Set(file.tests.flatMap(({ bindings }) => [...bindings].map(({ entry }) => at(entries, entry))));
    const style = styleOf(this.runner, this.folder, [...used], files, new Disk());
    this.tests += file.tests.length;
    return this.saver.save(file.topic, style.extension, printFile(file, entries, style));
  }

  result(steps: number): TestsResult {
    const { saver, tests, runner, seed, run } = this;
    const warnings = warningsOf({ warnings: [...this.warnings, ...saver.warnings] });
    return { version: 1, files: saver.files, tests, runner, seed, steps, ...warnings, ...(run && { run }) };
  }

  private async record(subject: Subject, command: readonly string[], pool: Pool): Promise<RecordedCall[]> {
    const rewrite: Setting['rewrite'] = async (task) => {
      const texts = await pool.run({ kind: 'rewrite-calls', ...task });
      // The tests can use the memory of the analysis.
      void pool.close();
      this.options.onProgress?.({ stage: 'running', done: 0, total: 0 });
      return texts;
    };
    const setting = { cwd: this.cwd, command, runtime: runtimeFile('recorder'), rewrite };
    const { run, seen, warnings } = await recordCalls(publicFunctionsOf(subject), setting);
    this.run = { exitCode: run.exitCode };
    this.warnings.push(...warnings);
    return seen.calls;
  }
}

function publicFunctionsOf({ files, functions }: Subject): RecordedFile[] {
  const byPath = new Map<string, RecordedFile['functions'][number][]>();
  functions.forEach(({ isPublic, path, pos }, number) => isPublic && append(byPath, path, { pos, number }));
  return files.flatMap(({ path, text }) =>
    byPath.has(path) ? [{ path, text, functions: byPath.get(path) ?? [] }] : [],
  );
}
