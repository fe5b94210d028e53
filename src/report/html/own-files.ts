import { posix, win32 } from 'node:path';

/**
 * Tells whose source may go into a page, which gets passed around. A file with places may. One that only a trace names
 * must lie in the current folder, or in that of the files with places, and in no `node_modules` below it.
 */
export function ownFileTest(checked: ReadonlySet<string>): (path: string) => boolean {
  const common = commonFolderOf([...checked]);
  return (path) => checked.has(path) || liesIn([], path) || liesIn(common, path);
}

function liesIn(folder: readonly string[], path: string): boolean {
  // Windows' idea of an absolute path includes that of the other systems.
  if (win32.isAbsolute(path)) return false;
  const names = posix.normalize(path.replaceAll('\\', '/')).split('/');
  const rest = names.slice(folder.length);
  return folder.every((name, index) => names[index] === name) && !rest.includes('..') && !rest.includes('node_modules');
}

function commonFolderOf(paths: readonly string[]): string[] {
  const [first = [], ...others] = paths.map((path) => path.split('/').slice(0, -1));
  const parting = first.findIndex((name, index) => others.some((other) => other[index] !== name));
  const common = parting < 0 ? first : first.slice(0, parting);
  // A mere ancestor of the current folder holds other projects too, and so does a `node_modules`.
  return ['..', 'node_modules'].includes(common.at(-1) ?? '') ? [] : common;
}
