/** How much of the disk a command may need. */
import { dirname, join } from 'node:path';
import { isWorkspaceRoot } from '../project/config.ts';
import { Disk } from '../project/disk.ts';
import { isInside } from '../project/paths.ts';
import { Surroundings } from '../project/surroundings.ts';

export interface Extent {
  /** The workspaces or packages of the sources. They are copied whole. */
  readonly roots: readonly string[];
  /** The repository around them, or a folder of unrelated things. It is copied as far as that is cheap. */
  readonly margins: readonly string[];
  /** The margins that hold unrelated things. */
  readonly common: readonly string[];
}

export function extentOf(cwd: string, sources: readonly string[]): Extent {
  const disk = new Disk();
  const surroundings = new Surroundings(disk, cwd);
  const rootOf = (start: string): string => {
    const folders = surroundings.upFrom(start);
    return (
      folders.findLast((folder) => isWorkspaceRoot(disk, folder)) ??
      folders.find((folder) => disk.isFile(join(folder, 'package.json'))) ??
      start
    );
  };
  const home = rootOf(cwd);
  const elsewhere = sources.filter((path) => !isInside(path, home)).map((path) => rootOf(dirname(path)));
  const all = outermost([home, ...elsewhere]);
  const repository = surroundings.upFrom(cwd).find((folder) => disk.kindOf(join(folder, '.git')));
  const outerPackage = surroundings.upFrom(cwd).findLast((folder) => disk.isFile(join(folder, 'package.json')));
  const roots = all.filter((root) => !surroundings.isCommon(root));
  const margins = [repository ?? outerPackage ?? home, ...all].filter(
    (folder) => !roots.some((root) => isInside(folder, root)),
  );
  return { roots, margins: outermost(margins), common: margins.filter((folder) => surroundings.isCommon(folder)) };
}

function outermost(folders: readonly string[]): string[] {
  const distinct = [...new Set(folders)];
  return distinct.filter((folder) => !distinct.some((other) => other !== folder && isInside(folder, other)));
}
