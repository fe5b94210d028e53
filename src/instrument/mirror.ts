/** A copy of some folders in the temporary folder, with the installed packages linked. */
import { copyFileSync, mkdirSync, mkdtempSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, parse, resolve } from 'node:path';
import { attempt } from '../project/attempt.ts';
import { kindOf, list, realPath } from '../project/file-system.ts';
import { isInside, segments } from '../project/paths.ts';
import { UsageError } from '../project/usage-error.ts';

/** Tools write here, and a link would let them write into the original. */
const SCRATCH = /^\.(?:cache|tmp|temp|vite|vite-temp|vitest|astro|nitro|mf|rollup\.cache)$/;

export class Mirror {
  /** The copy lies in a folder of it, which leaves room for other files. */
  readonly root: string;

  /** `tops` are the folders of the project, and `failure` opens the message if the disk refuses. */
  constructor(
    private readonly tops: readonly string[],
    private readonly failure: string,
  ) {
    this.root = realPath(this.explained(() => mkdtempSync(join(tmpdir(), 'nullius-copy-'))));
    process.once('exit', this.remove);
  }

  /** The whole path is kept, so that the folders above the project have their places too. */
  placeOf(path: string): string {
    return join(this.root, 'at', path.slice(parse(path).root.length));
  }

  /**
   * A link to the project, such as that of a member of a workspace, must lead to the copy. Links are made last, and where a
   * folder is, none is made. So nothing of ours is ever written through one.
   */
  link(path: string, target: string): void {
    const isOwn = this.tops.some((top) => isInside(target, top) && !segments(top, target).includes('node_modules'));
    const type = kindOf(target) === 'folder' ? 'junction' : 'file';
    attempt(() => symlinkSync(isOwn ? this.placeOf(target) : target, this.placeOf(path), type));
  }

  /** Entry by entry: one link to the whole of `node_modules` would lead back to the original workspace. */
  linkInstalled(folder: string): void {
    const children = list(folder);
    if (
      !Array.isArray(children) ||
      attempt(() => mkdirSync(this.placeOf(folder), { recursive: true }) ?? '') === undefined
    )
      return;
    for (const child of children) {
      const path = join(folder, child.name);
      if (SCRATCH.test(child.name)) continue;
      if (child.isFile()) attempt(() => copyFileSync(path, this.placeOf(path)));
      else if (child.name.startsWith('@') || child.name === '.bin') this.linkInstalled(path);
      else this.link(path, child.isSymbolicLink() ? targetOf(path) : path);
    }
  }

  readonly remove = (): void => {
    process.off('exit', this.remove);
    attempt(() => rmSync(this.root, { recursive: true, force: true, maxRetries: 2 }));
  };

  explained<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw code ? new UsageError(`${this.failure} to ${tmpdir()} (${code})`) : error;
    }
  }
}

/** Where a link leads, also if nothing is there yet. */
export function targetOf(link: string): string {
  return kindOf(link) ? realPath(link) : resolve(dirname(link), attempt(() => readlinkSync(link)) ?? link);
}
