/** Weighs the findings of a check by what a run shows. */
import { Plan } from '../observe/evidence/plan.ts';
import { type Setting, watchRun } from '../observe/evidence/watch-run.ts';
import { FALSE_PROOF, weigh } from '../observe/evidence/weigh.ts';
import { UsageError } from '../project/usage-error.ts';
import type { Finding } from '../rules/finding.ts';
import type { Suspect } from '../rules/investigation.ts';
import type { CheckResult } from './check-result.ts';
import { runtimeFile } from './installation.ts';
import type { Means } from './run.ts';
import { warningsOf } from './summary.ts';

export interface RunRequest {
  readonly cwd: string;
  readonly command: readonly string[];
}

const ORDER = ['reinforced', 'exercised', 'not-reached', undefined];

/** `result` lists every finding, with its investigation. */
export async function investigate(
  result: CheckResult,
  { cwd, command }: RunRequest,
  means: Means,
): Promise<CheckResult> {
  const suspects: readonly Suspect[] = result.findings;
  const plan = new Plan(suspects.flatMap(({ investigation }) => investigation ?? []));
  const rewrite: Setting['rewrite'] = async (task) => {
    const texts = await means.pool.run({ kind: 'rewrite', ...task });
    if (!means.observations.haveStayed())
      throw new UsageError('the project changed while it was being checked; try again');
    // The tests can use the memory of the analysis.
    void means.pool.close();
    means.onProgress?.({ stage: 'running', done: 0, total: 0 });
    return texts;
  };
  const runtime = runtimeFile('evidence');
  const { run, seen: tallies, warnings } = await watchRun(plan, { cwd, command, runtime, rewrite });
  const findings = suspects.map((suspect) => weigh(suspect, (probe) => tallies.at(plan.addressOf(probe))));
  const summary = { ...result.summary };
  suspects.forEach(({ verdict }, index) => {
    summary[verdict]--;
    summary[findings[index]?.verdict ?? verdict]++;
  });
  const said = [...(result.warnings ?? []), ...warnings, ...alarmsOf(findings)];
  return { ...result, summary, findings: findings.sort(byEvidence), ...warningsOf({ warnings: said }), run };
}

const byEvidence = (a: Finding, b: Finding): number => ORDER.indexOf(a.evidence) - ORDER.indexOf(b.evidence);

function alarmsOf(findings: readonly Finding[]): string[] {
  return findings
    .filter(({ reason }) => reason === FALSE_PROOF)
    .map(
      ({ file, line, column }) =>
        `DEFECT OF NULLIUS: a null arrived at ${file}:${line}:${column}, which it had proved safe`,
    );
}
