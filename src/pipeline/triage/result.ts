/** What `triage` answers. Types only, since reports read them too. */
import type { Finding, Location } from '../../rules/finding.ts';

export type Outcome = 'real' | 'false' | 'undecided';

export type Counts = Record<Outcome, number>;

/** Stands where the compiler put it. */
export interface TriagedError extends Location {
  /** The number after `TS`. */
  code: number;
  /** The first line of the compiler's message. */
  message: string;
  outcome: Outcome;
  /** Whether the error was matched to a dereference, or to several expressions of which one is. */
  dereference: boolean;
  /** That of the finding; without one, why there is none. */
  reason: string;
  explanation: string;
  /** The verdict that decides, as `check` gives it. */
  finding?: Finding;
}

export interface TriageResult {
  version: 1;
  /** `ignored` counts the errors that are not about null or undefined. */
  summary: Counts & { ignored: number };
  /** In the order of their names. A folder does not count the files of the folders in it. */
  folders: ({ folder: string } & Counts)[];
  /** The null errors, in the order of the input. */
  errors: TriagedError[];
}
