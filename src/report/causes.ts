import type { Finding, TraceStep } from '../rules/finding.ts';

/** Reports that one change is likely to mend together. */
export interface Cause {
  readonly first: Finding;
  readonly others: Finding[];
}

/** A report joins an earlier one whose whole witness is the beginning of its own. */
export function groupByCause(reports: readonly Finding[]): Cause[] {
  const causes: Cause[] = [];
  const byWitness = new Map<string, Cause>();
  for (const report of reports) {
    const beginnings = report.trace.map((_, last) => keyOf(report, report.trace.slice(0, last + 1)));
    const known = beginnings.map((key) => byWitness.get(key)).find((cause) => cause !== undefined);
    if (known) {
      known.others.push(report);
      continue;
    }
    const cause = { first: report, others: [] };
    causes.push(cause);
    byWitness.set(keyOf(report, report.trace), cause);
  }
  return causes;
}

function keyOf({ rule, verdict, reason }: Finding, steps: readonly TraceStep[]): string {
  return JSON.stringify([rule, verdict, reason, steps]);
}
