/** A regression test in the making: a sequence, and *checks* of what it was seen to do. */
import type { Value, ValueOf } from '../../runtime/values/value.ts';
import type { Sequence, Step } from '../sequences/sequence.ts';

export interface Draft {
  readonly sequence: Sequence;
  /** Set if its last step throws. Each field is left out once it proves unsteady. */
  readonly error?: Pick<Partial<ValueOf<'error'>>, 'name' | 'message'>;
  readonly checks: readonly Check[];
  /** What each step gave. */
  readonly results: readonly Value[];
}

/** The result of a step; what an observer gives at the end; or the calls of a callback, counted in the order of the text. */
export type Source =
  | { readonly step: number }
  | { readonly look: Step; readonly isChanged: boolean }
  /** `late` is how many calls there are, if some come only after the last step. */
  | { readonly callback: number; readonly late: number | undefined };

export interface Check {
  readonly of: Source;
  /** Source text that follows, such as `[0].name`. */
  readonly path: string;
  readonly asserts: 'same' | 'equal' | 'instance' | 'function';
  readonly expected: Value;
}
