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
const MOST_LATE_TIMERS = 20;
/** Milliseconds that a busy machine may well lose. */
const SHORT = 20;
/** Code that draws again until it likes the bytes must come to an end. */
const EXTREME_FILLS = 4;

const turn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));
const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 1));

export class Surroundings {
  private readonly clock: Clock | undefined;
  private readonly handles = new Map<number, NodeJS.Timeout>();
  private conditions = USUAL;
  private random = new Random(0);
  private waited = 0;
  private fills = 0;
  /** What the process has in flight by itself. */
  private idle = { work: 0, watchers: 0 };

  constructor(private readonly setup: Pick<Setup, 'clock' | 'patience'>) {
    if (setup.clock === 'real') return;
    const toFake = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance', 'hrtime'] as const;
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
    this.fills = 0;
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
      if (this.conditions.isSlow) await this.hurryTimers(isDone);
      await turn();
      if (isDone()) return;
      const busy = inFlight();
      if (busy.length > this.idle.work) await (busy.includes('Immediate') ? undefined : pause());
      else if (!this.fireNext()) return;
    }
  }

  /** Those timers too that keep no process alive, since something else may. */
  async fireRest(): Promise<void> {
    for (let count = 0; count < MOST_LATE_TIMERS && this.clock?.timers?.size; count++) {
      fire(this.clock);
      await turn();
    }
  }

  private async hurryTimers(isDone: () => boolean): Promise<void> {
    for (let count = 0; count < MOST_TURNS; count++) {
      await new Promise((resolve) => process.nextTick(resolve));
      if (isDone() || !this.fireNext(Math.min(SHORT, this.setup.patience))) return;
    }
  }

  private fireNext(patience = this.setup.patience): boolean {
    const { clock } = this;
    if (!clock?.timers || !this.hasTimers) return false;
    const due = [...clock.timers.values()].reduce((first, { callAt = 0 }) => Math.min(first, callAt), Infinity);
    const delay = Math.max(0, due - clock.now);
    if (this.waited + delay > patience) return false;
    this.waited += delay;
    fire(clock);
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
    fakeDate(drifting(() => clock.now));
    const sinceStart = drifting(() => clock.now % 1e7);
    performance.now = sinceStart;
    process.uptime = () => sinceStart() / 1000;
    const bigint = (): bigint => BigInt(Math.round(sinceStart() * 1e6));
    const hrtime = ([seconds, nanoseconds] = [0, 0]): [number, number] => {
      const since = Number(bigint()) - seconds * 1e9 - nanoseconds;
      return [Math.floor(since / 1e9), since % 1e9];
    };
    process.hrtime = Object.assign(hrtime, { bigint });
  }

  private fakeChance(): void {
    Math.random = (): number => {
      const { chance } = this.conditions;
      return typeof chance === 'number' ? this.random.next() : chance === 'least' ? 0 : 1 - 2 ** -53;
    };
    const fill = <View extends ArrayBufferView>(view: View): View => {
      const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
      const { chance } = this.conditions;
      if (typeof chance !== 'number' && this.fills++ < EXTREME_FILLS) bytes.fill(chance === 'least' ? 0 : 255);
      else for (let index = 0; index < bytes.length; index++) bytes[index] = this.random.below(256);
      return view;
    };
    const { randomBytes, randomInt, randomFillSync } = crypto;
    const randomUUID = (): string =>
      'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replaceAll('x', () => this.random.below(16).toString(16));
    const bytesNow = (size: number, callback?: () => void): unknown =>
      callback ? randomBytes(size, callback) : fill(randomBytes(size));
    // Node's own function checks the arguments.
    const intNow = (...args: [number, number]): number | undefined => {
      if (Reflect.apply(randomInt, crypto, args) === undefined) return undefined;
      const [least, end] = args[1] === undefined ? [0, args[0]] : args;
      return Math.min(end - 1, least + Math.floor(Math.random() * (end - least)));
    };
    const fillNow = (view: Uint8Array, ...range: number[]): unknown =>
      range.length > 0 || !ArrayBuffer.isView(view) ? randomFillSync(view, ...range) : fill(view);
    Object.assign(crypto, { randomUUID, randomBytes: bytesNow, randomInt: intNow, randomFillSync: fillNow });
    Object.assign(globalThis.crypto, { randomUUID, getRandomValues: fill });
  }
}

/** The dates of the clock's own fake are not known by their `constructor`, which code that copies or compares them asks for. */
function fakeDate(now: () => number): void {
  const Native = globalThis.Date;
  function Date(...args: unknown[]): unknown {
    if (new.target === undefined) return new Native(now()).toString();
    return Reflect.construct(Native, args.length > 0 ? args : [now()], new.target);
  }
  Object.assign(Date, { prototype: Native.prototype, now, parse: Native.parse, UTC: Native.UTC });
  Native.prototype.constructor = Date;
  Reflect.set(globalThis, 'Date', Date);
}

function fire(clock: Clock): void {
  try {
    clock.next();
  } catch (error) {
    process.emit('uncaughtException', error as Error);
  }
}

const resources = (kinds: RegExp): string[] => process.getActiveResourcesInfo().filter((kind) => kinds.test(kind));

/** Work that ends by itself. */
const inFlight = (): string[] => resources(/^(?:Immediate|Timeout)$|Req|Job$/);
const watchers = (): number => resources(/^(?:FSEventWrap|StatWatcher|MessagePort)$/).length;
