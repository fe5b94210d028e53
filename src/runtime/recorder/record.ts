import type { Value } from '../values/value.ts';

/** A call of one of the project's functions. Serials and ids count within one thread. */
export interface RecordedCall {
  readonly serial: number;
  /** The serial of the recorded call that it ran under. */
  readonly parent: number | undefined;
  readonly fn: number;
  readonly does: 'call' | 'new' | 'get' | 'set';
  /** The id of the object that has the function, under the name `member`, or that is the function. */
  readonly receiver: number | undefined;
  readonly member: string | undefined;
  readonly args: readonly Value[];
  /** The id of the object that it gave or built. */
  result: number | undefined;
  ended: 'threw' | 'nothing' | 'value' | 'promise';
}

/** A file of records is a row of chunks. Each is its length in this many bytes, and a list of calls as `v8.serialize` writes it. */
export const LENGTH_BYTES = 4;
