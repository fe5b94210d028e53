/**
 * What the working tree would hold without the change. Git knows nothing of ignored and installed files, which imports
 * and declared types lead to; so this begins with the working tree, and takes the change back.
 */
import { lstatSync, readlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { attempt } from '../../project/attempt.ts';
import { isDeclaration, isSource, isTemplate } from '../../project/file-kinds.ts';
import { list } from '../../project/file-system.ts';
import type { Recorded } from '../../project/observations.ts';
import { ancestors, isInside, segments } from '../../project/paths.ts';
import { type Change, changesSince, readBlobs, trackedFiles, untrackedFiles } from './git.ts';

/** A file as the working tree has it, one with this content, or a symbolic link to an absolute path. */
export type Entry = 'same' | Buffer | { readonly target: string };

export interface BaseTree {
  readonly entries: ReadonlyMap<string, Entry>;
  /** The paths that the change has added, edited or removed. */
  readonly changed: ReadonlySet<string>;
}

const SETTINGS = /(?:\.(?:json|map|yaml|lockb?)|[\\/]\.gitignore)$/;

export function baseTreeOf(top: string, commit: string, recorded: Recorded): BaseTree {
  const isOwn = (path: string): boolean => !segments(top, path).includes('node_modules');
  const seen = new Set(filesIn(recorded).filter(isOwn));
  const listed = new Set(recorded.list.map(([folder]) => folder).filter((path) => isInside(path, top) && isOwn(path)));
  const isRead = (path: string): boolean =>
    seen.has(path) || isSource(path) || isDeclaration(path) || isTemplate(path) || SETTINGS.test(path);
  const changes = changesSince(top, commit).filter(({ path, was }) => was !== 'submodule' && isInside(path, top));
  const changed = new Set([...changes.map(({ path }) => path), ...untrackedFiles(top)]);
  const isChanged = (path: string): boolean => ancestors(path).some((place) => changed.has(place));

  const entries = new Map<string, Entry>();
  for (const path of new Set([...seen, ...trackedFiles(top).filter(isOwn), ...filesUnder(listed)])) {
    if (isChanged(path)) continue;
    // That a folder is not empty can matter, whatever it holds.
    const entry = linkAt(path) ?? (isRead(path) ? 'same' : listed.has(dirname(path)) && Buffer.alloc(0));
    if (entry) entries.set(path, entry);
  }
  const restored = changes.filter(
    ({ path, was }) => isOwn(path) && (was === 'link' || (was === 'file' && isRead(path))),
  );
  for (const [path, entry] of entriesOf(top, restored)) entries.set(path, entry);
  return { entries, changed };
}

function filesIn({ kind, content }: Recorded): string[] {
  return [...content, ...kind.filter(([, answer]) => answer === 'file')].map(([path]) => path);
}

function filesUnder(start: ReadonlySet<string>): string[] {
  const files: string[] = [];
  const folders = new Set(start);
  for (const folder of folders) {
    const children = list(folder);
    for (const child of Array.isArray(children) ? children : []) {
      const path = join(folder, child.name);
      if (child.name === 'node_modules' || child.name === '.git') continue;
      if (child.isFile() || child.isSymbolicLink()) files.push(path);
      else if (child.isDirectory() && !child.name.startsWith('.')) folders.add(path);
    }
  }
  return files;
}

function linkAt(path: string): Entry | undefined {
  const isLink = attempt(() => lstatSync(path).isSymbolicLink());
  return isLink ? attempt(() => ({ target: resolve(dirname(path), readlinkSync(path)) })) : undefined;
}

function entriesOf(top: string, changes: readonly Change[]): [string, Entry][] {
  const contents = readBlobs(
    top,
    changes.map(({ blob }) => blob),
  );
  return changes.map(({ path, was, blob }) => {
    const content = contents.get(blob) ?? Buffer.alloc(0);
    return [path, was === 'link' ? { target: resolve(dirname(path), content.toString()) } : content];
  });
}
