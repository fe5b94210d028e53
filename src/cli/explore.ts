import { explore, type ExploreOptions } from '../pipeline/explore/explore.ts';
import type { ExploreResult } from '../pipeline/explore-result.ts';
import { formatExplored } from '../report/explore.ts';
import { formatJson } from '../report/json.ts';
import { sourcesIn } from '../report/sources.ts';
import { deliver, pageFor, type ReportFlags } from './deliver.ts';
import { checkOutputFile } from './output-file.ts';
import { withProgress } from './progress.ts';
import { twoInterruptions } from './signals.ts';
import { Status } from './status.ts';
import { tell } from './streams.ts';

export interface ExploreFlags extends ReportFlags, Omit<ExploreOptions, 'values' | 'signals' | 'onProgress'> {
  readonly value?: ExploreOptions['values'];
}

export async function runExplore(
  paths: readonly string[],
  flags: ExploreFlags,
  command?: readonly string[],
): Promise<Status> {
  if (flags.output !== undefined) checkOutputFile(flags.output);
  const [hurry, stop] = twoInterruptions();
  const result = await withProgress((show) =>
    explore({
      ...flags,
      paths,
      command,
      values: flags.value,
      signals: { hurry, stop },
      onProgress: (describe) => show({ stage: 'exploring', done: 0, total: 0, describe }),
    }),
  );
  for (const warning of result.warnings ?? []) tell(warning);
  await deliver(await formatted(result, flags), flags);
  return result.failures.length > 0 ? Status.findings : Status.clean;
}

async function formatted(result: ExploreResult, flags: ExploreFlags): Promise<string> {
  if (flags.format === 'html')
    return (await import('../report/html/explore-document.ts')).formatExploredHtml(result, sourcesIn(process.cwd()));
  return flags.format === 'json' ? formatJson(result) : formatExplored(result, pageFor(flags));
}
