/** Compares the files of a crash with those on the disk, and compiles those that need it. */
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { readSourceMap } from '../../instrument/rewrite/source-map.ts';
import { attempt } from '../../project/attempt.ts';
import { isInside } from '../../project/paths.ts';
import { UsageError } from '../../project/usage-error.ts';
import { compile, type Compiled } from '../../runtime/restore/compile.ts';
import { messageOf, type Project } from '../../runtime/restore/modules.ts';
import type { Crash, Position } from '../../runtime/state/crash.ts';
import { digestOfFile } from '../../runtime/state/digest.ts';
import { positionOf } from '../../runtime/state/failure.ts';
import { originIn } from '../../runtime/state/stack.ts';

export interface Sources {
  readonly project: Project;
  /** By path: why no function of the file is the one that crashed. */
  readonly unusable: ReadonlyMap<string, string>;
}

const MISSING = 'is not there';

/** Throws a `UsageError` if the error came from other code than there is now. */
export function sourcesOf(crash: Crash, root: string, name: string): Sources {
  checkOrigin(crash, root, name);
  const unusable = new Map<string, string>();
  const compiled: Record<number, Compiled> = {};
  const files = crash.files.map(({ path, digest, format, compiler, isEntry, after }, number) => {
    const file = { path, format, compiler, isEntry, after };
    const change = changeOf(root, path, digest);
    const cause = change && `${path} ${change}`;
    if (cause) unusable.set(path, cause);
    try {
      if (compiler) compiled[number] = compile(resolve(root, path), file);
    } catch (error) {
      unusable.set(path, cause ?? `${path} cannot be compiled: ${messageOf(error)}`);
    }
    // Outside the project, only the very file that the program had is to run.
    const isThere = change === undefined || (change !== MISSING && isInside(resolve(root, path), root));
    return { ...file, isLoaded: (!isEntry && !compiler && isThere) || undefined };
  });
  return { project: { root, files, compiled }, unusable };
}

function checkOrigin({ error: { at }, digest, release }: Crash, root: string, name: string): void {
  const change = at && digest !== undefined ? changeOf(root, at.file, digest) : undefined;
  if (!at || !change) return;
  const origin = release ? `other source code (${release})` : 'other source code';
  const remedy = change === MISSING ? ', and run this in the folder where the program was started' : '';
  throw new UsageError(`${name} is from ${origin}: ${at.file} ${change}; check out the version that crashed${remedy}`);
}

function changeOf(root: string, file: string, digest: string): string | undefined {
  const now = digestOfFile(resolve(root, file));
  if (now === undefined) return MISSING;
  return now === digest ? undefined : 'has changed since';
}

/** A program that ran with source maps has told the position in its sources, and a test tells that in their output. */
export function isSamePlace(expected: Position | undefined, found: Position | undefined, root: string): boolean {
  const isAt = (other: Position | undefined): boolean =>
    other?.file === expected?.file && other?.line === expected?.line && other?.column === expected?.column;
  return isAt(found) || (found !== undefined && expected !== undefined && isAt(attempt(() => originOf(found, root))));
}

function originOf({ file, line, column }: Position, root: string): Position | undefined {
  const path = resolve(root, file);
  const map = readSourceMap(path, readFileSync(path, 'utf8'));
  const parsed = map && new SourceMap(map as unknown as ConstructorParameters<typeof SourceMap>[0]);
  const origin = parsed && originIn(parsed, { path, line, column });
  return origin && positionOf(root, { ...origin, path: fileURLToPath(new URL(origin.path, pathToFileURL(path))) });
}
