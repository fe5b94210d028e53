/** The modules through which a test reaches the project: its public ones, where they lead to the code that is wanted. */
import { basename } from 'node:path';
import type { Module } from '../../ir/program.ts';
import { declaredEntries } from '../../project/entries.ts';
import { stemOf } from '../../project/file-kinds.ts';
import { asString } from '../../project/json.ts';
import type { Codebase } from '../../project/load.ts';
import type { Package } from '../../project/packages.ts';
import { ancestors, segments } from '../../project/paths.ts';
import { binTargets } from '../../project/targets.ts';
import type { File, PublicEntry } from './subject.ts';

type Files = ReadonlyMap<string, File>;

/** The main ones first. */
export function entriesOf(
  { project, survey, gathered }: Codebase,
  modules: readonly Module[],
  files: readonly File[],
): PublicEntry[] {
  const byPath = new Map(files.map((file) => [file.path, file]));
  const declared = topsOf(declaredEntries(survey, gathered, project.entries), byPath);
  const wanted = new Set(project.files.filter(({ reported }) => reported).map(({ path }) => path));
  const leadsToWanted = (start: string): boolean => [...reachedFrom([start], byPath)].some((path) => wanted.has(path));
  const isCommand = ({ path, text }: Module): boolean =>
    text.startsWith('#!') && binTargets(survey.packages.ownerOfFile(path)).includes(path);
  const isImported = new Set(files.flatMap(({ imports }) => [...imports.values()]));
  const rankOf = ({ path }: Module): number => 2 * ancestors(path).length + Number(isImported.has(path));
  const importable = modules.filter((module) => byPath.has(module.path) && hasExports(module) && !isCommand(module));
  const leading = importable.filter(({ path }) => declared.has(path) && leadsToWanted(path));
  // Code that was asked for, and that no entry leads to, is its own API.
  return (leading.length > 0 ? leading : importable.filter(({ path }) => wanted.has(path)))
    .sort((a, b) => rankOf(a) - rankOf(b))
    .map(({ path, format }) => ({
      path,
      hasNames: format === 'module',
      name: nameOf(path, survey.packages.ownerOfFile(path)),
    }));
}

/** The name of the package's own folder is left out, since it differs between checkouts. */
function nameOf(path: string, { root, manifest }: Package): string {
  const names = segments(root, stemOf(path));
  const isMain = /^(?:(?:lib|src)\/)?index$/.test(names.join('/'));
  return isMain ? basename(asString(manifest.name) ?? 'lib') : (names.findLast((name) => name !== 'index') ?? 'lib');
}

const hasExports = ({ format, exports, starExports, text }: Module): boolean =>
  format === 'module' ? exports.size + starExports.length > 0 : /\bexports?\b/.test(text);

/** A bundle is traced to all of its sources. Its entry is one that no other of them imports, and that no known entry does. */
function topsOf(targets: readonly (readonly string[])[], files: Files): Set<string> {
  const exact = targets.filter((sources) => sources.length === 1).flat();
  const inner = reachedFrom(exact, files);
  const tops = targets.flatMap((sources) => {
    const rest = sources.filter((path) => !inner.has(path));
    const imported = new Set(rest.flatMap((path) => importsOf(path, files)));
    return rest.every((path) => imported.has(path)) ? rest : rest.filter((path) => !imported.has(path));
  });
  return new Set([...exact, ...tops]);
}

function reachedFrom(starts: readonly string[], files: Files): Set<string> {
  const reached = new Set(starts);
  for (const path of reached) for (const next of importsOf(path, files)) reached.add(next);
  return reached;
}

const importsOf = (path: string, files: Files): string[] =>
  [...(files.get(path)?.imports.values() ?? [])].filter((next) => next !== undefined);
