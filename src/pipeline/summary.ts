import type { CheckResult, Notice } from '../rules/finding.ts';

export const emptySummary = (files: number): CheckResult['summary'] => ({
  files,
  safe: 0,
  assumed: 0,
  unproven: 0,
  likely: 0,
  confirmed: 0,
});

export const warningsOf = ({ warnings }: { warnings: string[] }): Pick<CheckResult, 'warnings'> =>
  warnings.length > 0 ? { warnings } : {};

export const noticesOf = (notices: readonly Notice[]): Pick<CheckResult, 'notices'> =>
  notices.length > 0 ? { notices: [...notices] } : {};
