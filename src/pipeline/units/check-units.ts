/** One run from the disk: find the files, divide them into units, judge those, and join the results. */
import { digestOfData } from '../../project/digest.ts';
import { Disk } from '../../project/disk.ts';
import { loadWithSiblings } from '../../project/load.ts';
import { slashed } from '../../project/paths.ts';
import { TypeInputs } from '../../project/type-inputs.ts';
import { Units } from '../../project/units.ts';
import { JobCache } from '../cache/job-cache.ts';
import { toolDigest } from '../cache/tool.ts';
import type { Means, Outcome, Request } from '../run.ts';
import { emptySummary } from '../summary.ts';
import { type Job, jobOf, loadOf, reportedIn } from './job.ts';
import { joinParts, type Part, partOf, resultOf } from './part.ts';
import { runJobs } from './scheduler.ts';
import { dealtTo } from './sharing.ts';

/** For a run on a copy of the project, of which only the findings in some files matter. */
export interface Copy {
  readonly needed: ReadonlySet<string>;
}

type Checked = Promise<Outcome & { mayKeep: boolean }>;

export async function checkUnits(request: Request, means: Means, copy?: Copy): Checked {
  return judgeUnits(new Units(loadWithSiblings(request, new Disk(means.observations))), request, means, copy);
}

export async function judgeUnits(units: Units, request: Request, means: Means, copy?: Copy): Checked {
  const { all, jumping, investigate, proofs, off, shard } = request;
  const { pool, workers, store, observations, onProgress } = means;
  const settings = { all, jumping, investigate, proofs, off, isContested: units.wanted.length > 1 };
  const cache = store && new JobCache(store, units, settings, observations, copy !== undefined);
  if (observations.areWatched && !cache) observeTypes(units);
  const schedule = { units, settings, pool, cache, workers, needed: copy?.needed, onProgress };
  const whole = joinParts([unreadableIn(units), ...(await runJobs(schedule, jobsOf(units, request)))]);
  const inputs = digestOfInputs(units, request);
  const result = {
    ...resultOf(whole),
    ...(shard && { shard: { ...shard, tool: toolDigest(), inputs, contested: whole.contested, all } }),
  };
  return { result, inputs, mayKeep: cache?.save() ?? false };
}

function observeTypes({ codebase, wanted }: Units): void {
  const typeInputs = new TypeInputs(codebase, new Map());
  for (const unit of wanted) typeInputs.digestOf(unit);
}

function jobsOf(units: Units, { shard = { index: 1, count: 1 } }: Request): Job[] {
  const pieces = dealtTo(shard.index - 1, shard.count, units.wanted, (unit) => loadOf(reportedIn(unit)));
  return pieces.map((piece) => jobOf(units, piece));
}

function unreadableIn({ codebase: { project, survey } }: Units): Part {
  const skipped = project.unreadable.map(({ path, reason }) => ({ file: slashed(survey.cwd, path), reason }));
  return partOf({ version: 1, summary: emptySummary(0), findings: [], skipped });
}

function digestOfInputs({ codebase: { project, survey }, wanted }: Units, { all, jumping, off }: Request): string {
  const { cwd, disk } = survey;
  const files = project.files.map(({ path, text: _text, ...settings }) => [
    slashed(cwd, path),
    disk.digest(path),
    settings,
    project.entries.has(path),
  ]);
  return digestOfData([
    all,
    jumping,
    off,
    files,
    project.lifecycles,
    project.shortLived,
    wanted.map(({ weight }) => weight),
  ]);
}
