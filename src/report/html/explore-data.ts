/** What the page of `explore` holds. It repeats parts of the result, whose types lead to modules that need Node's. */
import type { SourceLine } from './source-line.ts';

export interface ShownRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: Record<string, string>;
  readonly body?: string;
}

export interface ShownFailure {
  readonly kind: 'crash' | 'error' | 'hang' | 'html';
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  /** Empty if it has no place, or the file is not the project's or no longer has the line. */
  readonly source: SourceLine[];
  readonly count: number;
  readonly requests: ShownRequest[];
  readonly conditions: string[];
  readonly excerpt?: string;
  readonly curl: string;
  readonly replayed: boolean;
  readonly test?: string;
}

export interface FileCoverage {
  readonly file: string;
  readonly covered: number;
  readonly all: number;
}

export interface ExploreData {
  /** The worst kinds first. */
  readonly failures: ShownFailure[];
  /** The least covered first. */
  readonly files: FileCoverage[];
  readonly warnings: string[];
}
