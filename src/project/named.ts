import { resolve } from 'node:path';
import type { Disk } from './disk.ts';
import { type Exclusions, OUTPUT_REASONS, type Reason, TEST_REASONS } from './exclusions.ts';
import { isDeclaration, isSource, SOURCE_EXTENSIONS } from './file-kinds.ts';
import type { Package, Packages } from './packages.ts';
import { UsageError } from './usage-error.ts';
import type { Walker } from './walk.ts';

/** What the user's paths name, as real paths. */
export interface Named {
  readonly files: readonly string[];
  readonly folders: readonly string[];
}

/** What lies in the named folders. */
export interface Selection {
  readonly sources: readonly string[];
  readonly packages: readonly Package[];
}

export function checkPaths(disk: Disk, cwd: string, paths: readonly string[]): Named {
  const real = (paths.length > 0 ? paths : ['.']).map((path) => checkPath(disk, cwd, path));
  return {
    files: real.filter((path) => disk.isFile(path)),
    folders: real.filter((path) => disk.isFolder(path)).sort(),
  };
}

function checkPath(disk: Disk, cwd: string, written: string): string {
  const path = disk.realPath(resolve(cwd, written));
  if (!disk.kindOf(path)) throw new UsageError(`${written}: no such file or folder`);
  if (disk.isFolder(path) || (disk.isFile(path) && isSource(path))) return path;
  if (isDeclaration(path)) throw new UsageError(`${written}: a declaration file has no code to check`);
  throw new UsageError(`${written}: not a JavaScript or TypeScript file (${SOURCE_EXTENSIONS.join(' ')})`);
}

export class Selector {
  constructor(
    private readonly packages: Packages,
    private readonly exclusions: Exclusions,
    private readonly walker: Walker,
  ) {}

  select(folder: string): Selection {
    const owner = this.packages.ownerOf(folder);
    const despite = waived(this.exclusions.along(folder, owner));
    const selection = this.under(folder, owner, despite);
    if (selection.sources.length > 0 || folder === owner.root) return selection;
    // Nothing marks a folder like `lib` as output but that all its files are.
    return this.under(folder, owner, [...despite, ...OUTPUT_REASONS]);
  }

  private under(folder: string, owner: Package, despite: readonly Reason[]): Selection {
    const { sources, nested } = this.walker.walk(folder, owner, { despite });
    const deeper = nested.map((inner) => this.under(inner.root, inner, despite));
    return {
      sources: [...sources, ...deeper.flatMap((selection) => selection.sources)],
      packages: [owner, ...deeper.flatMap((selection) => selection.packages)],
    };
  }
}

/** Naming a folder of tests asks for tests, and naming build output asks for build output. */
function waived(reasons: ReadonlySet<Reason>): Reason[] {
  return [TEST_REASONS, OUTPUT_REASONS].filter((group) => group.some((reason) => reasons.has(reason))).flat();
}
