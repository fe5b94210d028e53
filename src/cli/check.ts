import { check } from '../pipeline/check.ts';
import { UsageError } from '../project/usage-error.ts';
import { outcomeOf } from '../report/summary.ts';
import { visible } from '../report/visible.ts';
import type { CheckResult } from '../rules/finding.ts';
import { deliver, deliverReport, type ReportFlags } from './deliver.ts';
import { checkOutputFile } from './output-file.ts';
import { withProgress } from './progress.ts';
import { Status } from './status.ts';
import { tell } from './streams.ts';
import { performTask } from './task.ts';

export interface CheckFlags extends ReportFlags {
  readonly all?: boolean;
  readonly failOn: 'confirmed' | 'likely' | 'none';
  readonly jumping: boolean;
  readonly cache: boolean;
  readonly workers?: number;
  readonly printIr?: boolean;
}

const MOST_SKIPPED = 3;

export async function runCheck(paths: readonly string[], flags: CheckFlags): Promise<Status> {
  if (flags.output !== undefined) checkOutputFile(flags.output);
  if (flags.printIr) {
    await deliver((await performTask({ kind: 'print-ir', paths })).split('\n').map(visible).join('\n'), flags);
    return Status.clean;
  }
  const result = await withProgress((onProgress) =>
    check({ paths, all: flags.all, jumping: flags.jumping, cache: flags.cache, workers: flags.workers, onProgress }),
  );
  if (result.summary.files === 0) throw nothingChecked(result);
  await deliverReport(result, 'formatCheck', flags);
  // Otherwise a CI log would show a failed step and nothing else.
  if (flags.output !== undefined) tell(`${outcomeOf(result)} The report is in ${flags.output}`);
  return fails(result, flags) ? Status.findings : Status.clean;
}

function fails({ summary: { confirmed, likely } }: CheckResult, { failOn }: CheckFlags): boolean {
  return { none: 0, confirmed, likely: confirmed + likely }[failOn] > 0;
}

function nothingChecked({ skipped }: CheckResult): UsageError {
  const named = skipped.slice(0, MOST_SKIPPED).map(({ file, reason }) => `${file}: ${reason}`);
  const rest = skipped.length > MOST_SKIPPED ? [`and ${skipped.length - MOST_SKIPPED} more`] : [];
  return new UsageError(`every file to check was skipped: ${[...named, ...rest].join('; ')}`);
}
