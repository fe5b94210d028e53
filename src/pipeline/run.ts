import type { Observations } from '../project/observations.ts';
import type { Rule } from '../project/rule-names.ts';
import type { Progress } from './analyse.ts';
import type { Store } from './cache/store.ts';
import type { CheckResult, Shard } from './check-result.ts';
import type { Pool } from './threads/pool.ts';

/** All that the result of a run depends on, beside the disk and nullius itself. */
export interface Request {
  /** A real path. */
  readonly cwd: string;
  readonly paths: readonly string[];
  readonly all: boolean;
  readonly jumping: boolean;
  /** Each finding is to have the investigation for a run. */
  readonly investigate: boolean;
  /** Each safe place is to have the facts of its proof. */
  readonly proofs?: boolean;
  readonly off: readonly Rule[];
  readonly shard: Shard | undefined;
}

/** What a run works with. Its result depends on none of it. */
export interface Means {
  readonly pool: Pool;
  readonly workers: number | undefined;
  readonly store: Store | undefined;
  /** Empty at first. Even a run that fails leaves in it what it has looked at. */
  readonly observations: Observations;
  readonly onProgress: ((progress: Progress) => void) | undefined;
}

export interface Outcome {
  readonly result: CheckResult;
  /** A digest of the sources that were analysed. */
  readonly inputs: string;
}
