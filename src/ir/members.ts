import type { Kinds } from './kinds.ts';
import type { Narrowed } from './program.ts';

/** A property of a value has been found to be of one of `kinds`, none of them nullish; with `text`, to be that string. */
export interface MemberTest {
  readonly key: string;
  readonly kinds: Kinds;
  readonly text?: string;
}

/** A variable as seen below a test, a dereference or a call of one of its properties. */
export interface NarrowedByMember extends Narrowed {
  readonly memberTest: MemberTest;
}

export const memberTestOf = (narrowed: Narrowed | NarrowedByMember): MemberTest | undefined =>
  'memberTest' in narrowed ? narrowed.memberTest : undefined;
