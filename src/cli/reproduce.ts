import { reproduce, type ReproduceOptions } from '../pipeline/reproduce.ts';
import { formatReproduced } from '../report/crashes.ts';
import { formatJson } from '../report/json.ts';
import { deliver, pageFor, type ReportFlags } from './deliver.ts';
import { checkOutputFile } from './output-file.ts';
import { withProgress } from './progress.ts';
import { exitOnSignals } from './signals.ts';
import { Status } from './status.ts';
import { tell } from './streams.ts';

export type ReproduceFlags = ReportFlags & Pick<ReproduceOptions, 'out' | 'force' | 'runner'>;

export async function runReproduce(paths: readonly string[], flags: ReproduceFlags): Promise<Status> {
  if (flags.output !== undefined) checkOutputFile(flags.output);
  exitOnSignals();
  const { out, force, runner } = flags;
  const result = await withProgress((onProgress) => reproduce({ paths, out, force, runner, onProgress }));
  for (const warning of result.warnings ?? []) tell(warning);
  await deliver(flags.format === 'json' ? formatJson(result) : formatReproduced(result, pageFor(flags)), flags);
  return result.tests > 0 ? Status.findings : Status.clean;
}
