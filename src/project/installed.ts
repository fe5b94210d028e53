/** The declarations of an installed package. They are many and seldom change, so a stamp stands in for reading them. */
import { join } from 'node:path';
import { digestOf, digestOfData } from './digest.ts';
import { isTypeScript } from './file-kinds.ts';
import { bytesOf, list, stampOf, statsOf } from './file-system.ts';

export interface Installed {
  /** Relative to the package's folder: its declarations, and each `package.json`. */
  readonly names: readonly string[];
  /** It changes whenever one of these does, and also when they are installed again. */
  readonly stamp: string;
}

export function scanInstalled(root: string): Installed {
  const names = namesUnder(root, '');
  return { names, stamp: digestOfData(names.map((name) => [name, stampOrContent(join(root, name))])) };
}

export function contentOfInstalled(root: string, { names }: Installed): string {
  return digestOfData(names.map((name) => [name, contentOf(join(root, name))]));
}

function namesUnder(root: string, folder: string): string[] {
  const children = list(join(root, folder));
  if (!Array.isArray(children)) return [];
  return children.flatMap((child) => {
    const { name } = child;
    if (!child.isDirectory()) return isTypeScript(name) || name === 'package.json' ? [join(folder, name)] : [];
    return name === 'node_modules' || name === '.git' ? [] : namesUnder(root, join(folder, name));
  });
}

/** A file system that counts whole seconds could give two versions of a file one stamp. */
function stampOrContent(path: string): string {
  const stats = statsOf(path);
  return stats && stats.ctimeMs % 1000 === 0 ? contentOf(path) : stampOf(stats);
}

function contentOf(path: string): string {
  const bytes = statsOf(path)?.isFile() ? bytesOf(path) : { reason: 'no file' };
  return 'reason' in bytes ? bytes.reason : digestOf(bytes);
}
