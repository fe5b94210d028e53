/** Time and chance, as a script finds them. Both are made up, so that a script does the same each time, and never has to wait. */
import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import { type Clock, install } from '@sinonjs/fake-timers';
import { Random } from '../../random.ts';
import type { Conditions, Setup } from '../protocol.ts';

const { setImmediate, setTimeout } = globalThis;

const USUAL: Conditions = { now: Date.UTC(2024, 0, 15, 12), drift: 0, chance: 1 };
/** Turns of the event loop that one wait may take: with work to do, and with work of the system's to wait for. */
const MOST_TURNS = 300;

const turn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));
const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 1));

export class Surroundings {
  private readonly clock: Clock | undefined;
  private readonly handles = new Map<number, NodeJS.Timeout>();
  private conditions = USUAL;
  private random = new Random(0);
  private waited = 0;
  /** What the process has in flight by itself. */
  private idle = { work: 0, watchers: 0 };

  constructor(private readonly setup: Pick<Setup, 'clock' | 'patience'>) {
    if (setup.clock === 'real') return;
    const toFake = [
      'setTimeout',
      'clearTimeout',
      'setInterval',
      'clearInterval',
      'Date',
      'performance',
      'hrtime',
    ] as const;
    this.clock = install({ toFake: [...toFake], shouldClearNativeTimers: true });
    this.keepHandles();
    this.fakeDrift(this.clock);
    this.fakeChance();
    syncBuiltinESMExports();
  }

  begin(conditions = USUAL): void {
    this.conditions = conditions;
    this.random = new Random(typeof conditions.chance === 'number' ? conditions.chance : 0);
    this.waited = 0;
    this.handles.clear();
    this.clock?.reset();
    this.clock?.setSystemTime(conditions.now);
    this.idle = { work: inFlight().length, watchers: watchers() };
  }

  /** Virtual milliseconds since the script began. */
  get elapsed(): number {
    return this.waited;
  }

  /** Whether something is left that would keep a process alive. */
  get lingers(): boolean {
    return this.hasTimers || watchers() > this.idle.watchers;
  }

  private get hasTimers(): boolean {
    return [...(this.clock?.timers?.keys() ?? [])].some((id) => this.handles.get(id)?.hasRef() ?? true);
  }

  /** Lets the event loop and the clock go on, until `isDone` or until nothing is left to happen in time. */
  async runUntil(isDone: () => boolean, isPatient = false): Promise<void> {
    const limit = isPatient ? Infinity : MOST_TURNS + (this.clock ? 0 : this.setup.patience);
    for (let turns = 0; turns < limit; turns++) {
      await turn();
      if (isDone()) return;
      const busy = inFlight();
      if (busy.length > this.idle.work) await (busy.includes('Immediate') ? undefined : pause());
      else if (!this.fireNext()) return;
    }
  }

  private fireNext(): boolean {
    const { clock } = this;
    if (!clock?.timers || !this.hasTimers) return false;
    const due = [...clock.timers.values()].reduce((first, { callAt = 0 }) => Math.min(first, callAt), Infinity);
    const delay = Math.max(0, due - clock.now);
    if (this.waited + delay > this.setup.patience) return false;
    this.waited += delay;
    try {
      clock.next();
    } catch (error) {
      process.emit('uncaughtException', error as Error);
    }
    return true;
  }

  /** Only its handle knows whether a timer keeps a process alive. */
  private keepHandles(): void {
    for (const name of ['setTimeout', 'setInterval'] as const) {
      const start = globalThis[name] as (...args: unknown[]) => NodeJS.Timeout;
      const keeping = (...args: unknown[]): NodeJS.Timeout => {
        const handle = start(...args);
        this.handles.set(Number(handle), handle);
        return handle;
      };
      Reflect.set(globalThis, name, Object.assign(keeping, start));
    }
  }

  private fakeDrift(clock: Clock): void {
    const drifting = (read: () => number) => (): number => {
      if (this.conditions.drift !== 0) clock.setSystemTime(clock.now + this.conditions.drift);
      return read();
    };
    Date.now = drifting(() => clock.now);
    performance.now = drifting(() => clock.now % 1e7);
  }

  private fakeChance(): void {
    Math.random = (): number => {
      const { chance } = this.conditions;
      return typeof chance === 'number' ? this.random.next() : chance === 'least' ? 0 : 1 - 2 ** -53;
    };
    const fill = <View extends ArrayBufferView>(view: View): View => {
      const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
      for (let index = 0; index < bytes.length; index++) bytes[index] = this.random.below(256);
      return view;
    };
    const { randomBytes } = crypto;
    const randomUUID = (): string =>
      'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replaceAll('x', () => this.random.below(16).toString(16));
    const bytesNow = (size: number, callback?: () => void): unknown =>
      callback ? randomBytes(size, callback) : fill(randomBytes(size));
    Object.assign(crypto, { randomUUID, randomBytes: bytesNow });
    Object.assign(globalThis.crypto, { randomUUID, getRandomValues: fill });
  }
}

const resources = (kinds: RegExp): string[] => process.getActiveResourcesInfo().filter((kind) => kinds.test(kind));

/** Work that ends by itself. */
const inFlight = (): string[] => resources(/^(?:Immediate|Timeout)$|Req|Job$/);
const watchers = (): number => resources(/^(?:FSEventWrap|StatWatcher|MessagePort)$/).length;
