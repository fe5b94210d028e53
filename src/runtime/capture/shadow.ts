/**
 * The shadow stack of the paper, and the hooks that `observe/crashes/place-probes.ts` calls.
 *
 * A *frame* is what is known of one call. Its *caller* is the frame that was running when it began, and its *origin* the one that
 * made it a callback. A callback knows its origin by closure, so requests that overlap cannot mix. A call that is kept by
 * reference has no frame until an error passes through it. The frames that an error has passed are its *trail*.
 */
import { Object, WeakRef } from '../kept.ts';
import { isObject } from '../peek.ts';
import { ALLOWANCES, Budget, Pace } from './budget.ts';
import { type Copies, copyCall } from './copies.ts';
import { Flag, type Plan, type Settings } from './settings.ts';

const { performance } = process.getBuiltinModule('node:perf_hooks');
const now = performance.now.bind(performance);
const { apply } = Reflect;
const { Proxy } = globalThis;

/** A closure made inside the call, which so leads to its scopes. It may give outer variables and private fields by name. */
export type Witness = (receiver: unknown) => Record<string, unknown> | 0;

export class ShadowFrame {
  caller: ShadowFrame | undefined;
  origin: ShadowFrame | undefined;
  /** What is the top again when it stops running. */
  below: ShadowFrame | undefined;
  isRunning = false;
  hasResumed = false;
  /** How many turns of the event loop lie behind it, at most. */
  generation = 0;
  started: number | undefined;
  copies: Copies | undefined;
  variables: Record<string, unknown> | undefined;

  constructor(
    readonly plan: Plan,
    readonly witness: Witness,
    readonly receiver: unknown,
    readonly args: readonly unknown[],
    readonly newTarget: unknown,
  ) {}
}

/** What a rewritten function keeps in its variable. */
type Held = ShadowFrame | false | undefined;

/** Of a longer trail, the middle is left out. */
const LONGEST_TRAIL = 40;
const INNERMOST = 24;
/** A timer that sets the next one would else keep all frames since the start. */
const MOST_GENERATIONS = 8;

/** Node leaves out the line of this `throw` from its report of a crash, because of the words in the comment. */
const rethrow = process
  .getBuiltinModule('node:vm')
  .runInThisContext('(error) => { throw error; } // node-do-not-add-exception-line') as (error: unknown) => never;

export class Shadow {
  /** The last error that a frame has thrown on. */
  rethrown: WeakRef<object> | undefined;
  top: ShadowFrame | undefined;
  /** A hook is at work. It may call a built-in that the program has replaced by a function with probes of its own. */
  private isBusy = false;
  private readonly budget: Budget;
  private readonly trails = new WeakMap<object, ShadowFrame[]>();
  /** A thrown primitive has no identity, so only the last one has a trail. */
  private primitive: { value: unknown; trail: ShadowFrame[] } | undefined;

  constructor(private readonly settings: Settings) {
    const { everyCall, secondChance } = settings;
    this.budget = new Budget(ALLOWANCES[everyCall ? 'everyCall' : secondChance ? 'secondChance' : 'usual']);
  }

  trailOf(error: unknown): readonly ShadowFrame[] {
    if (isObject(error)) return this.trails.get(error) ?? [];
    return this.primitive && Object.is(this.primitive.value, error) ? this.primitive.trail : [];
  }

  handleFor(plans: readonly Plan[]): object {
    const pace = new Pace(plans.length);
    const frameOf: FrameOf = (fn, witness, receiver, args, newTarget, origin) =>
      this.linked(new ShadowFrame(plans[fn] as Plan, witness, receiver, listOf(args), newTarget), origin);
    const enter: FrameOf<Held> = (fn, witness, receiver, args, newTarget, origin) => {
      if (this.isBusy) return false;
      this.isBusy = true;
      try {
        return this.enter(frameOf(fn, witness, receiver, args, newTarget, origin), pace, fn);
      } catch {
        return false;
      } finally {
        this.isBusy = false;
      }
    };
    return {
      left: pace.left,
      enter,
      fail: (error: unknown, frame: Held, ...call: Parameters<FrameOf>): never =>
        this.fail(error, () => frame || apply(frameOf, undefined, call)),
      leave: (frame: ShadowFrame): void => this.stop(frame),
      pause: <T>(value: T, frame: Held): T => (frame && this.stop(frame), value),
      resume: <T>(value: T, frame: Held): T => (frame && this.resume(frame), value),
      later: (callback: unknown, frame: Held): unknown => (frame ? this.later(callback, frame) : callback),
    };
  }

