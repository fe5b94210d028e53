import { realpathSync } from 'node:fs';
import { UsageError } from './usage-error.ts';

/** The folder that a run starts from, free of symbolic links. */
export function realFolder(cwd: string = process.cwd()): string {
  try {
    return realpathSync.native(cwd);
  } catch {
    throw new UsageError(`the folder ${cwd} does not exist`);
  }
}
