import type { CheckResult, Finding, Location, RunInfo, TraceStep } from '../rules/finding.ts';

/** `library` where a value of code without probes came to the place unchecked, however seldom. */
export type Distance = number | 'library';

/** The largest that the run showed. */
export interface Distances {
  inliningDepth: Distance;
  methodSet: Distance;
  flowCount: Distance;
  fieldSet: Distance;
}

export interface WindowSite
  extends
    Distances,
    Pick<
      Finding,
      keyof Location | 'access' | 'expression' | 'range' | 'property' | 'verdict' | 'reason' | 'fingerprint'
    > {
  /** Where its values were last checked or made. */
  checks: (Location & { kind: 'check' | 'allocation' })[];
  /** Every path to it passes one of those. Absent for `library`. */
  bottlenecked?: boolean;
  /** Of its longest window: from the check to the last step before the use. */
  way: TraceStep[];
}

export interface WindowChange extends Pick<WindowSite, keyof Location | 'expression' | 'property'> {
  change: 'longer' | 'shorter';
  before: Distances;
  after: Distances;
}

export interface WindowsResult extends Pick<CheckResult, 'version' | 'skipped' | 'warnings'> {
  /** Whether values were followed through fields. */
  heap: boolean;
  summary: {
    /** The places that the run reached; of those, the ones with numbers; and of these, the three that follow. */
    reached: number;
    measured: number;
    local: number;
    withoutFlow: number;
    bottlenecked: number;
  };
  /** In the order of file, line and column. */
  sites: WindowSite[];
  /** With an earlier report: the places of both whose windows differ, and how many only one of them has. */
  comparison?: { changes: WindowChange[]; same: number; onlyBefore: number; onlyAfter: number };
  run: RunInfo;
}