  private linked(frame: ShadowFrame, origin: Held): ShadowFrame {
    const { top } = this;
    frame.caller = top;
    frame.generation = top?.generation ?? 0;
    if (!origin || origin.isRunning) return frame;
    if (origin.generation >= MOST_GENERATIONS) forgetOrigins(origin);
    frame.origin = origin;
    frame.generation = Math.max(frame.generation, origin.generation + 1);
    return frame;
  }

  private enter(frame: ShadowFrame, pace: Pace, fn: number): ShadowFrame {
    const flags = frame.plan[3];
    if (!(flags & Flag.lasts) || --(pace.left[fn] as number) < 0) {
      const start = (frame.started = now());
      this.copy(frame);
      this.budget.spend(pace, fn, start, now());
    }
    if (flags & Flag.nests) this.run(frame);
    return frame;
  }

  private copy(frame: ShadowFrame): void {
    const { plan, receiver, args, witness } = frame;
    try {
      frame.variables = witness(receiver) || undefined;
    } catch {
      // A variable is still in its dead zone, or the receiver is of another class.
    }
    frame.copies = copyCall(plan, receiver, args, Object.values(frame.variables ?? {}), this.settings);
  }

  private run(frame: ShadowFrame): void {
    if (frame.isRunning || !(frame.plan[3] & Flag.nests)) return;
    frame.below = this.top;
    frame.isRunning = true;
    this.top = frame;
  }

  private resume(frame: ShadowFrame): void {
    if (!frame.hasResumed && ++frame.generation > MOST_GENERATIONS) forgetOrigins(frame);
    frame.hasResumed = true;
    this.run(frame);
  }

  private stop(frame: ShadowFrame): void {
    if (!frame.isRunning) return;
    this.top = frame.below;
    frame.below = undefined;
    frame.isRunning = false;
  }

  /**
   * For a callback that was not made by the frame that hands it to a timer or a promise. A method may be called `then` or `catch`
   * and yet look at what it gets, so a proxy shows the function's own name, length and properties.
   */
  private later(callback: unknown, origin: ShadowFrame): unknown {
    if (typeof callback !== 'function') return callback;
    const call = (_: unknown, receiver: unknown, args: unknown[]): unknown => {
      const below = this.top;
      if (origin.generation++ >= MOST_GENERATIONS) forgetOrigins(origin);
      this.top = origin;
      try {
        return apply(callback, receiver, args);
      } finally {
        this.top = below;
      }
    };
    return new Proxy(callback, { apply: call });
  }

  /** Whatever goes wrong here, it is the program's error that is thrown on. */
  private fail(error: unknown, frameOf: () => ShadowFrame): never {
    if (this.isBusy) return rethrow(error);
    this.isBusy = true;
    try {
      this.addToTrail(error, frameOf());
    } catch {
      // The stack is full, or a built-in has been replaced.
    }
    this.isBusy = false;
    return rethrow(error);
  }

  private addToTrail(error: unknown, frame: ShadowFrame): void {
    const known = this.trailOf(error) as ShadowFrame[];
    const trail = known.length === 0 || isThrownAnew(known, frame) ? [] : known;
    if (trail.length >= LONGEST_TRAIL) trail.splice(INNERMOST, 1);
    trail.push(frame);
    if (!isObject(error)) this.primitive = { value: error, trail };
    else if (trail !== known) {
      this.trails.set(error, trail);
      this.rethrown = new WeakRef(error);
    }
  }
}

type FrameOf<Result = ShadowFrame> = (
  fn: number,
  witness: Witness,
  receiver: unknown,
  args: ArrayLike<unknown>,
  newTarget?: unknown,
  origin?: Held,
) => Result;

const { isArray, from } = Array;
const listOf = (args: ArrayLike<unknown>): unknown[] => (isArray(args) ? args : from(args));

/** One error may be thrown again and again. Only in a recursion does an older call of the same function follow. */
function isThrownAnew([first]: readonly ShadowFrame[], { plan, started }: ShadowFrame): boolean {
  return first?.plan === plan && started !== undefined && started > (first.started ?? Infinity);
}

/** Cuts the past off a frame. */
function forgetOrigins(frame: ShadowFrame): void {
  frame.origin = frame.caller = undefined;
  frame.generation = 0;
}
