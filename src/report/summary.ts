import type { CheckResult } from '../pipeline/check-result.ts';
import type { Finding } from '../rules/finding.ts';
import type { Paint } from './style.ts';
import { isReport } from './verdicts.ts';
import { visible } from './visible.ts';
import { counted, placeOf } from './words.ts';

const MEANINGS = {
  safe: 'proved not to fail',
  assumed: 'safe unless a caller, input or dependency gives null',
  unproven: 'neither proved safe nor shown to crash',
  likely: 'a path to the fault was found',
  confirmed: 'a run showed the fault, or predicts it',
} as const;

const VERDICTS = ['safe', 'assumed', 'unproven', 'likely', 'confirmed'] as const;

export function skippedOf({ skipped }: CheckResult, paint: Paint): string[] {
  if (skipped.length === 0) return [];
  return [
    paint('warning', `Skipped ${counted(skipped.length, 'file')}:`),
    ...skipped.map(({ file, reason }) => `  ${visible(file)}: ${visible(reason)}`),
  ];
}

/** How many places got each verdict, and what the verdict means. */
export function tallyOf({ summary }: CheckResult, paint: Paint): string[] {
  const total = VERDICTS.reduce((sum, verdict) => sum + summary[verdict], 0);
  const rows = VERDICTS.filter((verdict) => summary[verdict] > 0).map((verdict) => {
    const count = String(summary[verdict]).padStart(String(total).length);
    return `  ${count} ${paint(verdict, verdict.padEnd('confirmed'.length))} ${paint('faint', MEANINGS[verdict])}`;
  });
  const heading = `Checked ${counted(total, 'place')} in ${counted(summary.files, 'file')}`;
  return [heading + (total > 0 ? ':' : '.'), ...rows];
}

export function runOf({ run }: CheckResult, paint: Paint): string[] {
  if (!run) return [];
  const ending = run.exitCode === 0 ? 'passed' : paint('warning', `failed with status ${run.exitCode}`);
  return [`The run ${ending}, and loaded ${run.loaded} of ${counted(run.instrumented, 'instrumented file')}.`];
}

export function noticesOf({ notices = [] }: CheckResult, paint: Paint): string[] {
  return notices.map((notice) => `${paint('warning', 'warning')}  ${placeOf(notice)}  ${visible(notice.message)}`);
}

export function suppressedOf({ suppressed }: CheckResult): string[] {
  const { comment = 0, baseline = 0, stale = 0 } = suppressed ?? {};
  return [
    ...(comment > 0 ? [`${counted(comment, 'report is', 'reports are')} ignored by comments.`] : []),
    ...(baseline > 0 ? [`${counted(baseline, 'report is', 'reports are')} in the baseline.`] : []),
    ...(stale > 0
      ? [
          `${counted(stale, 'entry of the baseline is', 'entries of the baseline are')} no longer needed; \`--update-baseline\` tidies it.`,
        ]
      : []),
  ];
}

/** The whole result in one sentence. */
export function outcomeOf({ findings, skipped, shard, changed, suppressed }: CheckResult): string {
  const age = changed || suppressed?.baseline ? 'new ' : '';
  const found = kindsOf(findings.filter(isReport), age);
  const share = shard ? ` in shard ${shard.index} of ${shard.count}` : '';
  const known = changed?.known ? `; ${counted(changed.known, 'was', 'were')} there before` : '';
  const gap = skipped.length > 0 ? `; ${counted(skipped.length, 'file was', 'files were')} skipped` : '';
  return `Found ${found}${share}${known}${gap}.`;
}

function kindsOf(reports: readonly Finding[], age: '' | 'new '): string {
  const likely = reports.filter(({ verdict }) => verdict === 'likely');
  const leaks = likely.filter(({ rule }) => rule === 'leak').length;
  const [confirmed, crashes] = [reports.length - likely.length, likely.length - leaks];
  const found = [
    ...(confirmed > 0 ? [counted(confirmed, `${age}confirmed fault`)] : []),
    ...(crashes > 0 ? [counted(crashes, `${age}likely crash`, `${age}likely crashes`)] : []),
    ...(leaks > 0 ? [counted(leaks, `${age}likely leak`)] : []),
  ];
  return found.join(' and ') || `no ${age}likely crashes`;
}
