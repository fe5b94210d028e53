import type { Dirent } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { decode } from './decode.ts';
import { bytesOf, type Failure, failure, kindOf, list, realPath } from './file-system.ts';
import { type Installed, scanInstalled } from './installed.ts';
import { memoize } from './memoize.ts';
import { contentDigest, type Observations } from './observations.ts';

/** Some file systems take other names for the same, beyond a change of case. */
const PLAIN_NAME = /^[\w.@+-]*\w$/;

/** The file system as one run sees it: each question is asked once, and none throws. */
export class Disk {
  private readonly digests = new Map<string, string>();
  /** By folder that has been listed, and by name in lower case. A name that several have is there without its entry. */
  private readonly listed = new Map<string, Map<string, Dirent | undefined>>();
  private readonly namesIn = memoize((folder: string) => new Set(this.children(folder).map(({ name }) => name)));

  /** `unsaved` has, by real path, an editor's texts. They stand in for the files, which need not exist. */
  constructor(
    private readonly observations?: Observations,
    private readonly unsaved?: ReadonlyMap<string, string>,
  ) {}

  readonly kindOf = memoize((path: string) => {
    if (this.unsaved?.has(path)) return 'file';
    const entry = this.entryAt(path);
    if (entry) return entry.isFile() ? 'file' : 'folder';
    if (this.isUnlisted(path)) return undefined;
    const kind = kindOf(path);
    this.observations?.note('kind', path, kind ?? '');
    return kind;
  });

  readonly realPath = memoize((path: string): string => {
    if (this.entryAt(path)) return join(this.realPath(dirname(path)), basename(path));
    const real = realPath(path);
    this.observations?.note('real', path, real);
    return real;
  });

  readonly list = memoize((folder: string): Dirent[] | Failure => {
    const listing = list(folder);
    this.observations?.noteListing(folder, listing);
    if (Array.isArray(listing)) this.listed.set(folder, byLowerCase(listing));
    return listing;
  });

  readonly read = memoize((path: string): string | Failure => {
    const unsaved = this.unsaved?.get(path);
    if (unsaved !== undefined) return unsaved;
    const bytes = this.bytes(path);
    try {
      return 'reason' in bytes ? bytes : (decode(bytes) ?? { reason: 'binary file' });
    } catch (error) {
      return failure(error);
    }
  });

  readonly installed = memoize((root: string): Installed => {
    const installed = scanInstalled(root);
    this.observations?.note('installed', root, installed.stamp);
    return installed;
  });

  /** Of a file's content, without keeping that. */
  digest(path: string): string {
    return this.digests.get(path) ?? contentDigest(this.bytes(path));
  }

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

  /** A listing answers most questions about its folder, which then need not be asked, now or by the next run. */
  private entryAt(path: string): Dirent | undefined {
    const name = basename(path);
    const entry = this.listed.get(dirname(path))?.get(name.toLowerCase());
    return entry?.name === name && path.endsWith(name) && (entry.isFile() || entry.isDirectory()) ? entry : undefined;
  }

  private isUnlisted(path: string): boolean {
    const name = basename(path);
    return this.listed.get(dirname(path))?.has(name.toLowerCase()) === false && PLAIN_NAME.test(name);
  }

  private bytes(path: string): Buffer | Failure {
    if (!this.observations) return bytesOf(path);
    if (!this.digests.has(path)) this.observations.noteStamp(path);
    const bytes = bytesOf(path);
    const digest = contentDigest(bytes);
    if (this.digests.get(path) !== digest) this.observations.note('content', path, digest);
    this.digests.set(path, digest);
    return bytes;
  }
}

function byLowerCase(listing: readonly Dirent[]): Map<string, Dirent | undefined> {
  const entries = new Map<string, Dirent | undefined>();
  for (const entry of listing) {
    const name = entry.name.toLowerCase();
    entries.set(name, entries.has(name) ? undefined : entry);
  }
  return entries;
}
