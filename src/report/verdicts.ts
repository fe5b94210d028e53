import type { Finding } from '../rules/finding.ts';

/** A report is a finding that is shown without being asked for. */
export function isReport({ verdict, suppressed }: Finding): boolean {
  return (verdict === 'confirmed' || verdict === 'likely') && !suppressed;
}
