/** Hears of the errors that nobody catches, and leaves to Node what becomes of the process. */
import { isObject, peek } from '../peek.ts';
import type { Recorder } from '../serialise/recorder.ts';
import type { CrashHead } from '../state/crash.ts';
import type { RewrittenFiles } from './rewritten.ts';
import type { Shadow } from './shadow.ts';
import { hideProbesInExcerpt, takeOverSourceLine } from './source-line.ts';
import type { Traces } from './traces.ts';

const { errorMonitor } = process.getBuiltinModule('node:events');
const { writeSync } = process.getBuiltinModule('node:fs');
const { setTimeout } = process.getBuiltinModule('node:timers');
const { isMainThread } = process.getBuiltinModule('node:worker_threads');

/** Milliseconds until the repetitions of a crash are counted in its file. A signal may end the process without warning. */
const COUNTING = 1000;

type Method = (...args: unknown[]) => boolean;

export class Crashes {
  private readonly seen = new WeakSet<object>();
  /** Errors that have ended a worker, which has most likely recorded them itself. */
  private readonly ofWorkers = new WeakSet<object>();
  private lastEvent: unknown;
  private isCounting = false;
  private hasComplained = false;

  constructor(
    private readonly shadow: Shadow,
    private readonly recorder: Recorder,
    private readonly files: RewrittenFiles,
    private readonly traces: Traces,
  ) {}

  /** A listener for `unhandledRejection` would keep the process from ending, and any listener could be removed. */
  listen(): void {
    wrap('emit', (emit, args) => {
      this.hear(args[0], args[1]);
      return emit(...args);
    });
    if (!isMainThread) return;
    // Node writes its report right after this has said that nobody handles the error.
    wrap('_fatalException', (handle, args) => {
      const isRethrown = isObject(args[0]) && this.shadow.rethrown?.deref() === args[0];
      const isHandled = handle(...args);
      if (!isHandled) this.mendReport(args[0], !args[1], isRethrown);
      return isHandled;
    });
  }

  /** It never throws, and each error counts once. */
  record(error: unknown, kind: CrashHead['kind']): void {
    if (isObject(error) && this.seen.has(error)) return;
    if (isObject(error)) this.seen.add(error);
    const isEcho = isObject(error) && this.ofWorkers.has(error);
    this.attempt(() => this.recorder.record(error, kind, isEcho));
    if (this.isCounting) return;
    this.isCounting = true;
    setTimeout(() => this.writeCounts(), COUNTING).unref();
  }

  private hear(event: unknown, value: unknown): void {
    if (event === 'unhandledRejection') this.record(value, 'unhandled-rejection');
    else if (event === 'uncaughtExceptionMonitor') this.onUncaught(value);
    else if (event === 'exit') this.writeCounts();
    else if (event === 'worker') this.watchWorker(value as NodeJS.EventEmitter);
    this.lastEvent = event;
  }

  private onUncaught(error: unknown): void {
    // Node wraps a reason that is no error. It has told us the reason itself, unless rejections are strict.
    const isWrapping = peek(error, 'code') === 'ERR_UNHANDLED_REJECTION';
    if (!isWrapping) this.record(error, 'uncaught-exception');
    else if (this.lastEvent !== 'unhandledRejection') this.record(error, 'unhandled-rejection');
  }

  private watchWorker(worker: NodeJS.EventEmitter): void {
    worker.on(errorMonitor, (error: unknown) => isObject(error) && this.ofWorkers.add(error));
  }

  private writeCounts(): void {
    this.isCounting = false;
    this.attempt(() => this.recorder.writeCounts());
  }

  /** Node shows the line of the last `throw`, which may be ours, or else the line as it was loaded, with its probes. */
  private mendReport(error: unknown, isThrown: boolean, isRethrown: boolean): void {
    try {
      hideProbesInExcerpt(error);
      if ((isThrown && isRethrown) || this.beginsAmongProbes(error)) tell(takeOverSourceLine(error, isThrown));
    } catch {
      // Node's own line will have to do.
    }
  }

  private beginsAmongProbes(error: unknown): boolean {
    const trace = this.traces.of(error);
    const spot = trace?.beginsInNode ? undefined : trace?.spots[0];
    const file = spot && this.files.at(spot.path);
    return spot !== undefined && file !== undefined && !file.isMappedByNode && file.hasProbesIn(spot.line);
  }

  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!this.hasComplained) complain('cannot write the crash file', error);
      this.hasComplained = true;
    }
  }
}

/** An inherited method is looked up at each call, since `domain` replaces that of all emitters. */
function wrap(name: string, around: (method: Method, args: unknown[]) => boolean): void {
  const own = Object.getOwnPropertyDescriptor(process, name);
  const holder = own ? { [name]: Reflect.get(process, name) as unknown } : (Object.getPrototypeOf(process) as object);
  const method: Method = (...args) => Reflect.apply(Reflect.get(holder, name) as Method, process, args);
  const value: Method = (...args) => around(method, args);
  Object.defineProperty(process, name, { value, writable: true, configurable: true });
}

/** One line on standard error. */
export function complain(what: string, error: unknown): void {
  const cause = String(peek(error, 'message')).replace(/[\p{Control}\p{Format}]/gu, ' ');
  tell(`nullius: ${what}: ${cause}\n`);
}

function tell(text: string): void {
  try {
    writeSync(2, text);
  } catch {
    // Nobody listens.
  }
}
