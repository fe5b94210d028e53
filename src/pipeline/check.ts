import type { CheckResult, Finding } from '../rules/finding.ts';
import { Judge } from '../rules/null-dereference/judge.ts';
import { findingOf, notesOf, sitesOf } from '../rules/null-dereference/rule.ts';
import { analyse, lowerProject, type ProjectOptions } from './analyse.ts';

export interface CheckOptions extends ProjectOptions {
  /** List every dereference with its verdict, and not only the reports. */
  readonly all?: boolean;
}

export const emptySummary = (files: number): CheckResult['summary'] => ({
  files,
  safe: 0,
  assumed: 0,
  unproven: 0,
  likely: 0,
  confirmed: 0,
});

export const warningsOf = ({ warnings }: Judge): Pick<CheckResult, 'warnings'> =>
  warnings.length > 0 ? { warnings } : {};

/**
 * Checks a project for dereferences of null and undefined. It never runs the project's code.
 * Rejects with an error named `UsageError` if a path is missing or there is nothing to check.
 */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  const lowered = lowerProject(options);
  const { reported, locations, skipped } = lowered;
  const engine = analyse(lowered, options);
  const judge = new Judge(
    engine,
    reported.flatMap(({ sites }) => sites),
  );
  const summary = emptySummary(reported.length);
  const findings: Finding[] = [];
  reported.forEach((module, done) => {
    options.onProgress?.({ stage: 'checking', done, total: reported.length });
    for (const described of sitesOf(module)) {
      const judgement = judge.listed(described.site);
      if (!judgement) continue;
      summary[judgement.verdict]++;
      if (!options.all && judgement.verdict !== 'likely') continue;
      findings.push(findingOf(described, judgement, notesOf(engine, described.site, judgement, false), locations));
    }
  });
  return { version: 1, summary, findings, skipped, ...warningsOf(judge) };
}
