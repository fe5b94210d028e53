/** What to copy for a link that leads out of the project, so that a command does not write through it. */
import { basename, dirname, join } from 'node:path';
import { kindOf, list, statsOf } from '../project/file-system.ts';
import { ancestors } from '../project/paths.ts';

export interface Budget {
  readonly entries: number;
  readonly bytes: number;
}

const CODE = /\.[cm]?[jt]sx?$/;

/** Programs, devices and installed packages work only where they are. */
export function isToBeLinked(target: string): boolean {
  const stats = statsOf(target);
  const isProgram = stats?.isFile() && (stats.mode & 0o111) !== 0;
  return isProgram || kindOf(target) === 'other' || ancestors(target).some((path) => basename(path) === 'node_modules');
}

/** The file or folder to copy, unless it is too large. Code takes its package along, which it may import from. */
export function partAround(target: string, budget: Budget): string | undefined {
  const isFolder = kindOf(target) === 'folder';
  if (!isFolder && !CODE.test(target)) return (statsOf(target)?.size ?? 0) <= budget.bytes ? target : undefined;
  const folder = isFolder ? target : dirname(target);
  const owner = ancestors(folder).find((path) => kindOf(join(path, 'package.json')));
  return [owner ?? [], folder].flat().find((path) => fits(path, budget));
}

function fits(top: string, { entries, bytes }: Budget): boolean {
  const folders = [top];
  for (const folder of folders) {
    const children = list(folder);
    for (const child of Array.isArray(children) ? children : []) {
      const path = join(folder, child.name);
      if (child.isFile()) bytes -= statsOf(path)?.size ?? 0;
      if (--entries < 0 || bytes < 0) return false;
      if (child.isDirectory() && child.name !== 'node_modules' && child.name !== '.git') folders.push(path);
    }
  }
  return true;
}
