/** An *aim* is a finding that `confirm` tries to trigger, with what the backward search knows of the way there. */
import type { Constant, Kinds } from '../../ir/kinds.ts';
import type { Finding } from '../../rules/finding.ts';

export interface Aim {
  readonly finding: Finding;
  /** The number of the function that it lies in. */
  readonly fn: number;
  /** The precondition that the search left. */
  readonly conditions: readonly Condition[];
  /** The functions that the witness goes through, the outermost first. */
  readonly route: readonly number[];
  /** The other events of its schedule: the functions that take the value away, or that set what the conditions ask for. */
  readonly events: readonly number[];
}

/** What an argument, or a part of it, has to be. */
export interface Condition {
  readonly fn: number;
  readonly position: number;
  readonly path: readonly string[];
  readonly kinds: Kinds;
  readonly equals?: Constant;
}
