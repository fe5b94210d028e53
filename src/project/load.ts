import { resolve } from 'node:path';
import { readConfig } from './config.ts';
import type { Disk } from './disk.ts';
import { findEntries } from './entries.ts';
import { gather, type Gathered } from './gather.ts';
import type { Location } from './locator.ts';
import { mentionedIn } from './mentions.ts';
import type { Package } from './packages.ts';
import { isInside, slashed } from './paths.ts';
import type { Project, Resolution, SourceFile } from './project.ts';
import { startSurvey, type Survey } from './survey.ts';
import { UsageError } from './usage-error.ts';

/** A project as a whole, with what is needed to divide it. */
export interface Codebase {
  readonly project: Project;
  readonly survey: Survey;
  readonly gathered: Gathered;
}

export class NothingToCheck extends UsageError {}

/**
 * Finds and reads the code that `paths` name, or the code in `cwd` if there are none. It runs none of that code.
 * Throws a `UsageError` if a path or the configuration is wrong, or there is nothing to check.
 */
export function loadProject(options: { cwd: string; paths: readonly string[] }): Project {
  return loadCodebaseIn(options).project;
}

export function loadCodebaseIn(options: { cwd: string; paths: readonly string[] }): Codebase {
  return loadCodebase(startSurvey(options.cwd, options.paths), options.paths, []);
}

/** Also reads the other members of a workspace, if they lie in `cwd`: they may be callers of what `paths` name. */
export function loadWithSiblings(options: { cwd: string; paths: readonly string[] }, disk?: Disk): Codebase {
  const survey = startSurvey(options.cwd, options.paths, disk);
  return loadCodebase(survey, options.paths, siblingsIn(survey));
}

function siblingsIn({ cwd, namedFolders, workspaces, selector }: Survey): Package[] {
  if (namedFolders.includes(cwd)) return [];
  const members = [...workspaces.around(cwd)].filter(({ root }) => isInside(root, cwd));
  if (members.length < 2) return [];
  return selector.select(cwd).packages.filter((owner) => members.includes(owner));
}

function loadCodebase(survey: Survey, paths: readonly string[], others: readonly Package[]): Codebase {
  const { lifecycles, shortLived, isExcluded } = readConfig(survey.disk, survey.cwd);
  const gathered = gather(survey, others);
  const named = paths.map((path) => survey.disk.realPath(resolve(survey.cwd, path))).filter(isExcluded);
  for (const file of gathered.reported)
    if (isExcluded(file) && !named.some((path) => isInside(file, path))) gathered.reported.delete(file);
  const { files, unreadable } = readAll(survey, gathered);
  if (!files.some((file) => file.reported)) throw nothingToCheck(survey, gathered, unreadable, paths);
  const loaded = new Set(files.map((file) => file.path));
  const project: Project = {
    files,
    unreadable,
    entries: findEntries(survey, gathered, loaded),
    lifecycles,
    shortLived,
    resolve: (specifier, from, style) => resolutionOf(survey.locator.locate(specifier, from, style), loaded),
    mentionedIn: (text, from) => mentionedIn(survey, loaded, text, from),
  };
  return { project, survey, gathered };
}

function readAll(
  { disk, packages, contents, tsconfigs }: Survey,
  gathered: Gathered,
): Pick<Project, 'files' | 'unreadable'> {
  const files: SourceFile[] = [];
  const unreadable = [...gathered.packages].flatMap((owner) => contents.of(owner).unreadableFolders);
  for (const path of [...gathered.files].sort()) {
    const text = disk.read(path);
    if (typeof text !== 'string') unreadable.push({ path, reason: text.reason });
    else
      files.push({
        path,
        text,
        reported: gathered.reported.has(path),
        format: packages.formatOf(path),
        typeImports: tsconfigs.governing(path)?.typeImports,
      });
  }
  return { files, unreadable: unreadable.sort((a, b) => (a.path < b.path ? -1 : 1)) };
}

export function resolutionOf(location: Location, loaded: ReadonlySet<string>): Resolution {
  if (location.kind !== 'file') return location;
  return loaded.has(location.path) ? { kind: 'source', path: location.path } : { kind: 'unread' };
}

function nothingToCheck(
  { cwd, namedFolders }: Survey,
  { reported }: Gathered,
  unreadable: Project['unreadable'],
  paths: readonly string[],
): UsageError {
  const failed = unreadable.find(
    ({ path }) => reported.has(path) || namedFolders.some((named) => isInside(path, named)),
  );
  if (failed) return new UsageError(`${slashed(cwd, failed.path) || '.'}: ${failed.reason}`);
  const place = paths.length > 0 ? paths.join(', ') : 'the current folder';
  return new NothingToCheck(
    `no source files in ${place} (tests, build output, minified, ignored and excluded files are left out unless you name them)`,
  );
}
