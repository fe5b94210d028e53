import { merge } from '../pipeline/shards/merge.ts';
import { conclude, type VerdictFlags } from './conclude.ts';
import { readInput } from './input.ts';
import { checkOutputFile } from './output-file.ts';
import type { Status } from './status.ts';

export async function runMerge(names: readonly string[], flags: VerdictFlags): Promise<Status> {
  if (flags.output !== undefined) checkOutputFile(flags.output);
  const reports = [];
  for (const name of names) reports.push({ name, text: await readInput(name) });
  return conclude(merge(reports), flags);
}
