/** What the page of `check` holds. Places are tuples, and name files, kinds and texts by their index. */
import type { CheckResult, Finding } from '../../rules/finding.ts';

export type Kind = Pick<Finding, 'rule' | 'verdict' | 'reason'>;

/** What few places have. */
export type Extras = Pick<Finding, 'value' | 'certainty' | 'hint' | 'evidence' | 'counts'>;

export type PackedStep = [file: number, line: number, column: number, note: number];

/** The lines are counted from the place's own, which compresses better. */
export type PackedRange = [startLine: number, startColumn: number, endLine: number, endColumn: number];

export type PackedPlace = [
  file: number,
  line: number,
  column: number,
  kind: number,
  message: number,
  range: PackedRange,
  trace: PackedStep[],
  extras: Extras,
];

export interface PackedFile {
  readonly path: string;
  /** Absent for a file that is not the project's, or could not be read. */
  readonly source?: string;
}

export interface CheckData extends Pick<CheckResult, 'summary' | 'skipped' | 'warnings' | 'run'> {
  readonly files: PackedFile[];
  readonly kinds: Kind[];
  readonly texts: string[];
  readonly places: PackedPlace[];
  /** The reports as indices of places, grouped and ordered as in the text report. */
  readonly causes: number[][];
}
