/** Nothing here loads the analysis, the parser or the compiler: a run on an unchanged project needs none of them. */
import { resolve } from 'node:path';
import { type Config, readConfig } from '../project/config.ts';
import { Disk } from '../project/disk.ts';
import { Observations } from '../project/observations.ts';
import { realFolder } from '../project/real-folder.ts';
import { UsageError } from '../project/usage-error.ts';
import { Baseline, baselinePathOf } from './adoption/baseline.ts';
import { sifted } from './adoption/sift.ts';
import type { ProjectOptions } from './analyse.ts';
import { checkOrRecall } from './cache/last-run.ts';
import { Store } from './cache/store.ts';
import type { CheckResult, Shard } from './check-result.ts';
import type { Means, Outcome, Request } from './run.ts';
import { type Pool, withPool } from './threads/pool.ts';

export interface CheckOptions extends ProjectOptions {
  /** List every dereference with its verdict, and not only the reports. */
  readonly all?: boolean;
  /** Keep results in `.nullius/` in `cwd`, and use those that are there. By default, nothing is written. */
  readonly cache?: boolean;
  /** How many threads analyse side by side; with 0, the calling one does. The result is the same for any number. */
  readonly workers?: number;
  /** Judge only this share of the project. */
  readonly shard?: Shard;
  /** A git ref. List only the findings that were not there when the current branch left it. */
  readonly changed?: string;
  /** A program and its arguments, to run in a copy of the project and to learn from. Its output goes to standard error. */
  readonly command?: readonly string[];
  /** The file of known reports, or `false` for none. By default, that of the configuration, if it is there. */
  readonly baseline?: string | false;
}

/**
 * Checks a project for dereferences of null and undefined. Without a `command`, it never runs the project's code.
 * Rejects with an error named `UsageError` if a path is missing or there is nothing to check.
 */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  const { result } = await withPool(options.workers, (pool) => checkIn(pool, options, new Observations()));
  return result;
}

/**
 * For a caller that checks again and again.
 * @internal Its declaration would make a user of the library need the types of Node.
 */
export async function checkIn(pool: Pool, options: CheckOptions, observations: Observations): Promise<Outcome> {
  requireSense(options);
  const { changed, shard, command, workers, onProgress } = options;
  const cwd = realFolder(options.cwd);
  const disk = new Disk(observations);
  const config = readConfig(disk, cwd);
  const request = requestOf(options, cwd, config);
  const baseline = options.baseline === false ? undefined : baselineOf(options, request, config, disk);
  const means: Means = { pool, workers, store: options.cache ? new Store(cwd) : undefined, observations, onProgress };
  const checking = changed === undefined ? checkOrRecall(request, means) : checkChange(changed, request, means);
  const { result, inputs } = await (command ? withRun(checking, { cwd, command }, means) : checking);
  const { findings, stale } = baseline?.applyTo(result) ?? { findings: result.findings, stale: 0 };
  const isWhole = changed === undefined && !shard;
  return { result: sifted({ ...result, findings }, options.all ?? false, isWhole ? stale : 0), inputs };
}

/**
 * The new text of the baseline, with all of today's reports. It is for the caller to write.
 * @internal
 */
export async function updatedBaseline(
  options: CheckOptions,
): Promise<{ path: string; text: string; count: number; result: CheckResult }> {
  const [cwd, disk] = [realFolder(options.cwd), new Disk()];
  const config = readConfig(disk, cwd);
  const baseline = baselineOf(options, requestOf(options, cwd, config), config, disk, true);
  const result = await check({ ...options, baseline: false });
  return { path: baseline.path, ...baseline.updatedBy(result), result };
}

function requestOf(options: CheckOptions, cwd: string, config: Config): Request {
  const { paths = [], all = false, jumping = true, shard } = options;
  const investigate = options.command !== undefined;
  return {
    cwd,
    paths: paths.length === 0 && cwd === config.folder ? config.paths : paths,
    all: all || investigate,
    jumping,
    investigate,
    off: config.off,
    shard: shard && { index: shard.index, count: shard.count },
  };
}

function baselineOf(
  { baseline }: CheckOptions,
  request: Request,
  config: Config,
  disk: Disk,
  isRewritten = false,
): Baseline {
  const { cwd, paths, investigate } = request;
  const path = baseline ? resolve(cwd, baseline) : baselinePathOf(config);
  if (baseline && !isRewritten && !disk.kindOf(path))
    throw new UsageError(`there is no baseline ${baseline}; write it with --update-baseline`);
  return new Baseline(path, disk, { cwd, paths, hasRun: investigate }, isRewritten);
}

async function withRun(
  checking: Promise<Outcome>,
  run: { cwd: string; command: readonly string[] },
  means: Means,
): Promise<Outcome> {
  const [{ result, inputs }, { investigate }] = await Promise.all([checking, import('./investigate.ts')]);
  // With nothing checked, there is nothing that a run could tell.
  return { result: result.summary.files === 0 ? result : await investigate(result, run, means), inputs };
}

async function checkChange(ref: string, request: Request, means: Means): Promise<Outcome> {
  const base = (await import('./changed/git.ts')).findBase(request.cwd, ref);
  const { result, inputs } = await checkOrRecall(request, means);
  const { onlyNew } = await import('./changed/changed.ts');
  return { result: await onlyNew(result, base, request, means), inputs };
}

function requireSense({ workers = 0, shard, changed, command }: CheckOptions): void {
  if (!Number.isSafeInteger(workers) || workers < 0) {
    throw new UsageError(`the number of workers must be a whole number, and ${workers} is none`);
  }
  if (command && !command[0]) throw new UsageError('`--` must be followed by the command to run, as in `-- npm test`');
  if (!shard) return;
  if (command) throw new UsageError('a run gives evidence for the whole project, and cannot be used with --shard');
  if (changed !== undefined) throw new UsageError('--changed compares whole runs, and cannot be used with --shard');
  const { index, count } = shard;
  if (![index, count].every(Number.isSafeInteger) || index < 1 || index > count) {
    throw new UsageError(`there is no shard ${index}/${count}; those of n shards are 1/n to n/n`);
  }
}
