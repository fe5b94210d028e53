/** A repository of the copy's own, which borrows the objects of the original. So `git` works there, and changes nothing here. */
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { attempt } from '../project/attempt.ts';
import { kindOf } from '../project/file-system.ts';

const SHARED = ['HEAD', 'refs', 'reftable', 'packed-refs', 'shallow', 'info'];
const OF_WORK_TREE = ['HEAD', 'index'];

/** `.git` is a folder, or in a worktree or a submodule a file that names one. */
export function copyRepository(original: string, place: string): void {
  const own = kindOf(original) === 'file' ? pointedTo(original, dirname(original), 'gitdir:') : original;
  const common = (own && pointedTo(join(own, 'commondir'), own, '')) ?? own;
  if (!own || !common) return;
  mkdirSync(join(place, 'objects', 'info'), { recursive: true });
  writeFileSync(join(place, 'objects', 'info', 'alternates'), `${join(common, 'objects')}\n`);
  const copy = (folder: string, name: string): void =>
    attempt(() => cpSync(join(folder, name), join(place, name), { recursive: true, dereference: true }));
  for (const name of SHARED) copy(common, name);
  for (const name of OF_WORK_TREE) copy(own, name);
  // That setting would name the original's files.
  writeFileSync(join(place, 'config'), (textOf(join(common, 'config')) ?? '').replace(/^\s*worktree\s*=.*$/gim, ''));
}

function pointedTo(file: string, from: string, prefix: string): string | undefined {
  const text = textOf(file);
  return text?.startsWith(prefix) ? resolve(from, text.slice(prefix.length).trim()) : undefined;
}

const textOf = (path: string): string | undefined => attempt(() => readFileSync(path, 'utf8'));
