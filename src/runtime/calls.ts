/** What a runtime offers to the probes of `instrument/rewrite/calls.ts`. A hook that is given a value gives it back. */
export interface CallHooks<Frame> {
  /**
   * First thing in the body, and so after default values; in a generator, at its first `next`. `self` is undefined in an arrow,
   * and in the constructor of a subclass. Without `nests`, the call may stop running without a word: it is a generator, or
   * its body could not be put into a `try`.
   */
  enter(fn: number, args: ArrayLike<unknown>, self: unknown, isNew: boolean, nests: boolean): Frame;
  /** A `return` gives this value. */
  result<T>(value: T, frame: Frame): T;
  /** The call is about to wait for this value. Other code runs until it goes on, of which no hook tells. */
  pause<T>(value: T, frame: Frame): T;
  /** It throws. `leave` follows. */
  fail(frame: Frame): void;
  /** `built` gives the `this` of a subclass's constructor, and throws if there is none yet. */
  leave(frame: Frame, built?: () => unknown): void;
  /** `result` and `leave` in one, where the body is in no `try`. */
  finish<T>(value: T, frame: Frame, built?: () => unknown): T;
}
