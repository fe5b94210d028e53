/** What the page of `explore` holds. */
import type { ExploreResult, WebFailure, WebRequest } from '../../pipeline/explore-result.ts';
import type { SourceLine } from './source-line.ts';

export type ShownRequest = WebRequest;

export interface ShownFailure extends Omit<WebFailure, 'sizes'> {
  /** Empty if it has no place, or the file is not the project's or no longer has the line. */
  readonly source: SourceLine[];
}

export type FileCoverage = ExploreResult['files'][number];

export interface ExploreData {
  /** The worst kinds first. */
  readonly failures: ShownFailure[];
  /** The least covered first. */
  readonly files: FileCoverage[];
  readonly warnings: string[];
}
