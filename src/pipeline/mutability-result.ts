import type { Doubt, Mutability } from '../facts/mutability/graph.ts';
import type { CheckResult, Location, RunInfo } from '../rules/finding.ts';

export type MutabilityReason =
  | 'written'
  | 'passed-on'
  | 'changed-in-run'
  | 'passed-in-run'
  | 'never-written'
  | 'unchanged-in-run'
  | 'passed-to-unchanged'
  | Doubt;

export interface ParameterMutability extends Location {
  readonly function: string;
  readonly name: string;
  readonly mutability: Mutability;
  /** The stage that gave the answer; none for `unknown`. */
  readonly stage?: 'static' | 'propagation' | 'run' | 'propagation-after-run';
  readonly reason: MutabilityReason;
  /** Where it is written, or may be; or where it gets out of sight. */
  readonly at?: Location;
  /** The call in its own function that leads there. */
  readonly through?: Location;
  /** With a run: how many calls left it as it was, and how much of the function they covered. */
  readonly observed?: { readonly calls: number; readonly blocksPct: number };
  /** Its type says that it is not changed. */
  readonly readonly?: true;
}

export interface MutabilityResult {
  readonly version: 1;
  readonly sound: boolean;
  readonly summary: Record<'files' | Mutability | 'readonlyChanged', number>;
  readonly parameters: readonly ParameterMutability[];
  readonly skipped: CheckResult['skipped'];
  readonly warnings?: readonly string[];
  readonly run?: RunInfo;
}
