import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { decode } from './decode.ts';
import { memoize } from './memoize.ts';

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

/** The file system as one run sees it: each question is asked once, and none throws. */
export class Disk {
  readonly kindOf = memoize(kindOf);
  readonly realPath = memoize(realPath);
  readonly read = memoize(read);
  readonly list = memoize(list);
  private readonly namesIn = memoize((folder: string) => new Set(this.children(folder).map(({ name }) => name)));

  isFile(path: string): boolean {
    return this.kindOf(path) === 'file';
  }

  isFolder(path: string): boolean {
    return this.kindOf(path) === 'folder';
  }

  /** Cheaper than `isFile` where many files of one folder are asked about, and most are not there. */
  isListed(path: string): boolean {
    return this.namesIn(dirname(path)).has(basename(path));
  }

  /** Empty for a file that is missing or unreadable. */
  text(path: string): string {
    const content = this.isFile(path) ? this.read(path) : '';
    return typeof content === 'string' ? content : '';
  }

  /** Empty for a folder that is missing or unreadable. */
  children(folder: string): Dirent[] {
    const listing = this.isFolder(folder) ? this.list(folder) : [];
    return Array.isArray(listing) ? listing : [];
  }
}

function kindOf(path: string): 'file' | 'folder' | 'other' | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return undefined;
    if (stats.isFile()) return 'file';
    return stats.isDirectory() ? 'folder' : 'other';
  } catch {
    return undefined;
  }
}

function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

function read(path: string): string | Failure {
  try {
    return decode(readFileSync(path)) ?? { reason: 'binary file' };
  } catch (error) {
    return failure(error);
  }
}

function list(folder: string): Dirent[] | Failure {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    return failure(error);
  }
}

function failure(error: unknown): Failure {
  const { code = 'unknown error' } = error as NodeJS.ErrnoException;
  return { reason: REASONS[code] ?? `cannot be read (${code})` };
}
