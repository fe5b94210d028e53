import { readEarlier } from '../pipeline/windows/compare.ts';
import { windows } from '../pipeline/windows/windows.ts';
import type { WindowsResult } from '../pipeline/windows-result.ts';
import { formatJson } from '../report/json.ts';
import { sourcesIn } from '../report/sources.ts';
import { formatWindows } from '../report/windows.ts';
import { deliver, pageFor, type ReportFlags } from './deliver.ts';
import { readInput } from './input.ts';
import { checkOutputFile } from './output-file.ts';
import { withProgress } from './progress.ts';
import { exitOnSignals } from './signals.ts';
import { Status } from './status.ts';
import { tell } from './streams.ts';

export interface WindowsFlags extends ReportFlags {
  readonly all?: boolean;
  readonly heap: boolean;
  readonly compare?: string;
}

export async function runWindows(
  paths: readonly string[],
  flags: WindowsFlags,
  command?: readonly string[],
): Promise<Status> {
  const { heap, compare } = flags;
  if (flags.output !== undefined) checkOutputFile(flags.output);
  const earlier =
    compare === undefined
      ? undefined
      : readEarlier(compare === '-' ? 'standard input' : compare, await readInput(compare), heap);
  exitOnSignals();
  const result = await withProgress((onProgress) => windows({ paths, command, heap, earlier, onProgress }));
  for (const warning of result.warnings ?? []) tell(warning);
  await deliver(await formatted(result, flags), flags);
  return Status.clean;
}

async function formatted(result: WindowsResult, flags: WindowsFlags): Promise<string> {
  if (flags.format === 'html')
    return (await import('../report/html/windows-document.ts')).formatWindowsHtml(result, sourcesIn(process.cwd()));
  return flags.format === 'json' ? formatJson(result) : formatWindows(result, pageFor(flags), flags.all ?? false);
}
