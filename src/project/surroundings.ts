import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Disk } from './disk.ts';
import { memoize } from './memoize.ts';

/** How far up a search for configuration may go. */
export class Surroundings {
  private readonly commonFolders: ReadonlySet<string>;

  constructor(
    private readonly disk: Disk,
    readonly cwd: string,
  ) {
    this.commonFolders = new Set([homedir(), tmpdir()].map((folder) => disk.realPath(folder)));
  }

  /** The folder and its parents, up to the root of the repository. */
  readonly upFrom = memoize((folder: string): readonly string[] => {
    const parent = this.parentOf(folder);
    return parent === undefined ? [folder] : [folder, ...this.upFrom(parent)];
  });

  /** The parent, if its configuration can be meant for this folder. */
  parentOf(folder: string): string | undefined {
    const parent = dirname(folder);
    if (parent === folder || basename(parent) === 'node_modules') return undefined;
    if (this.disk.kindOf(join(folder, '.git'))) return undefined;
    return this.isCommon(parent) && parent !== this.cwd ? undefined : parent;
  }

  /** Whether a folder holds unrelated things: the home folder, the temporary folder or the root. */
  isCommon(folder: string): boolean {
    return this.commonFolders.has(folder) || dirname(folder) === folder;
  }
}
