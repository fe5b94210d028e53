import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt } from '../project/attempt.ts';
import { CONFIG_FILE, readConfig } from '../project/config.ts';
import { Disk } from '../project/disk.ts';
import { kindOf, realPath } from '../project/file-system.ts';
import { ancestors } from '../project/paths.ts';

/** The real path of a file that need not be saved yet. Undefined for a URI that names no file. */
export function pathOf(uri: string): string | undefined {
  const path = attempt(() => fileURLToPath(uri));
  return path && (kindOf(path) ? realPath(path) : join(realPath(dirname(path)), basename(path)));
}

/** The folder in which its user would run `check` for a file: that of its configuration, its workspace or its package. */
export function rootOf(path: string): string {
  const folders = ancestors(dirname(path)).filter((folder) => kindOf(folder));
  const [nearest = dirname(path)] = folders;
  const configured = (): string => folders.find((folder) => kindOf(join(folder, CONFIG_FILE))) ?? nearest;
  // A mistake in the configuration is for the check to report.
  return attempt(() => readConfig(new Disk(), nearest).folder) ?? configured();
}
