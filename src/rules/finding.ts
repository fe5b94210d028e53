import type { Rule } from '../project/rule-names.ts';

export type { Rule };

export type Verdict = 'confirmed' | 'likely' | 'unproven' | 'assumed' | 'safe';

/** What a run says of a finding: it confirms it, it ran the place and saw nothing amiss, or it never got there. */
export type Evidence = 'reinforced' | 'exercised' | 'not-reached';

/** `high` has a source and no undecided condition; `medium` has a source; `low` rests on the code's own tests. */
export type Certainty = 'high' | 'medium' | 'low';

/** `file` is relative to the current folder, with `/`. Lines and columns start at 1; columns count UTF-16 units. */
export interface Location {
  file: string;
  line: number;
  column: number;
}

export interface TraceStep extends Location {
  note: string;
}

/** A dereference stands where the property's name or the index begins. */
export interface Finding extends Location {
  rule: Rule;
  verdict: Verdict;
  access: 'member' | 'call' | 'destructure' | 'iterate' | 'other';
  /** The source text of the value that is dereferenced, or of what another rule is about, on one line and shortened if long. */
  expression: string;
  /** Where that value stands; `end` is just past its last character. */
  range: { start: Omit<Location, 'file'>; end: Omit<Location, 'file'> };
  /** Absent where the source does not show the name, as in `a[i]`. */
  property?: string;
  message: string;
  /** The source of null (`likely`), why the search gave up (`unproven`), the contract (`assumed`) or the proof. */
  reason: string;
  /** For a report: what the value is when it crashes. */
  value?: 'null' | 'undefined' | 'null or undefined';
  /** For a report: how far it can be trusted. */
  certainty?: Certainty;
  /** For a report: where its null comes from. Reports that share it are often mended together. */
  cause?: Location;
  /** For a report: how to mend it. */
  hint?: string;
  /** Stays the same when lines move or the code is reformatted. */
  fingerprint: string;
  /** The witness in the order of execution, where the search gave up, or (from `explain`) the facts of the proof. */
  trace: TraceStep[];
  /** With a run, unless it is `safe`. */
  evidence?: Evidence;
  /** With `evidence`: how often the place was run, and how often a clue was seen. A killed process loses its last counts. */
  counts?: { runs: number; clues: number };
  /** Why it is no report, whatever its verdict. `reason` is that of the comment. */
  suppressed?: { by: 'comment' | 'baseline'; reason?: string };
}

/** A `nullius-ignore` comment that does nothing. */
export interface Notice extends Location {
  message: string;
  /** For one that is well formed: what it would have silenced. */
  covers?: { rule: Rule; line: number };
}

export interface RunInfo {
  /** For a command that a signal ended, 128 and the signal's number. */
  exitCode: number;
  /** How many files got probes, and how many of those the run loaded. */
  instrumented: number;
  loaded: number;
}

export interface CheckResult {
  version: 1;
  summary: { files: number } & Record<Verdict, number>;
  /** In the order of file, line and column; with a run, first in that of their evidence. */
  findings: Finding[];
  skipped: { file: string; reason: string }[];
  /** What kept the run from being complete. Absent if nothing did. */
  warnings?: string[];
  /** Absent if there is none. */
  notices?: Notice[];
  run?: RunInfo;
}
