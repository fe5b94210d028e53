import { dirname, relative, sep } from 'node:path';

/** A folder counts as inside itself. */
export function isInside(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The names that lead from a folder to a path. */
export function segments(folder: string, path: string): string[] {
  if (path === folder) return [];
  return (path.startsWith(folder + sep) ? path.slice(folder.length + 1) : relative(folder, path)).split(sep);
}

export function slashed(folder: string, path: string): string {
  return segments(folder, path).join('/');
}

/** The folder itself, then each parent. */
export function ancestors(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

export function commonFolder(files: readonly string[]): string | undefined {
  const [first] = files;
  if (first === undefined) return undefined;
  return ancestors(dirname(first)).find((folder) => files.every((file) => isInside(file, folder)));
}

/** The folder before a pattern's first wildcard; without a wildcard, the path itself. */
export function fixedPart(pattern: string): string {
  const wildcard = pattern.search(/[*?]/);
  return wildcard < 0 ? pattern : dirname(pattern.slice(0, wildcard + 1));
}
