/** Tests that narrow a variable by what the points-to analysis knows, rather than by its kind. */
import type { Var } from './instructions.ts';
import type { Kinds } from './kinds.ts';
import type { Narrowed } from './program.ts';

/** A property of a value has been found to be of one of `kinds`, none of them nullish; with `text`, to be that string. */
export interface MemberTest {
  readonly key: string;
  readonly kinds: Kinds;
  readonly text?: string;
}

/** A call with the value as its first argument has given a result of one of `kinds`. */
export interface ResultTest {
  readonly callee: Var;
  readonly kinds: Kinds;
}

export interface Refined extends Narrowed {
  readonly memberTest?: MemberTest;
  readonly resultTest?: ResultTest;
  /** It has been found to be this string. */
  readonly text?: string;
}
