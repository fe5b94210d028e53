/** A copy of some folders in the temporary folder, with the installed packages linked. */
import { copyFileSync, mkdirSync, mkdtempSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, parse, resolve } from 'node:path';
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
    private tops: readonly string[],
    private readonly failure: string,
  ) {
    this.root = realPath(this.explained(() => mkdtempSync(join(tmpdir(), 'nullius-copy-'))));
    process.once('exit', this.remove);
  }

  /** The whole path is kept, so that the folders above the project have their places too. */
  placeOf(path: string): string {
    return join(this.root, 'at', path.slice(parse(path).root.length));
  }

  holds(path: string): boolean {
    return this.tops.some((top) => isInside(path, top) && !segments(top, path).includes('node_modules'));
  }

  /** From now on, links to this file or folder lead to its copy. */
  adopt(path: string): void {
    this.tops = [...this.tops, path];
  }

  /**
   * A link to the project, such as that of a member of a workspace, must lead to the copy. Links are made last, and where a
   * folder is, none is made. So nothing of ours is ever written through one.
   */
  link(path: string, target: string): void {
    this.writeLink(path, this.holds(target) ? this.placeOf(target) : target, target);
  }

  /** A relative link within the copy keeps its text, which tests and `git` can see. */
  copyLink(path: string): void {
    const target = targetOf(path);
    const text = attempt(() => readlinkSync(path)) ?? target;
    const staysInside = !isAbsolute(text) && this.holds(target) && this.holds(resolve(dirname(path), text));
    if (staysInside) this.writeLink(path, text, target);
    else this.link(path, target);
  }

  /**
   * Entry by entry: one link to the whole of `node_modules` would lead back to the original workspace. `isOpened` names more
   * folders that are to be real ones.
   */
  linkInstalled(folder: string, isOpened?: (path: string) => boolean): void {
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
      else if (child.name.startsWith('@') || child.name === '.bin' || (child.isDirectory() && isOpened?.(path)))
        this.linkInstalled(path, isOpened);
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

  private writeLink(path: string, text: string, target: string): void {
    attempt(() => symlinkSync(text, this.placeOf(path), kindOf(target) === 'folder' ? 'junction' : 'file'));
  }
}

/** Where a link leads, also if nothing is there yet. */
export function targetOf(link: string): string {
  return kindOf(link) ? realPath(link) : resolve(dirname(link), attempt(() => readlinkSync(link)) ?? link);
}
