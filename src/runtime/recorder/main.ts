/** The runtime of `generate -- command`: it writes down the calls of public functions, with their arguments and their nesting. */
import type { CallHooks } from '../calls.ts';
import { isObject } from '../peek.ts';
import { Objects } from './objects.ts';
import { PrivateTexts } from './private-texts.ts';
import { LENGTH_BYTES, type RecordedCall } from './record.ts';

const { openSync, writeSync } = process.getBuiltinModule('node:fs');
const path = process.getBuiltinModule('node:path');
const { serialize } = process.getBuiltinModule('node:v8');
const { isPromise } = process.getBuiltinModule('node:util').types;

export interface Settings {
  /** Where the records go: a folder in that of the copy. */
  readonly folder: string;
}

interface Frame {
  /** None once the function has been seen often enough. */
  readonly call: RecordedCall | undefined;
  /** What a constructor builds. */
  readonly self: unknown;
  /** How many frames were on the stack below it; none once it is off the stack. */
  depth: number | undefined;
  given: unknown;
}

/** For each function. Calls from inside are many, and less telling. */
const MOST_CALLS = { outer: 2000, nested: 200 };
const MOST_ARGUMENTS = 10;
const MOST_BYTES = 32 * 2 ** 20;

export function start({ folder }: Settings): () => CallHooks<Frame> {
  const { threadId } = process.getBuiltinModule('node:worker_threads');
  const descriptor = openSync(`${folder}/${process.pid}-${threadId}-${process.hrtime.bigint()}`, 'wx');
  const objects = new Objects(new PrivateTexts(path.basename(path.dirname(folder))));
  const recorder = new Recorder(objects, (bytes) => writeSync(descriptor, bytes));
  const hooks = hooksOf(recorder);
  return () => hooks;
}

function hooksOf(recorder: Recorder): CallHooks<Frame> {
  const result = <T>(value: T, frame: Frame): T => (frame.given = value);
  return {
    enter: (fn, args, self, isNew, nests) => recorder.enter(fn, args, self, isNew, nests),
    result,
    pause: (value, frame) => (recorder.unstack(frame), value),
    fail: ({ call }) => {
      if (call) call.ended = 'threw';
    },
    leave: (frame, built) => recorder.leave(frame, built),
    finish: (value, frame, built) => (result(value, frame), recorder.leave(frame, built), value),
  };
}

class Recorder {
  private readonly stack: Frame[] = [];
  private readonly counts = { outer: new Map<number, number>(), nested: new Map<number, number>() };
  private unsaved: RecordedCall[] = [];
  private serial = 0;
  private bytes = 0;

  constructor(
    private readonly objects: Objects,
    private readonly write: (bytes: Uint8Array) => void,
  ) {}

  enter(fn: number, args: ArrayLike<unknown>, self: unknown, isNew: boolean, nests: boolean): Frame {
    const call = this.isWanted(fn) ? quietly(() => this.describe(fn, args, self, isNew)) : undefined;
    const frame = {
      call,
      self: isNew ? self : undefined,
      depth: nests ? this.stack.length : undefined,
      given: undefined,
    };
    if (nests) this.stack.push(frame);
    return frame;
  }

  unstack(frame: Frame): void {
    if (frame.depth !== undefined) this.stack.length = frame.depth;
    frame.depth = undefined;
  }

  leave(frame: Frame, built?: () => unknown): void {
    this.unstack(frame);
    const { call } = frame;
    if (call && call.ended !== 'threw')
      quietly(() =>
        this.conclude(call, isObject(frame.given) ? frame.given : (built?.() ?? frame.self ?? frame.given)),
      );
    if (call) this.unsaved.push(call);
    if (this.stack.length === 0 && this.unsaved.length > 0) quietly(() => this.save());
  }

  private isWanted(fn: number): boolean {
    if (this.bytes > MOST_BYTES || (this.stack.length > 0 && !this.stack[0]?.call)) return false;
    const level = this.stack.length === 0 ? 'outer' : 'nested';
    const count = this.counts[level].get(fn) ?? 0;
    if (count >= MOST_CALLS[level]) return false;
    this.counts[level].set(fn, count + 1);
    return true;
  }

  private describe(fn: number, args: ArrayLike<unknown>, self: unknown, isNew: boolean): RecordedCall {
    const { objects } = this;
    return {
      serial: this.serial++,
      parent: this.stack.findLast(({ call }) => call)?.call?.serial,
      fn,
      ...(isNew ? { does: 'new', receiver: undefined, member: undefined } : objects.holderOf(fn, self)),
      args: objects.encode(Array.prototype.slice.call(args, 0, MOST_ARGUMENTS)),
      result: undefined,
      ended: 'nothing',
    };
  }

  private conclude(call: RecordedCall, result: unknown): void {
    call.ended = result === undefined ? 'nothing' : isPromise(result) ? 'promise' : 'value';
    if (!isObject(result) || call.ended === 'promise') return;
    call.result = this.objects.handOut(result);
    if (call.does === 'new') this.objects.noteClosures(result);
  }

  /** A runner may kill its workers without a word, so nothing waits for the end. */
  private save(): void {
    const chunk = serialize(this.unsaved);
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32LE(chunk.length);
    this.unsaved = [];
    this.bytes += chunk.length;
    this.write(Buffer.concat([length, chunk]));
  }
}

/** The disk may be full, or a test may have taken a global away. That costs a record, and must not fail the test. */
function quietly<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
