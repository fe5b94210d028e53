import type { TriageResult } from '../pipeline/triage/result.ts';
import { formatJson } from '../report/json.ts';
import { triageOutcomeOf } from '../report/triage-summary.ts';
import { deliver, pageFor, type ReportFlags } from './deliver.ts';
import { readInput } from './input.ts';
import { checkOutputFile } from './output-file.ts';
import { Status } from './status.ts';
import { tell } from './streams.ts';
import { performTask } from './task.ts';

export async function runTriage(file: string | undefined, flags: ReportFlags): Promise<Status> {
  if (flags.output !== undefined) checkOutputFile(flags.output);
  const input = await readInput(file);
  const result = await performTask({ kind: 'triage', output: input });
  await deliver(await format(result, flags), flags);
  if (flags.output !== undefined) tell(`${triageOutcomeOf(result)} The report is in ${flags.output}`);
  return result.summary.real > 0 ? Status.findings : Status.clean;
}

async function format(result: TriageResult, flags: ReportFlags): Promise<string> {
  if (flags.format === 'json') return formatJson(result);
  const { formatTriage } = await import('../report/triage.ts');
  return formatTriage(result, pageFor(flags));
}
