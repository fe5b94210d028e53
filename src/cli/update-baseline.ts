import { type CheckOptions, updatedBaseline } from '../pipeline/check.ts';
import { slashed } from '../project/paths.ts';
import { realFolder } from '../project/real-folder.ts';
import { UsageError } from '../project/usage-error.ts';
import { visible } from '../report/visible.ts';
import { counted } from '../report/words.ts';
import { requireChecked } from './conclude.ts';
import { checkOutputFile, writeOutputFile } from './output-file.ts';
import { withProgress } from './progress.ts';
import { Status } from './status.ts';
import { print, tell } from './streams.ts';

export async function updateBaseline(options: CheckOptions): Promise<Status> {
  if (options.baseline === false) throw new UsageError('--update-baseline cannot be used with --no-baseline');
  const { path, text, count, result } = await withProgress((onProgress) => updatedBaseline({ ...options, onProgress }));
  const name = slashed(realFolder(undefined), path);
  requireChecked(result);
  for (const warning of result.warnings ?? []) tell(warning);
  checkOutputFile(name);
  writeOutputFile(name, text);
  await print(
    `${visible(`Wrote ${counted(count, 'report')} to ${name}.`)} Commit it, and only new reports will fail a check.\n`,
  );
  return Status.clean;
}
