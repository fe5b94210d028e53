/** A repository of the copy's own, which borrows the objects of the original. So `git` works there, and changes nothing here. */
import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { attempt } from '../project/attempt.ts';
import { kindOf, list } from '../project/file-system.ts';
import { slashed } from '../project/paths.ts';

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
  for (const name of [...OF_WORK_TREE, ...partsOfIndex(own)]) copy(own, name);
  // That setting would name the original's files.
  writeFileSync(join(place, 'config'), (textOf(join(common, 'config')) ?? '').replace(/^\s*worktree\s*=.*$/gim, ''));
}

/**
 * Has `git status` and `git diff` pass over our own changes in the copy at `top`. `added` is a name of files we made.
 * The changes go into the tree of the last commit, and are not merely marked as none: a task runner takes its hashes from git,
 * and would replay the original's results, or keep a build with probes as the original's.
 */
export function hideChanges(top: string, changed: readonly string[], added: string, env: NodeJS.ProcessEnv): void {
  const git = gitIn(top, env);
  const aside = gitIn(top, { ...env, GIT_INDEX_FILE: join(top, '.git', 'index-of-nullius') });
  const tracked = new Set(git(['ls-files', '-z']).split('\0'));
  const names = changed.map((path) => slashed(top, path)).filter((name) => tracked.has(name));
  aside(['read-tree', 'HEAD']);
  for (const index of [git, aside])
    index(['update-index', '--add', '-z', '--stdin'], names.map((name) => `${name}\0`).join(''));
  git(['replace', '--force', 'HEAD^{tree}', aside(['write-tree', '--missing-ok']).trim()]);
  attempt(() => appendFileSync(join(top, '.git', 'info', 'exclude'), `\n${added}\n`));
}

function gitIn(cwd: string, env: NodeJS.ProcessEnv): (args: readonly string[], input?: string) => string {
  const settings = ['--git-dir=.git', '-c', 'core.fsmonitor=', '-c', 'core.hooksPath=.git/hooks'];
  return (args, input) =>
    spawnSync('git', [...settings, ...args], { cwd, env, input, encoding: 'utf8', maxBuffer: Infinity }).stdout ?? '';
}

function partsOfIndex(folder: string): string[] {
  const children = list(folder);
  return Array.isArray(children)
    ? children.map(({ name }) => name).filter((name) => name.startsWith('sharedindex.'))
    : [];
}

function pointedTo(file: string, from: string, prefix: string): string | undefined {
  const text = textOf(file);
  return text?.startsWith(prefix) ? resolve(from, text.slice(prefix.length).trim()) : undefined;
}

const textOf = (path: string): string | undefined => attempt(() => readFileSync(path, 'utf8'));
