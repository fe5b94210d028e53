import type { CheckResult } from '../pipeline/check-result.ts';
import { type FailOn, readConfig } from '../project/config.ts';
import { Disk } from '../project/disk.ts';
import { realFolder } from '../project/real-folder.ts';
import { UsageError } from '../project/usage-error.ts';
import { outcomeOf } from '../report/summary.ts';
import { deliverReport, type ReportFlags } from './deliver.ts';
import { Status } from './status.ts';
import { tell } from './streams.ts';

export interface VerdictFlags extends ReportFlags {
  readonly failOn?: FailOn;
}

const MOST_SKIPPED = 3;
const FAILING = { none: [], confirmed: ['confirmed'], likely: ['confirmed', 'likely'] };

/** Delivers the result of a check, and gives the status that goes with it. */
export async function conclude(result: CheckResult, flags: VerdictFlags): Promise<Status> {
  requireChecked(result);
  const failing: readonly string[] =
    FAILING[flags.failOn ?? readConfig(new Disk(), realFolder(undefined)).failOn ?? 'likely'];
  await deliverReport(result, 'formatCheck', flags);
  // Otherwise a CI log would show a failed step and nothing else.
  if (flags.output !== undefined) tell(`${outcomeOf(result)} The report is in ${flags.output}`);
  return result.findings.some(({ verdict, suppressed }) => failing.includes(verdict) && !suppressed)
    ? Status.findings
    : Status.clean;
}

export function requireChecked({ summary, shard, skipped }: CheckResult): void {
  // There may be more shards than files.
  if (summary.files > 0 || shard) return;
  const named = skipped.slice(0, MOST_SKIPPED).map(({ file, reason }) => `${file}: ${reason}`);
  const rest = skipped.length > MOST_SKIPPED ? [`and ${skipped.length - MOST_SKIPPED} more`] : [];
  throw new UsageError(`every file to check was skipped: ${[...named, ...rest].join('; ')}`);
}
