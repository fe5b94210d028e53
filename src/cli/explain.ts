import type { Target } from '../pipeline/explain.ts';
import { UsageError } from '../project/usage-error.ts';
import { isReport } from '../report/verdicts.ts';
import { deliverReport, type ReportFlags } from './deliver.ts';
import { checkOutputFile } from './output-file.ts';
import { Status } from './status.ts';
import { performTask } from './task.ts';

export async function runExplain(place: string, flags: ReportFlags): Promise<Status> {
  const target = parseTarget(place);
  if (flags.output !== undefined) checkOutputFile(flags.output);
  const result = await performTask({ kind: 'explain', target });
  await deliverReport(result, 'formatExplanation', flags);
  return result.findings.some(isReport) ? Status.findings : Status.clean;
}

/** A file's name may have colons of its own, and a place copied from a compiler's message ends with one. */
function parseTarget(place: string): Target {
  const [, file, line, column] = /^(.+?):(\d+)(?::(\d+))?:?$/s.exec(place) ?? [];
  if (file === undefined) throw new UsageError(`'${place}' is not a place; write file:line or file:line:column`);
  const target = { file, line: Number(line), column: column === undefined ? undefined : Number(column) };
  if (target.line === 0 || target.column === 0) throw new UsageError(`${place}: lines and columns start at 1`);
  return target;
}
