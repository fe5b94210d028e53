/** What the page of `windows` holds. Most places are only counted, so it grows with the long windows alone. */
import type { Distances, WindowSite, WindowsResult } from '../../pipeline/windows-result.ts';
import type { SourceLine } from './source-line.ts';

export interface Metric {
  readonly key: keyof Distances;
  readonly name: string;
}

/** A number of places for each curve. */
export interface Counts {
  readonly all: number;
  /** Those whose verdict is not `safe`. */
  readonly unproved: number;
}

/** How many places have at most this distance. */
export interface Point extends Counts {
  readonly distance: number;
}

export interface Distribution extends Metric {
  /** One for each distance that a place has, in rising order. */
  readonly points: Point[];
}

export interface LongWindow
  extends
    Distances,
    Pick<WindowSite, 'file' | 'line' | 'column' | 'expression' | 'verdict' | 'reason' | 'bottlenecked' | 'way'> {
  /** Empty if the file no longer has these lines. */
  readonly source: SourceLine[];
}

export interface WindowsData extends Pick<WindowsResult, 'heap' | 'comparison' | 'skipped' | 'warnings' | 'run'> {
  readonly measured: Counts;
  readonly library: Counts;
  readonly distributions: Distribution[];
  readonly long: LongWindow[];
}
