/** `generate` and `confirm`. */
import type { ConfirmResult, GenerateResult } from '../pipeline/tests-result.ts';
import type { TestOptions } from '../pipeline/write-tests.ts';
import { formatJson } from '../report/json.ts';
import type { Page } from '../report/page.ts';
import { formatConfirmed, formatGenerated } from '../report/tests.ts';
import { deliver, pageFor, type ReportFlags } from './deliver.ts';
import { checkOutputFile } from './output-file.ts';
import { withProgress } from './progress.ts';
import { exitOnSignals } from './signals.ts';
import { Status } from './status.ts';
import { tell } from './streams.ts';

export type TestFlags = ReportFlags & Pick<TestOptions, 'out' | 'force' | 'runner' | 'seed' | 'seconds' | 'steps'>;

type Arguments = [paths: readonly string[], flags: TestFlags, command: readonly string[] | undefined];

export async function runGenerate(...args: Arguments): Promise<Status> {
  await runWriter((await import('../pipeline/generate.ts')).generate, formatGenerated, ...args);
  return Status.clean;
}

export async function runConfirm(...args: Arguments): Promise<Status> {
  const { findings } = await runWriter((await import('../pipeline/confirm.ts')).confirm, formatConfirmed, ...args);
  return findings.length > 0 ? Status.findings : Status.clean;
}

async function runWriter<Result extends GenerateResult | ConfirmResult>(
  write: (options: TestOptions) => Promise<Result>,
  format: (result: Result, page: Page) => string,
  ...[paths, flags, command]: Arguments
): Promise<Result> {
  if (flags.output !== undefined) checkOutputFile(flags.output);
  exitOnSignals();
  const { out, force, runner, seed, seconds, steps } = flags;
  const result = await withProgress((onProgress) =>
    write({ paths, command, out, force, runner, seed, seconds, steps, onProgress }),
  );
  for (const warning of result.warnings ?? []) tell(warning);
  await deliver(flags.format === 'json' ? formatJson(result) : format(result, pageFor(flags)), flags);
  return result;
}
