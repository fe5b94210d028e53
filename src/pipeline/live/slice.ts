/** The part of a program that a draft looks at. */
import { append } from '../../ir/collections.ts';
import { memoize } from '../../project/memoize.ts';
import type { SourceFile } from '../../project/project.ts';
import { importsIn } from '../../project/specifiers.ts';
import type { Units } from '../../project/units.ts';
import { pack } from '../units/packing.ts';
import type { Parcel } from '../units/parcel.ts';

/** The length of the neighbours' code. About this much is analysed in a tenth of a second. */
const ROOM = 24_000;

interface Links {
  readonly files: ReadonlyMap<string, SourceFile>;
  readonly importers: ReadonlyMap<string, readonly string[]>;
  readonly importedBy: (path: string) => string[];
  readonly sizeOf: (file: SourceFile) => number;
}

const known = new WeakMap<Units, Links>();

/** The file with a new text, what it imports, what imports it, and so on while there is room. */
export function sliceAround(units: Units, path: string, text: string): Parcel | undefined {
  const links = known.get(units) ?? linksOf(units);
  known.set(units, links);
  const edited = links.files.get(path);
  if (!edited?.reported) return undefined;
  const { project, survey } = units.codebase;
  const imported = importsIn(text).specifiers.flatMap((specifier) => survey.locator.locateEitherWay(specifier, path));
  const nearest = new Set([
    ...imported.flatMap((found) => (found.kind === 'file' ? [found.path] : [])),
    ...(links.importers.get(path) ?? []),
  ]);
  const taken = new Map([[path, { ...edited, text }]]);
  let room = ROOM;
  for (const neighbour of nearest) {
    const file = links.files.get(neighbour);
    if (!file || taken.has(neighbour) || links.sizeOf(file) > room) continue;
    room -= links.sizeOf(file);
    taken.set(neighbour, file);
    for (const next of links.importedBy(neighbour)) nearest.add(next);
  }
  const files = project.files.flatMap((file) => taken.get(file.path) ?? []);
  const isEntry = (inside: string): boolean =>
    project.entries.has(inside) || (links.importers.get(inside) ?? []).some((user) => !taken.has(user));
  const packages = new Set(files.map((file) => units.graph.ownerOf(file.path)));
  return { ...pack(units, { packages, files, weight: 0, isWide: true }), entries: [...taken.keys()].filter(isEntry) };
}

function linksOf({ codebase: { project, gathered } }: Units): Links {
  const importedBy = (path: string): string[] =>
    [...(gathered.imports.get(path)?.values() ?? [])]
      .flat()
      .flatMap((found) => (found.kind === 'file' ? [found.path] : []));
  const importers = new Map<string, string[]>();
  for (const { path } of project.files) for (const imported of importedBy(path)) append(importers, imported, path);
  const sizeOf = memoize(({ text }: SourceFile) => text.replace(/\/\*[^]*?\*\/|^\s+/gm, '').length);
  return { files: new Map(project.files.map((file) => [file.path, file])), importers, importedBy, sizeOf };
}
