import type { Finding } from '../rules/finding.ts';

/** Reports that one change is likely to mend together. */
export interface Cause {
  readonly first: Finding;
  readonly others: Finding[];
}

const RANKS = { high: 1, medium: 2, low: 3 } as const;

const rankOf = ({ verdict, certainty = 'low' }: Finding): number => (verdict === 'confirmed' ? 0 : RANKS[certainty]);

/** The most certain come first, among the causes and within each; and otherwise the earliest. */
export function groupByCause(reports: readonly Finding[]): Cause[] {
  const groups = new Map<string, Finding[]>();
  for (const report of reports.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const { file, line, column } = report.cause ?? report;
    const key = JSON.stringify([report.rule, file, line, column]);
    groups.set(key, [...(groups.get(key) ?? []), report]);
  }
  return [...groups.values()].flatMap(([first, ...others]) => (first ? [{ first, others }] : []));
}
