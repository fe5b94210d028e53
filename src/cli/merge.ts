import { resolve } from 'node:path';
import { merge } from '../pipeline/shards/merge.ts';
import { UsageError } from '../project/usage-error.ts';
import { conclude, type VerdictFlags } from './conclude.ts';
import { readInput } from './input.ts';
import { checkOutputFile } from './output-file.ts';
import type { Status } from './status.ts';

export async function runMerge(names: readonly string[], flags: VerdictFlags): Promise<Status> {
  if (flags.output !== undefined) checkOutputFile(flags.output);
  const overwritten = names.find((name) => flags.output !== undefined && resolve(name) === resolve(flags.output));
  if (overwritten !== undefined)
    throw new UsageError(`${overwritten} is one of the reports to merge; choose another name for --output`);
  const reports = [];
  for (const name of names) reports.push({ name, text: await readInput(name) });
  return conclude(merge(reports), flags);
}
