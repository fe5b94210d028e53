/** The calling thread's side of a parcel. */
import { digestOfData } from '../../project/digest.ts';
import { resolutionOf } from '../../project/load.ts';
import { slashed } from '../../project/paths.ts';
import type { Unit, Units } from '../../project/units.ts';
import type { Answer, Parcel, Question } from './parcel.ts';

export function pack(units: Units, unit: Unit): Parcel {
  const { project, gathered } = units.codebase;
  const loaded = new Set(unit.files.map(({ path }) => path));
  const resolutionsIn = (path: string): NonNullable<ReturnType<Parcel['resolutions']['get']>> =>
    new Map(
      [...(gathered.imports.get(path) ?? [])].map(([specifier, locations]) => [
        specifier,
        locations.map((location) => resolutionOf(location, loaded)),
      ]),
    );
  const packages = units.graph.packages.filter((owner) => unit.packages.has(owner));
  return {
    files: unit.files,
    entries: units.entriesOf(unit),
    lifecycles: project.lifecycles,
    shortLived: project.shortLived,
    resolutions: new Map([...loaded].map((path) => [path, resolutionsIn(path)])),
    owners: unit.files.map(({ path }) => packages.indexOf(units.graph.ownerOf(path))),
    seenWithout: packages.map((writer) => units.seenWithout(writer, unit).map((owner) => packages.indexOf(owner))),
  };
}

export function answer({ codebase: { project, survey } }: Units, question: Question): Answer {
  const { from } = question;
  if (question.kind === 'mentions') return project.mentionedIn(survey.disk.text(from), from);
  return project.resolve(question.specifier, from, question.style);
}

export function pathsIn(answered: Answer): string[] {
  if (Array.isArray(answered)) return answered;
  return answered.kind === 'source' ? [answered.path] : [];
}

/** An answer without absolute paths. */
export function portable(answered: Answer, cwd: string): unknown {
  const paths = pathsIn(answered);
  return paths.length > 0 ? paths.map((path) => slashed(cwd, path)) : answered;
}

/** The same for a copy of the project in another folder. */
export function digestOfParcel({ codebase: { survey } }: Units, parcel: Parcel): string {
  const { cwd, disk, tsconfigs } = survey;
  const files = parcel.files.map(({ path, text: _text, ...settings }) => [
    slashed(cwd, path),
    disk.digest(path),
    settings,
    // The compiler makes one program of the files that a configuration governs.
    slashed(cwd, tsconfigs.governing(path)?.folder ?? path),
    [...(parcel.resolutions.get(path) ?? [])].map(([name, found]) => [name, found.map((one) => portable(one, cwd))]),
  ]);
  const entries = parcel.entries.map((path) => slashed(cwd, path));
  return digestOfData([files, entries, parcel.lifecycles, parcel.shortLived, parcel.owners, parcel.seenWithout]);
}
