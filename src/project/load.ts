import { readConfig } from './config.ts';
import { findEntries } from './entries.ts';
import { gather, type Gathered } from './gather.ts';
import { mentionedIn } from './mentions.ts';
import { isInside, slashed } from './paths.ts';
import type { ImportStyle, Project, Resolution, SourceFile } from './project.ts';
import { startSurvey, type Survey } from './survey.ts';
import { UsageError } from './usage-error.ts';

/**
 * Finds and reads the code that `paths` name, or the code in `cwd` if there are none. It runs none of that code.
 * Throws a `UsageError` if a path or the configuration is wrong, or there is nothing to check.
 */
export function loadProject(options: { cwd: string; paths: readonly string[] }): Project {
  const survey = startSurvey(options.cwd, options.paths);
  const { lifecycles } = readConfig(survey.disk, survey.cwd);
  const gathered = gather(survey);
  const { files, unreadable } = readAll(survey, gathered);
  if (!files.some((file) => file.reported)) throw nothingToCheck(survey, gathered, unreadable, options.paths);
  const loaded = new Set(files.map((file) => file.path));
  return {
    files,
    unreadable,
    entries: findEntries(survey, gathered, loaded),
    lifecycles,
    resolve: (specifier, from, style) => resolveAmong(survey, loaded, specifier, from, style),
    mentionedIn: (text, from) => mentionedIn(survey, loaded, text, from),
  };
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

function resolveAmong(
  { locator }: Survey,
  loaded: ReadonlySet<string>,
  specifier: string,
  from: string,
  style: ImportStyle,
): Resolution {
  const location = locator.locate(specifier, from, style);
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
  return new UsageError(
    `no source files in ${place} (tests, build output, minified and ignored files are left out unless you name them)`,
  );
}
