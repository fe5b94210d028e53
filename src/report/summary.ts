import type { CheckResult } from '../pipeline/check-result.ts';
import type { Paint } from './style.ts';
import { visible } from './visible.ts';
import { counted } from './words.ts';

type Summary = CheckResult['summary'];

const MEANINGS = {
  safe: 'proved never to meet null or undefined',
  assumed: 'safe unless a caller, input or dependency gives null',
  unproven: 'neither proved safe nor shown to crash',
  likely: 'a null or undefined can get there',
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

/** The whole result in one sentence. */
export function outcomeOf({ summary, findings, skipped, shard, changed }: CheckResult): string {
  const gap = skipped.length > 0 ? `; ${counted(skipped.length, 'file was', 'files were')} skipped` : '';
  if (!changed)
    return `Found ${crashesOf(summary, '')}${shard ? ` in shard ${shard.index} of ${shard.count}` : ''}${gap}.`;
  const countOf = (wanted: string): number => findings.filter(({ verdict }) => verdict === wanted).length;
  const crashes = crashesOf({ confirmed: countOf('confirmed'), likely: countOf('likely') }, 'new ');
  const known = changed.known > 0 ? `; ${counted(changed.known, 'was', 'were')} there before` : '';
  return `Found ${crashes}${known}${gap}.`;
}

function crashesOf({ confirmed, likely }: Pick<Summary, 'confirmed' | 'likely'>, age: '' | 'new '): string {
  const found = [
    ...(confirmed > 0 ? [counted(confirmed, `${age}confirmed fault`)] : []),
    ...(likely > 0 ? [counted(likely, `${age}likely crash`, `${age}likely crashes`)] : []),
  ];
  return found.join(' and ') || `no ${age}likely crashes`;
}
