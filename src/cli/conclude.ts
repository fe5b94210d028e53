import type { CheckResult } from '../pipeline/check-result.ts';
import { UsageError } from '../project/usage-error.ts';
import { outcomeOf } from '../report/summary.ts';
import { deliverReport, type ReportFlags } from './deliver.ts';
import { Status } from './status.ts';
import { tell } from './streams.ts';

export interface VerdictFlags extends ReportFlags {
  readonly failOn: 'confirmed' | 'likely' | 'none';
}

const MOST_SKIPPED = 3;
const FAILING = { none: [], confirmed: ['confirmed'], likely: ['confirmed', 'likely'] };

/** Delivers the result of a check, and gives the status that goes with it. */
export async function conclude(result: CheckResult, flags: VerdictFlags): Promise<Status> {
  // There may be more shards than files.
  if (result.summary.files === 0 && !result.shard) throw nothingChecked(result);
  await deliverReport(result, 'formatCheck', flags);
  // Otherwise a CI log would show a failed step and nothing else.
  if (flags.output !== undefined) tell(`${outcomeOf(result)} The report is in ${flags.output}`);
  const failing: readonly string[] = FAILING[flags.failOn];
  return result.findings.some(({ verdict }) => failing.includes(verdict)) ? Status.findings : Status.clean;
}

function nothingChecked({ skipped }: CheckResult): UsageError {
  const named = skipped.slice(0, MOST_SKIPPED).map(({ file, reason }) => `${file}: ${reason}`);
  const rest = skipped.length > MOST_SKIPPED ? [`and ${skipped.length - MOST_SKIPPED} more`] : [];
  return new UsageError(`every file to check was skipped: ${[...named, ...rest].join('; ')}`);
}
