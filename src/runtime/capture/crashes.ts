/** Hears of the errors that nobody catches, and leaves to Node what becomes of the process. */
import { isObject, peek } from '../peek.ts';
import type { Recorder } from '../serialise/recorder.ts';
import type { CrashHead } from '../state/crash.ts';
import type { Spot } from '../state/stack.ts';
import type { Shadow } from './shadow.ts';

const { readFileSync, writeSync } = process.getBuiltinModule('node:fs');
const { isMainThread } = process.getBuiltinModule('node:worker_threads');

export class Crashes {
  private readonly seen = new WeakMap<object, Spot | undefined>();
  private hasComplained = false;

  constructor(
    private readonly shadow: Shadow,
    private readonly recorder: Recorder,
  ) {}

  /** A listener for `unhandledRejection` would keep the process from ending, and any listener could be removed. */
  listen(): void {
    const emit = process.emit.bind(process) as (...args: unknown[]) => boolean;
    const value = (event: unknown, ...args: unknown[]): boolean => {
      if (event === 'unhandledRejection') this.record(args[0], 'unhandled-rejection');
      if (event === 'uncaughtExceptionMonitor') this.onUncaught(args[0], args[1]);
      if (event === 'exit') this.attempt(() => this.recorder.flush());
      return emit(event, ...args);
    };
    Object.defineProperty(process, 'emit', { value, writable: true, configurable: true });
  }

  /** It never throws, and each error counts once. */
  record(error: unknown, kind: CrashHead['kind']): Spot | undefined {
    if (isObject(error) && this.seen.has(error)) return this.seen.get(error);
    const spot = this.attempt(() => this.recorder.record(error, kind));
    if (isObject(error)) this.seen.set(error, spot);
    return spot;
  }

  private onUncaught(error: unknown, origin: unknown): void {
    // Node's wrapping of a reason that is no error, and that has just been recorded.
    if (peek(error, 'code') === 'ERR_UNHANDLED_REJECTION') return;
    const spot = this.record(error, 'uncaught-exception');
    const isFatal = process.listenerCount('uncaughtException') === 0 && !process.hasUncaughtExceptionCaptureCallback();
    const isRethrown = origin === 'uncaughtException' && this.shadow.rethrown?.deref() === error;
    if (spot && isFatal && isRethrown && isMainThread) showLine(spot);
  }

  private attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!this.hasComplained) tell(`nullius: cannot write the crash file (${String(peek(error, 'message'))})\n`);
      this.hasComplained = true;
      return undefined;
    }
  }
}

/** Node begins its report with the line of the last `throw`. That was ours and is left out, so this shows the program's. */
function showLine({ path, line, column }: Spot): void {
  try {
    const text = readFileSync(path, 'utf8').split(/\r\n?|\n/)[line - 1] ?? '';
    tell(`${path}:${line}\n${text}\n${text.slice(0, column - 1).replace(/[^\t]/g, ' ')}^\n\n`);
  } catch {
    // The file has gone.
  }
}

export function tell(text: string): void {
  try {
    writeSync(2, text);
  } catch {
    // Nobody listens.
  }
}
