import type { Shard } from '../pipeline/check-result.ts';
import { check, type CheckOptions } from '../pipeline/check.ts';
import { UsageError } from '../project/usage-error.ts';
import { visible } from '../report/visible.ts';
import { conclude, type VerdictFlags } from './conclude.ts';
import { deliver } from './deliver.ts';
import { checkOutputFile } from './output-file.ts';
import { withProgress } from './progress.ts';
import { exitOnSignals } from './signals.ts';
import { Status } from './status.ts';
import { performTask } from './task.ts';

export interface CheckFlags extends VerdictFlags {
  readonly all?: boolean;
  readonly jumping: boolean;
  readonly cache: boolean;
  readonly workers?: number;
  readonly shard?: Shard;
  readonly changed?: string;
  readonly baseline?: string | false;
  readonly updateBaseline?: boolean;
  readonly watch?: boolean;
  readonly printIr?: boolean;
}

export async function runCheck(
  paths: readonly string[],
  flags: CheckFlags,
  command?: readonly string[],
): Promise<Status> {
  if (command && (flags.watch || flags.printIr))
    throw new UsageError(
      `${flags.watch ? '--watch' : '--print-ir'} runs no command; leave out \`--\` and what follows it`,
    );
  if (flags.output !== undefined) checkOutputFile(flags.output);
  if (flags.printIr) {
    const printed = await performTask({ kind: 'print-ir', paths });
    await deliver(printed.split('\n').map(visible).join('\n'), flags);
    return Status.clean;
  }
  // The page marks every place.
  const all = flags.all || flags.format === 'html';
  const { jumping, cache, workers, shard, changed, baseline } = flags;
  const options: CheckOptions = { paths, all, jumping, cache, workers, shard, changed, command, baseline };
  if (flags.watch) return (await import('./watch.ts')).runWatch(options, flags);
  if (changed !== undefined || command) exitOnSignals();
  if (flags.updateBaseline) return (await import('./update-baseline.ts')).updateBaseline(options);
  return conclude(await withProgress((onProgress) => check({ ...options, onProgress })), flags);
}
