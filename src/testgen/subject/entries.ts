/** The modules through which a test reaches the project: its public ones, where they lead to the code that is wanted. */
import { basename, dirname } from 'node:path';
import type { Module } from '../../ir/program.ts';
import { declaredEntries } from '../../project/entries.ts';
import { stemOf } from '../../project/file-kinds.ts';
import type { Codebase } from '../../project/load.ts';
import { ancestors } from '../../project/paths.ts';
import { binTargets } from '../../project/targets.ts';
import type { File, PublicEntry } from './subject.ts';

/** The main ones first. */
export function entriesOf(
  { project, survey, gathered }: Codebase,
  modules: readonly Module[],
  files: readonly File[],
): PublicEntry[] {
  const byPath = new Map(files.map((file) => [file.path, file]));
  // Of the sources of a bundle, the entry is the one that no other imports.
  const topsOf = (sources: readonly string[]): readonly string[] => {
    const imported = new Set(sources.flatMap((path) => [...(byPath.get(path)?.imports.values() ?? [])]));
    return sources.every((path) => imported.has(path)) ? sources : sources.filter((path) => !imported.has(path));
  };
  const declared = new Set(declaredEntries(survey, gathered, project.entries).flatMap(topsOf));
  const wanted = new Set(project.files.filter(({ reported }) => reported).map(({ path }) => path));
  const leadsToWanted = (start: string): boolean => {
    const reached = new Set([start]);
    for (const path of reached)
      for (const next of byPath.get(path)?.imports.values() ?? []) if (next) reached.add(next);
    return [...reached].some((path) => wanted.has(path));
  };
  const isCommand = ({ path, text }: Module): boolean =>
    text.startsWith('#!') && binTargets(survey.packages.ownerOfFile(path)).includes(path);
  const isImported = new Set(files.flatMap(({ imports }) => [...imports.values()]));
  const rankOf = ({ path }: Module): number => 2 * ancestors(path).length + Number(isImported.has(path));
  return modules
    .filter((module) => declared.has(module.path) && byPath.has(module.path) && hasExports(module))
    .filter((module) => !isCommand(module) && leadsToWanted(module.path))
    .sort((a, b) => rankOf(a) - rankOf(b))
    .map(({ path, format }) => {
      const { root, manifest } = survey.packages.ownerOfFile(path);
      const isMain =
        typeof manifest.name === 'string' && /^(?:[\\/](?:lib|src))?[\\/]index$/.test(stemOf(path).slice(root.length));
      const stem = basename(stemOf(path));
      const name = isMain ? basename(String(manifest.name)) : stem === 'index' ? basename(dirname(path)) : stem;
      return { path, hasNames: format === 'module', name };
    });
}

const hasExports = ({ format, exports, starExports, text }: Module): boolean =>
  format === 'module' ? exports.size + starExports.length > 0 : /\bexports?\b/.test(text);
