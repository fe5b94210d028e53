/** What is asked of git. These commands only read: `git diff` and `git status` would refresh the index. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { realPath } from '../../project/file-system.ts';
import { UsageError } from '../../project/usage-error.ts';

export interface Base {
  /** The root of the working tree. */
  readonly top: string;
  /** Absent in a repository with no commit. */
  readonly commit: string | undefined;
}

/** A path that differs between the base and the working tree, or seems to by its times. */
export interface Change {
  readonly path: string;
  /** What the base has there. */
  readonly was: 'nothing' | 'file' | 'link' | 'submodule';
  readonly blob: string;
}

const MODES: Record<string, Change['was']> = { '000000': 'nothing', '120000': 'link', '160000': 'submodule' };

/** The commit at which the current branch left `ref`, so that what others have added there is not taken for removed. */
export function findBase(cwd: string, ref: string): Base {
  if (ref === '' || ref.startsWith('-')) throw new UsageError(`--changed: '${ref}' is not a git ref`);
  const top = realPath(output(cwd, ['rev-parse', '--show-toplevel']).toString().replace(/\n$/, ''));
  const [head, commit] = [commitOf(top, 'HEAD'), commitOf(top, ref)];
  if (commit === undefined && ref !== 'HEAD') throw unknownRef(cwd, ref);
  if (head === undefined || commit === undefined) return { top, commit };
  const shared = lineOf(top, ['merge-base', commit, head]);
  if (shared !== undefined) return { top, commit: shared };
  throw new UsageError(`--changed: ${ref} and HEAD have no commit in common; in a shallow clone, fetch more history`);
}

function commitOf(top: string, ref: string): string | undefined {
  // In two steps, since a ref like `:/fix` would take the suffix for a part of its text.
  const object = lineOf(top, ['rev-parse', '--verify', '--quiet', ref]);
  if (object === undefined || !/^[0-9a-f]+$/.test(object)) return undefined;
  return lineOf(top, ['rev-parse', '--verify', '--quiet', `${object}^{commit}`]);
}

function unknownRef(cwd: string, ref: string): UsageError {
  const advice = existsSync(resolve(cwd, ref))
    ? 'is a path, not a git ref; write paths before --changed'
    : 'is not a commit of this repository';
  return new UsageError(`--changed: '${ref}' ${advice}`);
}

export function changesSince(top: string, commit: string): Change[] {
  const fields = namesIn(top, ['diff-index', '--raw', '-z', '--no-renames', '--ignore-submodules=dirty', commit, '--']);
  return fields.flatMap((field, index) => {
    const [mode = '', , blob = ''] = field.slice(1).split(' ');
    return index % 2 === 0 ? [{ path: join(top, fields[index + 1] ?? ''), was: MODES[mode] ?? 'file', blob }] : [];
  });
}

export function trackedFiles(top: string): string[] {
  return namesIn(top, ['ls-files', '-z', '--cached']).map((name) => join(top, name));
}

/** Without those that are ignored. A repository inside this one is listed as its folder. */
export function untrackedFiles(top: string): string[] {
  return namesIn(top, ['ls-files', '-z', '--others', '--exclude-standard']).map((name) => resolve(top, name));
}

export function readBlobs(top: string, blobs: readonly string[]): Map<string, Buffer> {
  const batch = output(top, ['cat-file', '--batch'], blobs.map((blob) => `${blob}\n`).join(''));
  const contents = new Map<string, Buffer>();
  let position = 0;
  for (const blob of blobs) {
    const start = batch.indexOf('\n', position) + 1;
    const [, type, size] = batch.toString('latin1', position, start - 1).split(' ');
    if (type !== 'blob') throw new UsageError(`--changed: git does not have the object ${blob}`);
    contents.set(blob, batch.subarray(start, start + Number(size)));
    position = start + Number(size) + 1;
  }
  return contents;
}

function namesIn(top: string, args: readonly string[]): string[] {
  return output(top, args).toString().split('\0').slice(0, -1);
}

function lineOf(top: string, args: readonly string[]): string | undefined {
  const { status, stdout } = git(top, args);
  return status === 0 ? stdout.toString().trim() : undefined;
}

function output(cwd: string, args: readonly string[], input?: string): Buffer {
  const { status, stdout, stderr } = git(cwd, args, input);
  if (status === 0) return stdout;
  const [complaint] = stderr.toString().split('\n');
  throw new UsageError(`--changed: git ${args[0]} failed: ${complaint?.replace(/^fatal: /, '')}`);
}

function git(
  cwd: string,
  args: readonly string[],
  input = '',
): { status: number | null; stdout: Buffer; stderr: Buffer } {
  const { GIT_DIR, GIT_WORK_TREE } = process.env;
  // In a hook, these would make git take the current folder for the root, and a commit's own index for the user's.
  const env = { ...process.env, GIT_DIR: GIT_WORK_TREE && GIT_DIR, GIT_INDEX_FILE: undefined };
  const result = spawnSync('git', args, { cwd, env, input, maxBuffer: Infinity });
  const { code } = (result.error ?? {}) as NodeJS.ErrnoException;
  if (code === 'ENOENT') throw new UsageError('--changed needs git, which is not on the PATH');
  if (result.error && result.status === null) throw new UsageError(`--changed: git could not be run (${code})`);
  return result;
}
