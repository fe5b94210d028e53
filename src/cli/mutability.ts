import { mutability } from '../pipeline/mutability.ts';
import { formatJson } from '../report/json.ts';
import { formatMutability } from '../report/mutability.ts';
import { deliver, pageFor, type ReportFlags } from './deliver.ts';
import { checkOutputFile } from './output-file.ts';
import { withProgress } from './progress.ts';
import { exitOnSignals } from './signals.ts';
import { Status } from './status.ts';
import { tell } from './streams.ts';

export interface MutabilityFlags extends ReportFlags {
  readonly sound?: boolean;
  readonly steps?: number;
}

export async function runMutability(
  paths: readonly string[],
  flags: MutabilityFlags,
  command?: readonly string[],
): Promise<Status> {
  if (flags.output !== undefined) checkOutputFile(flags.output);
  exitOnSignals();
  const { sound, steps } = flags;
  const result = await withProgress((onProgress) => mutability({ paths, sound, steps, command, onProgress }));
  for (const warning of result.warnings ?? []) tell(warning);
  await deliver(flags.format === 'json' ? formatJson(result) : formatMutability(result, pageFor(flags)), flags);
  return result.summary.readonlyChanged > 0 ? Status.findings : Status.clean;
}
