export interface ExploreResult {
  version: 1;
  /** Of the lines on which a statement begins, in the named paths. */
  linesPct: number;
  files: { file: string; covered: number; all: number }[];
  /** The worst kinds first. */
  failures: WebFailure[];
  summary: {
    /** Of the search, without minimising and replaying. */
    requests: number;
    seconds: number;
    states: number;
    starts: number;
    ending: 'exhausted' | 'budget' | 'interrupted';
  };
  seed: number;
  warnings?: string[];
  /** With which the app has last died; 0 if it never has. */
  run: { exitCode: number };
}

export interface WebFailure {
  kind: 'crash' | 'error' | 'hang' | 'html';
  message: string;
  /** The statement at fault. Missing where no code of the project's is known to have had a part. */
  file?: string;
  line?: number;
  /** How many requests of the search have shown it. */
  count: number;
  /** From a fresh start of the app. */
  requests: WebRequest[];
  /** The minimised path constraint of the last request. */
  conditions: string[];
  curl: string;
  /** False only where the user has not waited for the replay. */
  replayed: boolean;
  /** How much the shortest exposure had before it was minimised, and how much is left. */
  sizes: Record<'requests' | 'fields' | 'conditions', { before: number; after: number }>;
  /** For HTML: the markup around the flaw. */
  excerpt?: string;
  test?: string;
}

/** As it was sent in the replay, but for the cookies that the app had set. */
export interface WebRequest {
  method: string;
  /** The path and the query. */
  url: string;
  headers: Record<string, string>;
  body?: string;
}
