/** Leaves out of a result what the base had too. The base is checked like any project, and with the same cache. */
import { resolve } from 'node:path';
import { Mirror } from '../../instrument/mirror.ts';
import { Disk } from '../../project/disk.ts';
import { kindOf, realPath } from '../../project/file-system.ts';
import { NothingToCheck } from '../../project/load.ts';
import { memoize } from '../../project/memoize.ts';
import { Observations } from '../../project/observations.ts';
import { slashed } from '../../project/paths.ts';
import { UsageError } from '../../project/usage-error.ts';
import type { Finding } from '../../rules/finding.ts';
import type { CheckResult } from '../check-result.ts';
import type { Means, Request } from '../run.ts';
import { checkUnits } from '../units/check-units.ts';
import { isOpen } from '../units/part.ts';
import { baseTreeOf } from './base-tree.ts';
import type { Base } from './git.ts';
import { layOut } from './lay-out.ts';
import { newFindings, type Version } from './matching.ts';

interface Known {
  readonly findings: readonly Finding[];
  readonly warnings: readonly string[];
}

export async function onlyNew(
  result: CheckResult,
  { top, commit }: Base,
  request: Request,
  means: Means,
): Promise<CheckResult> {
  if (commit === undefined) return { ...result, changed: { known: 0 } };
  if (result.findings.length === 0) return narrowed(result, commit, { findings: [], warnings: [] });
  const { cwd } = request;
  const tree = baseTreeOf(top, commit, means.observations.all);
  const changed = new Set([...tree.changed].map((path) => slashed(cwd, path)));
  if (changed.size === 0) return narrowed(result, commit, { findings: [], warnings: [] });
  const mirror = new Mirror([top], '--changed: cannot write a copy of the base');
  try {
    layOut(mirror, tree.entries, top, cwd);
    const files = new Set([...changed, ...result.findings.map(({ file }) => file)]);
    const before = await checkBase(mirror, files, request, means);
    const findings = newFindings(versionOf(result, cwd), versionOf(before, mirror.placeOf(cwd)), changed);
    return narrowed(result, commit, { findings, warnings: before.warnings });
  } finally {
    mirror.remove();
  }
}

function narrowed(result: CheckResult, base: string, fresh: Known): CheckResult {
  const known = result.findings.filter(isOpen).length - fresh.findings.filter(isOpen).length;
  const warnings = [...(result.warnings ?? []), ...fresh.warnings];
  // What a comment ignores is no report, and shows that the comment is used.
  const isListed = new Set(fresh.findings);
  return {
    ...result,
    findings: result.findings.filter((found) => isListed.has(found) || found.suppressed),
    ...(warnings.length > 0 && { warnings }),
    changed: { base, known },
  };
}

/** The findings that the base has in these files. */
async function checkBase(mirror: Mirror, files: ReadonlySet<string>, request: Request, means: Means): Promise<Known> {
  const cwd = mirror.placeOf(request.cwd);
  const named = request.paths.map((path) => mirror.placeOf(realPath(resolve(request.cwd, path))));
  // What a path names now may have had another name then.
  const paths = named.map((path) => (kindOf(path) ? path : cwd));
  const needed = new Set([...files].map((file) => resolve(cwd, file)));
  try {
    const { result } = await checkUnits(
      { ...request, cwd, paths, investigate: false },
      { ...means, observations: new Observations() },
      { needed },
    );
    return { findings: result.findings.filter(({ file, suppressed }) => files.has(file) && !suppressed), warnings: [] };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const warning = `every finding counts as new, since the base could not be checked: ${error.message}`;
    return { findings: [], warnings: error instanceof NothingToCheck ? [] : [warning] };
  }
}

function versionOf({ findings }: Pick<Known, 'findings'>, cwd: string): Version {
  const disk = new Disk();
  const linesOf = memoize((file: string) => disk.text(resolve(cwd, file)).split(/\r\n?|\n/));
  return { findings, lineAt: (file, line) => linesOf(file)[line - 1] ?? '' };
}
