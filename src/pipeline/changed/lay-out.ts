/** Lays the base out in a temporary folder, since the TypeScript compiler reads the disk by itself. */
import { accessSync, constants, copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Mirror } from '../../instrument/mirror.ts';
import { attempt } from '../../project/attempt.ts';
import { kindOf } from '../../project/file-system.ts';
import { ancestors } from '../../project/paths.ts';
import type { Entry } from './base-tree.ts';

/** `top` is the root of the repository. */
export function layOut(mirror: Mirror, entries: ReadonlyMap<string, Entry>, top: string, cwd: string): void {
  const folders = new Set([cwd, ...[...entries.keys()].map((path) => dirname(path))]);
  mirror.explained(() => {
    for (const folder of [...folders, join(top, '.git')]) mkdirSync(mirror.placeOf(folder), { recursive: true });
    for (const [path, entry] of entries) if (!isLink(entry)) write(path, mirror.placeOf(path), entry);
  });
  for (const folder of new Set([...folders].flatMap(ancestors))) mirror.linkInstalled(join(folder, 'node_modules'));
  for (const [path, entry] of entries) if (isLink(entry)) mirror.link(path, entry.target);
}

function write(path: string, place: string, entry: 'same' | Buffer): void {
  if (kindOf(place)) return;
  if (entry !== 'same') writeFileSync(place, entry);
  // A sparse checkout lacks some tracked files, and one that cannot be read was skipped.
  else if (kindOf(path) === 'file' && attempt(() => accessSync(path, constants.R_OK) ?? true))
    copyFileSync(path, place);
}

const isLink = (entry: Entry): entry is Exclude<Entry, string | Buffer> =>
  typeof entry === 'object' && 'target' in entry;
