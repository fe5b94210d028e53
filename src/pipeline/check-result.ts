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
  /** Whether it lists every place. If not, it still lists what is suppressed, which `merge` has to count. */
  readonly all: boolean;
}

export interface ChangeInfo {
  /** The commit that was compared with; absent where there is none yet. */
  readonly base?: string;
  /** How many reports it had too. They are left out of `findings`, and the summary counts them. */
  readonly known: number;
}

/** The reports that are left out, by why. */
export interface Suppressed {
  readonly comment: number;
  readonly baseline: number;
  /** The entries of the baseline that no longer match anything in the files checked. */
  readonly stale: number;
}

export interface CheckResult extends Verdicts {
  shard?: ShardInfo;
  changed?: ChangeInfo;
  /** Absent if all are 0. */
  suppressed?: Suppressed;
}
