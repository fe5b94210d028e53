/** What the app's process has done since nullius last asked. */
import { isObject, peek } from '../peek.ts';
import { Containers } from './containers.ts';
import { Memory } from './memory.ts';
import type { Begin, Notice, Route, Settings, Status, Thrown, Trace } from './protocol.ts';
import { Sessions } from './sessions.ts';
import { Tracker } from './tracker.ts';

const { AsyncLocalStorage } = process.getBuiltinModule('node:async_hooks');
const { openSync, writeSync } = process.getBuiltinModule('node:fs');
const { inspect } = process.getBuiltinModule('node:util');
const { performance } = process.getBuiltinModule('node:perf_hooks');

interface Context {
  readonly serial: number;
  readonly start: number;
}

const MOST_THROWN = 30;
/** A request that has begun so many statements is taken to be in a loop, and the next ones show where. */
const [LOOPING, SAMPLE] = [2_000_000, 10_000];

export class Watch {
  readonly memory = new Memory();
  readonly sessions = new Sessions(this.memory);
  readonly routeSources: (() => Route[])[] = [];
  readonly localPorts = new Set<number>();
  /** The last `begin`; none while the app starts. */
  request: Begin | undefined;
  tracker: Tracker | undefined;
  containers: Containers | undefined;
  template: string | undefined;
  wroteFiles = false;
  wroteOutside = false;
  private readonly contexts = new AsyncLocalStorage<Context>();
  private context: Context = { serial: 0, start: 0 };
  private isSeen: Uint8Array | undefined;
  private statements: number[] = [];
  private thrown: Thrown[] = [];
  private refused: number[] = [];
  private last = -1;
  private begun = 0;
  private loopStart = Infinity;
  private routeCount = 0;
  private notices: number | undefined;

  constructor(readonly settings: Settings) {}

  begin(request: Begin): void {
    if (request.keep) this.memory.keep();
    if (request.restore !== undefined) this.memory.restore(request.restore);
    this.request = request;
    this.context = { serial: request.serial, start: performance.now() };
    this.tracker = request.inputs && new Tracker(request.inputs, request.step);
    this.containers = this.tracker && new Containers(this.tracker);
    this.template = undefined;
    [this.last, this.begun, this.loopStart] = [-1, 0, Infinity];
  }

  /** What the work leads to, however much later, is known to come from the current request. */
  serving<T>(work: () => T): T {
    return this.contexts.run(this.context, work);
  }

  statement(point: number): void {
    this.isSeen ??= new Uint8Array(this.settings.points);
    if (this.isSeen[point] === 0) this.statements.push(point);
    this.isSeen[point] = 1;
    // A timer from the start, or from an earlier request, is no part of this one.
    if (++this.begun < LOOPING && this.contexts.getStore() === this.context) this.last = point;
    if (this.begun < LOOPING || this.begun > LOOPING + SAMPLE) return;
    this.loopStart = Math.min(this.loopStart, point);
    if (this.begun === LOOPING + SAMPLE) this.notify({ kind: 'stuck', point: this.loopStart });
  }

  get status(): Status {
    const hasFailed = this.thrown.some(({ how, serial }) => how.startsWith('un') && serial === this.context.serial);
    return { last: this.last, hasFailed };
  }

  threw(error: unknown, how: Thrown['how'], isFatal = false): void {
    if (how === 'caught' && (this.thrown.length >= MOST_THROWN || !this.request)) return;
    const { serial, start } = (how !== 'caught' && how !== 'handed' && this.contexts.getStore()) || this.context;
    const delay = performance.now() - start;
    this.thrown.push({ how, isFatal, ...describe(error), after: this.last, serial, delay });
  }

  /** Gives the error that the app is to get. */
  refuse(sort: (Notice & { kind: 'refused' })['sort'], what: string): Error {
    this.refused.push(this.context.serial, this.contexts.getStore()?.serial ?? this.context.serial);
    this.notify({ kind: 'refused', sort, what });
    return Object.assign(new Error(`nullius explore refuses this ${sort}: ${what}`), { code: 'EACCES' });
  }

  notify(notice: Notice): void {
    this.notices ??= openSync(this.settings.notices, 'a');
    writeSync(this.notices, `${JSON.stringify(notice)}\n`);
  }

  end(): Trace {
    const { statements, last, thrown, refused, template, wroteFiles, wroteOutside } = this;
    const conjuncts = this.tracker?.conjuncts ?? [];
    for (const point of statements) this.isSeen?.fill(0, point, point + 1);
    [this.statements, this.thrown, this.refused, this.wroteFiles, this.wroteOutside] = [[], [], [], false, false];
    this.tracker = this.containers = undefined;
    const state = { session: this.sessions.take(), memory: this.memory.take(), localPorts: [...this.localPorts] };
    return {
      conjuncts,
      statements,
      last,
      thrown,
      refused,
      template,
      wroteFiles,
      wroteOutside,
      routes: this.newRoutes(),
      ...state,
    };
  }

  private newRoutes(): Route[] | undefined {
    const routes = this.routeSources.flatMap((source) => source());
    if (routes.length === this.routeCount) return undefined;
    this.routeCount = routes.length;
    return routes;
  }
}

/** Anything can be thrown, and its getters may throw again. */
function describe(error: unknown): Pick<Thrown, 'message' | 'stack'> {
  try {
    const { name, message } = (isObject(error) ? error : {}) as Partial<Error>;
    // An inherited stack is that of the place where an old-style class of errors was made.
    const own = [error, peek(error, 'cause')].filter((one) => isObject(one) && Object.hasOwn(one, 'stack')) as Error[];
    const stacks = own.map(({ stack }) => stack).join('\n');
    if (typeof message === 'string') return { message: [name, message].filter(Boolean).join(': '), stack: stacks };
    return { message: typeof error === 'string' ? error : inspect(error, { depth: 1 }), stack: stacks };
  } catch {
    return { message: 'an error that cannot be read', stack: '' };
  }
}
