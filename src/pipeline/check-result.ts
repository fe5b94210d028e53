import type { CheckResult as Verdicts, Verdict } from '../rules/finding.ts';

/** `index` starts at 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** By file and fingerprint, the verdicts of places that several units may judge. The worst one counts. */
export type Contested = Record<string, Record<string, Verdict>>;

/** What `merge` needs to know of a shard. */
export interface ShardInfo extends Shard {
  /** Digests that all shards of one run share: of the build of nullius, and of the sources, paths and flags. */
  readonly tool: string;
  readonly inputs: string;
  readonly contested: Contested;
}

export interface ChangeInfo {
  /** The commit that was compared with; absent where there is none yet. */
  readonly base?: string;
  /** How many reports it had too. They are left out of `findings`, and the summary counts them. */
  readonly known: number;
}

export interface CheckResult extends Verdicts {
  shard?: ShardInfo;
  changed?: ChangeInfo;
}
