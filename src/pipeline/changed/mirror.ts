/** A tree laid out in a temporary folder, since the TypeScript compiler reads the disk by itself. */
import {
  accessSync,
  constants,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, parse } from 'node:path';
import { attempt } from '../../project/attempt.ts';
import { kindOf, list, realPath } from '../../project/file-system.ts';
import { ancestors, isInside, segments } from '../../project/paths.ts';
import { UsageError } from '../../project/usage-error.ts';
import type { Entry } from './base-tree.ts';

export class Mirror {
  private readonly root = realPath(explained(() => mkdtempSync(join(tmpdir(), 'nullius-base-'))));

  /** `top` is the root of the repository. */
  constructor(private readonly top: string) {
    process.once('exit', this.remove);
  }

  /** The whole path is kept, so that the folders above the repository have their places too. */
  placeOf(path: string): string {
    return join(this.root, path.slice(parse(path).root.length));
  }

  /** Links come last, and where a folder is, none is made. So nothing is ever written through one. */
  fill(entries: ReadonlyMap<string, Entry>, cwd: string): void {
    const folders = new Set([cwd, ...[...entries.keys()].map((path) => dirname(path))]);
    const all = new Map([...entries, ...this.installedIn(new Set([...folders].flatMap(ancestors)))]);
    explained(() => {
      for (const folder of new Set([cwd, join(this.top, '.git'), ...[...all.keys()].map((path) => dirname(path))])) {
        mkdirSync(this.placeOf(folder), { recursive: true });
      }
      for (const [path, entry] of all) if (!isLink(entry)) this.write(path, entry);
    });
    for (const [path, entry] of all) if (isLink(entry)) this.link(path, entry.target);
  }

  readonly remove = (): void => {
    process.off('exit', this.remove);
    attempt(() => rmSync(this.root, { recursive: true, force: true }));
  };

  private write(path: string, entry: 'same' | Buffer): void {
    const place = this.placeOf(path);
    if (kindOf(place)) return;
    if (entry !== 'same') writeFileSync(place, entry);
    // A sparse checkout lacks some tracked files, and one that cannot be read was skipped.
    else if (kindOf(path) === 'file' && attempt(() => accessSync(path, constants.R_OK) ?? true))
      copyFileSync(path, place);
  }

  /** A link to the project, such as that of a member of a workspace, must lead to the copy. */
  private link(path: string, target: string): void {
    const isCopied = isInside(target, this.top) && !segments(this.top, target).includes('node_modules');
    const type = kindOf(target) === 'folder' ? 'junction' : 'file';
    attempt(() => symlinkSync(isCopied ? this.placeOf(target) : target, this.placeOf(path), type));
  }

  private installedIn(folders: ReadonlySet<string>): [string, Entry][] {
    return [...folders]
      .flatMap((folder) => packagesIn(join(folder, 'node_modules')))
      .map((path) => [path, { target: realPath(path) }]);
  }
}

const isLink = (entry: Entry): entry is Exclude<Entry, string | Buffer> =>
  typeof entry === 'object' && 'target' in entry;

function packagesIn(folder: string): string[] {
  const children = list(folder);
  if (!Array.isArray(children)) return [];
  return children.flatMap(({ name }) => (name.startsWith('@') ? packagesIn(join(folder, name)) : [join(folder, name)]));
}

function explained<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code ? new UsageError(`--changed: cannot write a copy of the base to ${tmpdir()} (${code})`) : error;
  }
}
