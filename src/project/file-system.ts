/** The questions that nullius asks of the file system. None throws. */
import { type Dirent, readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';

export interface Failure {
  readonly reason: string;
}

const REASONS: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  ENOENT: 'no such file',
  ERR_FS_FILE_TOO_LARGE: 'too large',
  ERR_STRING_TOO_LONG: 'too large',
};

/** Our cache, and the draft of a report. A run must not see what it has written itself. */
const OWN_NAME = /^\.nullius(?:$|-\d+\.tmp$)/;

export function kindOf(path: string): 'file' | 'folder' | 'other' | undefined {
  const stats = statsOf(path);
  if (!stats) return undefined;
  if (stats.isFile()) return 'file';
  return stats.isDirectory() ? 'folder' : 'other';
}

export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

export function bytesOf(path: string): Buffer | Failure {
  try {
    return readFileSync(path);
  } catch (error) {
    return failure(error);
  }
}

export function list(folder: string): Dirent[] | Failure {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !isOwnName(name))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    return failure(error);
  }
}

export const isOwnName = (name: string): boolean => OWN_NAME.test(name);

export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** A program can set a file's mtime back, but not its ctime. */
export function stampOf(stats: Stats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '';
}

export function failure(error: unknown): Failure {
  const { code = 'unknown error' } = error as NodeJS.ErrnoException;
  return { reason: REASONS[code] ?? `cannot be read (${code})` };
}
