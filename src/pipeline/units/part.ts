/** The results of units, of pieces of units and of shards. They join to the same whole in any order and grouping. */
import type { CheckResult, Finding, Notice, Verdict } from '../../rules/finding.ts';
import type { Contested } from '../check-result.ts';
import { emptySummary, noticesOf, warningsOf } from '../summary.ts';

export interface Part {
  /** Of the files that no other part judges. */
  readonly settled: CheckResult['summary'];
  readonly contested: Contested;
  readonly findings: readonly Finding[];
  readonly skipped: CheckResult['skipped'];
  readonly warnings: readonly string[];
  readonly notices: readonly Notice[];
}

export const VERDICTS = ['safe', 'assumed', 'unproven', 'likely', 'confirmed'] as const;
const CERTAINTIES = [undefined, 'low', 'medium', 'high'];

export const isReport = ({ verdict }: Finding): boolean => verdict === 'likely' || verdict === 'confirmed';

export const isOpen = (finding: Finding): boolean => isReport(finding) && !finding.suppressed;

/** That no class has a declared lifecycle holds for the project only if it holds for each unit. */
export const isAboutAbsence = (warning: string): boolean => warning.startsWith('the lifecycle of ');

export function partOf({ summary, findings, skipped, warnings = [], notices = [] }: CheckResult): Part {
  return { settled: summary, contested: {}, findings, skipped, warnings, notices };
}

/** From a result that lists every place of these files. */
export function contestedPartOf(result: CheckResult, files: readonly string[]): Part {
  const skipped = new Set(result.skipped.map(({ file }) => file));
  const contested: Contested = Object.fromEntries(files.filter((file) => !skipped.has(file)).map((file) => [file, {}]));
  for (const { file, fingerprint, verdict } of result.findings) (contested[file] ??= {})[fingerprint] = verdict;
  return { ...partOf(result), settled: emptySummary(0), contested };
}

export function joinParts(parts: readonly Part[]): Part {
  const skipped = new Map(parts.flatMap((part) => part.skipped).map((entry) => [entry.file, entry]));
  return {
    settled: sumOf(parts.map(({ settled }) => settled)),
    contested: joinContested(parts),
    findings: worstFindings(parts).sort(inOrder),
    skipped: [...skipped.values()].sort((a, b) => compare(a.file, b.file)),
    warnings: joinWarnings(parts),
    notices: joinNotices(parts),
  };
}

export function resultOf({ settled, contested, findings, skipped, warnings, notices }: Part): CheckResult {
  const summary = sumOf([settled, tallyOf(contested)]);
  return {
    version: 1,
    summary,
    findings: [...findings],
    skipped,
    ...warningsOf({ warnings: [...warnings] }),
    ...noticesOf(notices),
  };
}

export function tallyOf(contested: Contested): CheckResult['summary'] {
  const summary = emptySummary(Object.keys(contested).length);
  for (const places of Object.values(contested)) for (const verdict of Object.values(places)) summary[verdict]++;
  return summary;
}

function sumOf(summaries: readonly CheckResult['summary'][]): CheckResult['summary'] {
  const sum = emptySummary(0);
  for (const summary of summaries) for (const key of ['files', ...VERDICTS] as const) sum[key] += summary[key];
  return sum;
}

function joinContested(parts: readonly Part[]): Contested {
  const joined: Contested = {};
  for (const [file, places] of parts.flatMap(({ contested }) => Object.entries(contested))) {
    const worst = (joined[file] ??= {});
    for (const [fingerprint, verdict] of Object.entries(places)) {
      if (severityOf(verdict) >= severityOf(worst[fingerprint] ?? 'safe')) worst[fingerprint] = verdict;
    }
  }
  return joined;
}

function worstFindings(parts: readonly Part[]): Finding[] {
  const worst = new Map<string, Finding>();
  for (const finding of parts.flatMap(({ findings }) => findings)) {
    const rival = worst.get(finding.fingerprint);
    if (!rival || outranks(finding, rival)) worst.set(finding.fingerprint, finding);
  }
  return [...worst.values()];
}

/** The text decides in the end, since the order of the parts must not. */
function outranks(a: Finding, b: Finding): boolean {
  const lead =
    severityOf(a.verdict) - severityOf(b.verdict) ||
    CERTAINTIES.indexOf(a.certainty) - CERTAINTIES.indexOf(b.certainty) ||
    compare(JSON.stringify(b), JSON.stringify(a));
  return lead > 0;
}

function inOrder(a: Finding, b: Finding): number {
  return (
    compare(a.file, b.file) ||
    a.line - b.line ||
    a.column - b.column ||
    a.range.end.line - b.range.end.line ||
    a.range.end.column - b.range.end.column ||
    compare(a.fingerprint, b.fingerprint)
  );
}

function joinWarnings(parts: readonly Part[]): string[] {
  const heard = parts.filter(({ settled, contested }) => settled.files + Object.keys(contested).length > 0);
  const isShared = (warning: string): boolean => heard.every(({ warnings }) => warnings.includes(warning));
  const all = new Set(heard.flatMap(({ warnings }) => warnings));
  return [...all].filter((warning) => !isAboutAbsence(warning) || isShared(warning)).sort();
}

function joinNotices(parts: readonly Part[]): Notice[] {
  const distinct = new Map(parts.flatMap(({ notices }) => notices).map((notice) => [JSON.stringify(notice), notice]));
  return [...distinct.values()].sort(
    (a, b) => compare(a.file, b.file) || a.line - b.line || compare(a.message, b.message),
  );
}

const severityOf = (verdict: Verdict): number => VERDICTS.indexOf(verdict);

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
