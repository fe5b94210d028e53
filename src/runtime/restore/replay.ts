/** Makes one call, and hears of the first error that comes of it: thrown, rejected, left to the process, or recorded. */
import { CAPTURE_KEY } from '../capture/settings.ts';

const { setTimeout } = process.getBuiltinModule('node:timers');
const { isGeneratorObject, isPromise } = process.getBuiltinModule('node:util').types;

export interface Thrown {
  readonly error: unknown;
  /** The call itself threw it, or its promise was rejected with it. */
  readonly isDirect: boolean;
}

const EVENTS = ['uncaughtException', 'unhandledRejection'];
const MOST_YIELDS = 10_000;

/** It waits at most `patience` milliseconds for a promise, which may depend on a stand-in, and `wait` for callbacks. */
export async function replay(call: () => unknown, patience: number, wait: number): Promise<Thrown | undefined> {
  const state: { thrown?: Thrown; hasEnded?: boolean } = {};
  const report = (error: unknown, isDirect = false): void => void (state.thrown ??= { error, isDirect });
  // Counted like those that follow, from within a timer.
  const idle = new Set(await sleep(1).then(pending));
  const [start, stop] = [process.uptime(), listen((error) => report(error))];
  void finish(call, report).then(() => (state.hasEnded = true));
  const isBusy = (): boolean => pending().some((resource) => !idle.has(resource));
  const hasTime = (): boolean => 1000 * (process.uptime() - start) < (state.hasEnded ? wait : patience);
  do await sleep(2);
  while (!state.thrown && isBusy() && hasTime());
  stop();
  return state.thrown;
}

const sleep = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** What could still call back, as the first, second and so on of each kind. */
function pending(): string[] {
  return process
    .getActiveResourcesInfo()
    .sort()
    .map((kind, index, all) => `${kind} ${index - all.indexOf(kind)}`);
}

async function finish(call: () => unknown, fail: (error: unknown, isDirect: boolean) => void): Promise<void> {
  let isDirect = true;
  try {
    const result = call();
    if (isPromise(result)) await result;
    isDirect = false;
    for (let count = 0; isGeneratorObject(result) && count < MOST_YIELDS; count++)
      if ((await Promise.resolve(result.next())).done) break;
  } catch (error) {
    fail(error, isDirect);
  }
}

/** The test runner's own listeners are away meanwhile. Gives the way back. */
function listen(record: (error: unknown) => void): () => void {
  const emitter: NodeJS.EventEmitter = process;
  const others = EVENTS.map((event) => emitter.rawListeners(event) as (() => void)[]);
  const capture = Object.getOwnPropertyDescriptor(process, Symbol.for(CAPTURE_KEY));
  for (const event of EVENTS) emitter.removeAllListeners(event).on(event, record);
  Object.defineProperty(process, Symbol.for(CAPTURE_KEY), { value: { record }, configurable: true });
  return () => {
    EVENTS.forEach((event, index) => {
      emitter.removeAllListeners(event);
      for (const listener of others[index] ?? []) emitter.on(event, listener);
    });
    if (capture) Object.defineProperty(process, Symbol.for(CAPTURE_KEY), capture);
    else Reflect.deleteProperty(process, Symbol.for(CAPTURE_KEY));
  };
}
