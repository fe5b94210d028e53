import type { Finding } from '../rules/finding.ts';

/** Reports that one change is likely to mend together. */
export interface Cause {
  readonly first: Finding;
  readonly others: Finding[];
}

const RANKS = { high: 1, medium: 2, low: 3 } as const;

const EVIDENCE = { reinforced: 0, exercised: 1, 'not-reached': 2 } as const;

const rankOf = ({ evidence = 'reinforced', verdict, certainty = 'low' }: Finding): number =>
  10 * EVIDENCE[evidence] + (verdict === 'confirmed' ? 0 : RANKS[certainty]);

/** The best evidence comes first, then the most certain, among the causes and within each; and otherwise the earliest. */
export function groupByCause(reports: readonly Finding[]): Cause[] {
  const groups = new Map<string, Finding[]>();
  for (const report of reports.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const { file, line, column } = report.cause ?? report;
    const key = JSON.stringify([report.rule, file, line, column]);
    groups.set(key, [...(groups.get(key) ?? []), report]);
  }
  return [...groups.values()].flatMap(([first, ...others]) => (first ? [{ first, others }] : []));
}
