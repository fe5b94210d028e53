/** The packed data as linked objects. */
import type { Finding } from '../../../../rules/finding.ts';
import type { CheckData, Extras, Kind, PackedPlace } from '../../check-data.ts';
import { severityOf } from './verdicts.ts';

export interface SourceFile {
  readonly path: string;
  readonly source?: string;
  /** In the order of the source; at one position, the worst first. */
  readonly places: Place[];
}

export interface Spot {
  readonly file: SourceFile;
  readonly line: number;
  readonly column: number;
}

export interface Step extends Spot {
  readonly note: string;
}

export interface Place extends Spot, Kind, Extras, Pick<Finding, 'message' | 'range'> {
  readonly trace: readonly Step[];
}

export interface Report extends Pick<CheckData, 'summary' | 'skipped' | 'warnings' | 'run'> {
  readonly files: ReadonlyMap<string, SourceFile>;
  /** The worst verdicts first. */
  readonly places: readonly Place[];
  readonly causes: readonly (readonly Place[])[];
}

export function unpack(data: CheckData): Report {
  const files = data.files.map((file): SourceFile => ({ ...file, places: [] }));
  const places = data.places.map((packed) => unpackPlace(packed, files, data));
  const worstFirst = places.toSorted((a, b) => severityOf(b.verdict) - severityOf(a.verdict));
  for (const place of worstFirst) place.file.places.push(place);
  for (const file of files) file.places.sort((a, b) => a.line - b.line || a.column - b.column);
  const { summary, skipped, warnings, run } = data;
  return {
    summary,
    skipped,
    warnings,
    run,
    files: new Map(files.map((file) => [file.path, file])),
    places: worstFirst,
    causes: data.causes.map((cause) => cause.map((index) => entry(places, index))),
  };
}

function unpackPlace(packed: PackedPlace, files: readonly SourceFile[], { kinds, texts }: CheckData): Place {
  const [file, line, column, kind, message, [startLine, startColumn, endLine, endColumn], trace, extras] = packed;
  const { rule, verdict, reason } = entry(kinds, kind);
  return {
    file: entry(files, file),
    line,
    column,
    rule,
    verdict,
    reason,
    message: entry(texts, message),
    range: { start: { line: line + startLine, column: startColumn }, end: { line: line + endLine, column: endColumn } },
    trace: trace.map((step) => ({
      file: entry(files, step[0]),
      line: step[1],
      column: step[2],
      note: entry(texts, step[3]),
    })),
    ...extras,
  };
}

export function entry<Value>(table: readonly Value[], index: number): Value {
  const value = table[index];
  if (value === undefined) throw new RangeError(`there is no entry ${index}`);
  return value;
}

export function positionOf({ file, line, column }: Spot): string {
  return `${file.path}:${line}:${column}`;
}
