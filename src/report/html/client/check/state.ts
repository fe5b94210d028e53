/** All that the page shows follows from a state, and a state is written in the hash of the address. */
import type { Filter } from './filter.ts';
import { type Place, positionOf, type Report, type SourceFile, type Spot } from './report.ts';
import { VERDICTS } from './verdicts.ts';

/** The source of a place or a file, or else the map of a folder. */
export interface Focus {
  readonly place?: Place;
  /** A step of the place's trace, from 1. Without one, the place itself is shown. */
  readonly step?: number;
  readonly file?: SourceFile;
  readonly folder?: string;
  /** How many of the folder's largest entries the map leaves out, to make room for the small ones. */
  readonly skip?: number;
}

export interface State {
  readonly filter: Filter;
  readonly focus: Focus;
}

export function spotOf({ place, step }: Focus): Spot | undefined {
  return step === undefined ? place : place?.trace[step - 1];
}

export function fileOf(focus: Focus): SourceFile | undefined {
  return spotOf(focus)?.file ?? focus.file;
}

export function hashOf({ filter, focus: { place, step, file, folder, skip } }: State): string {
  const fields = {
    at: place && positionOf(place),
    nth: place && placesAt(place).indexOf(place),
    step,
    file: file?.path,
    folder,
    skip,
    verdict: filter.verdicts.join(','),
    rule: filter.rule,
    reason: filter.reason,
    text: filter.text,
  };
  const given = Object.entries(fields).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  // These are allowed in a hash, and keep a link readable.
  return `#${new URLSearchParams(given).toString().replace(/%2F|%3A|%2C/g, decodeURIComponent)}`;
}

/** Whatever the report does not have is ignored: the link may be to an older one. */
export function stateOf(hash: string, report: Report): State {
  const fields = new URLSearchParams(hash.slice(1));
  const field = (name: string): string => fields.get(name) ?? '';
  const verdicts = VERDICTS.filter((verdict) => field('verdict').split(',').includes(verdict));
  return {
    filter: { verdicts, rule: field('rule'), reason: field('reason'), text: field('text') },
    focus: focusOf(field, report),
  };
}

function focusOf(field: (name: string) => string, { files }: Report): Focus {
  const count = (name: string): number => (/^\d+$/.test(field(name)) ? Number(field(name)) : 0);
  const [, path = field('file'), line, column] = /^(.*):(\d+):(\d+)$/s.exec(field('at')) ?? [];
  const file = files.get(path);
  if (!file) return { folder: field('folder'), skip: count('skip') };
  const place = placesAt({ file, line: Number(line), column: Number(column) })[count('nth')];
  if (!place) return { file };
  return place.trace[count('step') - 1] ? { place, step: count('step') } : { place };
}

/** Several places can share a position, as a read and the call of its result do. */
export function placesAt({ file, line, column }: Spot): Place[] {
  return file.places.filter((place) => place.line === line && place.column === column);
}
