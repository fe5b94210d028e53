/** What is watched in each file, and which probe of its table counts what. */

export interface WatchedParameter {
  /** Its index among the arguments; -1 for `this`. */
  readonly index: number;
  /** It stands for all arguments from there on. */
  readonly isRest: boolean;
  /** The first of its probes. One that is known to be mutable has none: it only tells of the objects that are passed to it. */
  readonly probe: number | undefined;
}

export interface WatchedFunction {
  readonly parameters: readonly WatchedParameter[];
  /** Other code runs between its start and its end, and no hook tells when. */
  readonly isGenerator: boolean;
  /** Each block has one probe, which counts the calls that were looked at. */
  readonly firstBlock: number;
  readonly blocks: number;
}

export interface WatchedFile {
  readonly functions: readonly WatchedFunction[];
  readonly probeCount: number;
}

/** Their runs count changes of the object, and of what lies below it. Their signs count its passing to a mutable parameter. */
export const ITSELF = 0;
export const BELOW = 1;
/** Its runs count the calls that left the whole state as it was. Its signs count changes that other code may have made. */
export const UNCHANGED = 2;
export const PROBES_PER_PARAMETER = 3;
