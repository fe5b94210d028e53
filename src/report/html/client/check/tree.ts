import type { Place, SourceFile } from './report.ts';
import { sumOf, type Tally, tallyOf, totalOf } from './verdicts.ts';

/** A file, or a folder with its entries, the largest first. */
export interface Entry {
  readonly name: string;
  readonly path: string;
  readonly tally: Tally;
  readonly size: number;
  readonly file?: SourceFile;
  readonly entries: readonly Entry[];
}

export function treeOf(files: Iterable<SourceFile>, passes: (place: Place) => boolean): Entry {
  const leaves = Array.from(files, (file): Entry => {
    const tally = tallyOf(file.places.filter(passes));
    return { name: nameOf(file.path), path: file.path, tally, size: totalOf(tally), file, entries: [] };
  });
  const filled = leaves.filter(({ size }) => size > 0);
  return folderOf('', '', filled);
}

/** A folder that holds nothing but another is joined with it, as in `src/main/js`. */
function folderOf(name: string, path: string, leaves: readonly Entry[]): Entry {
  const prefix = path && `${path}/`;
  const files = leaves.filter((leaf) => !leaf.path.includes('/', prefix.length + 1));
  const folders = Array.from(byFolder(leaves, prefix), ([inner, held]) => folderOf(inner, prefix + inner, held));
  const [only] = folders;
  if (only && folders.length === 1 && files.length === 0)
    return { ...only, name: name ? `${name}/${only.name}` : only.name };
  const entries = [...folders, ...files].sort((a, b) => b.size - a.size);
  const tally = sumOf(entries.map((entry) => entry.tally));
  return { name, path, tally, size: totalOf(tally), entries };
}

function byFolder(leaves: readonly Entry[], prefix: string): Map<string, Entry[]> {
  const groups = new Map<string, Entry[]>();
  for (const leaf of leaves) {
    // A name has at least one character, so the slash that opens an absolute path is part of it.
    const end = leaf.path.indexOf('/', prefix.length + 1);
    if (end < 0) continue;
    const name = leaf.path.slice(prefix.length, end);
    const group = groups.get(name) ?? [];
    group.push(leaf);
    groups.set(name, group);
  }
  return groups;
}

/** The folders that lead from the root to a path, as far as the tree has them. */
export function wayTo(path: string, root: Entry): Entry[] {
  const next = root.entries.find((entry) => !entry.file && `${path}/`.startsWith(`${entry.path}/`));
  return next ? [root, ...wayTo(path, next)] : [root];
}

export function folderAt(path: string, root: Entry): Entry {
  return wayTo(path, root).at(-1) ?? root;
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
