/**
 * The trace collector: the hooks that `observe/windows` calls. Each is given the value of an expression and gives it back. Its
 * frame is false where the call began before its file had the hooks, as in a cycle of imports.
 */
import { Array } from '../kept.ts';
import { isObject } from '../peek.ts';
import { Calls } from './calls.ts';
import { Frame, Places, UNSEEN } from './frames.ts';
import { Entry, type Link, type Pattern, type Source } from './layout.ts';
import type { Symbolic, Trace } from './trace.ts';

type Held = Frame | false | undefined;

/** The object that a `for…of` goes through, and how far it has come. */
interface Loop extends Symbolic {
  index: number;
}

export type Hooks = ReturnType<typeof hooksOn>;

// oxlint-disable-next-line explicit-function-return-type -- the hooks are their own list.
export function hooksOn(trace: Trace<Symbolic, unknown>) {
  const places = new Places(trace);
  const calls = new Calls(trace, places);
  const runs = (frame: Held): frame is Frame => (frame ? (calls.run(frame), true) : false);
  return {
    ...valueHooks(trace, places, runs),
    ...fieldHooks(trace, places, calls, runs),
    ...controlHooks(trace, places, calls, runs),
  };
}

type Runs = (frame: Held) => frame is Frame;

// oxlint-disable-next-line explicit-function-return-type
function valueHooks(trace: Trace<Symbolic, unknown>, places: Places, runs: Runs) {
  return {
    /** Keeps the value in a scratch slot. */
    move<T>(value: T, frame: Held, source: Source, point: number, slot: number): T {
      if (runs(frame)) frame.scratch[slot] = places.read(frame, source, value, point);
      return value;
    },
    check<T>(value: T, frame: Held, source: Source, point: number, slot = -1): T {
      if (!runs(frame)) return value;
      const known = places.read(frame, source, value, point);
      if (known) trace.nullcheck(known, point);
      if (slot >= 0) frame.scratch[slot] = known;
      return value;
    },
    bind<T>(value: T, frame: Held, source: Source, point: number, pattern: Pattern): T {
      if (runs(frame)) places.bind(frame, pattern, places.read(frame, source, value, point));
      return value;
    },
    /** Starts a `for…of`, whose state is kept like a variable. */
    loop<T>(value: T, frame: Held, source: Source, site: number, variable: number): T {
      if (!runs(frame)) return value;
      const known = places.read(frame, source, value, site);
      if (known) trace.use(known, site);
      frame.variables[variable] = { concrete: value, index: 0 } satisfies Loop as Symbolic;
      return value;
    },
  };
}

// oxlint-disable-next-line explicit-function-return-type
function fieldHooks(trace: Trace<Symbolic, unknown>, places: Places, calls: Calls, runs: Runs) {
  return {
    /** A dereference. The object waits in a scratch slot for `get` or `put`, and a computed key in the next. */
    use<T>(value: T, frame: Held, source: Source, site: number, slot = -1): T {
      if (!runs(frame)) return value;
      const known = places.read(frame, source, value, site);
      if (known) trace.use(known, site);
      if (slot >= 0) frame.scratch[slot] = value;
      return value;
    },
    key<T>(value: T, frame: Held, slot: number): T {
      if (frame) frame.scratch[slot + 1] = value;
      return value;
    },
    /** `name` is 0 for a computed key. `self` is given for a property of `this`. */
    get<T>(value: T, frame: Held, point: number, slot: number, name: string | 0, self?: unknown): T {
      if (!runs(frame)) return value;
      const { scratch } = frame;
      const ofGetter = frame.callee && calls.resultOf(frame, value, point);
      scratch[slot] =
        ofGetter ?? places.load(self ?? scratch[slot], name === 0 ? scratch[slot + 1] : name, value, point);
      return value;
    },
    put<T>(value: T, frame: Held, source: Source, point: number, slot: number, name: string | 0, self?: unknown): T {
      if (!runs(frame)) return value;
      const { scratch } = frame;
      const known = places.read(frame, source, value, point);
      places.store(self ?? scratch[slot], name === 0 ? scratch[slot + 1] : name, name === 0, known, point);
      scratch[slot] = known;
      return value;
    },
    forget<T>(value: T, frame: Held, slot: number, name: string | 0, self?: unknown): T {
      if (frame)
        places.store(self ?? frame.scratch[slot], name === 0 ? frame.scratch[slot + 1] : name, false, undefined, 0);
      return value;
    },
    /** An object or an array that has just been made. `parts` are keys and their sources in turn. */
    literal<T>(value: T, frame: Held, point: number, parts: readonly (string | number)[]): T {
      for (let index = 0; index < parts.length && runs(frame); index += 2) {
        const key = parts[index] as keyof T & (string | number);
        places.store(
          value,
          key,
          typeof key === 'number',
          places.read(frame, parts[index + 1] as Source, value[key], point),
          point,
        );
      }
      return value;
    },
    /** Does for a whole path what `check`, `use` and `get` would do for its parts. */
    walk<T>(value: T, frame: Held, source: Source, point: number, slot: number, links: readonly Link[]): T {
      if (!runs(frame)) return value;
      let known = places.read(frame, source, value, point);
      for (const [key, site, check] of links) {
        if (known && check >= 0) trace.nullcheck(known, check);
        if (known && site >= 0) trace.use(known, site);
        known = places.loadUnseen(known?.concrete, key, site >= 0 ? site : point);
      }
      frame.scratch[slot] = known;
      return value;
    },
  };
}

// oxlint-disable-next-line explicit-function-return-type
function controlHooks(trace: Trace<Symbolic, unknown>, places: Places, calls: Calls, runs: Runs) {
  return {
    enter: (
      method: number,
      outer: Held,
      flags: number,
      args: ArrayLike<unknown> = [],
      parameters: number | readonly Pattern[] = 0,
      rest?: unknown[],
    ): Frame => calls.enter(method, outer || undefined, flags, args, parameters, rest),
    leave<T>(value: T, frame: Held, captured?: readonly number[]): T {
      if (!frame) return value;
      const { below, isThrowing, flags } = frame;
      calls.stop(frame);
      if (isThrowing && !(flags & Entry.isAsync)) calls.unwind(below);
      frame.release(captured);
      return value;
    },
    /** The last argument of a call. The others have been moved to the slots before. */
    pass<T>(value: T, frame: Held, source: Source, point: number, first: number, count: number, how: number): T {
      if (!runs(frame)) return value;
      frame.scratch[first + count - 1] = places.read(frame, source, value, point);
      calls.pass(frame, first, count, how);
      return value;
    },
    result<T>(value: T, frame: Held, point: number, slot: number): T {
      if (runs(frame))
        frame.scratch[slot] =
          calls.resultOf(frame, value, point) ?? (value === undefined ? undefined : trace.library(value, point));
      return value;
    },
    /** For `return`, `throw` and `yield`. */
    give<T>(value: T, frame: Held, source: Source, point: number, how: 'result' | 'thrown' | 'yielded'): T {
      if (!runs(frame)) return value;
      const known = places.read(frame, source, value, point);
      if (how !== 'result') calls[how] = known;
      else if (frame.outcome) frame.outcome.result = known;
      if (how === 'thrown') calls.unwind(frame);
      if (how === 'yielded') calls.stop(frame);
      return value;
    },
    pause<T>(value: T, frame: Held, source: Source, point: number, slot: number): T {
      if (!runs(frame)) return value;
      frame.scratch[slot] = places.read(frame, source, value, point);
      calls.stop(frame);
      return value;
    },
    awaited<T>(value: T, frame: Held, point: number, slot: number): T {
      if (runs(frame))
        frame.scratch[slot] =
          calls.awaited(frame.scratch[slot] as Symbolic | undefined, value, point) ?? trace.library(value, point);
      return value;
    },
    /** `value` is that of the parameter of a `catch`, if it is a plain name. */
    caught(value: unknown, frame: Held, point: number, pattern: Pattern): void {
      if (!runs(frame)) return;
      places.bind(frame, pattern, calls.received(calls.thrown, value, 'throw', point));
      calls.thrown = frame.passed = undefined;
      frame.isThrowing = false;
    },
    /** A turn of a `for…of`; or with no variable for its state, of a `for…in`. */
    turn(_: unknown, frame: Held, point: number, pattern: Pattern, variable?: number): void {
      if (!runs(frame)) return;
      const loop = variable === undefined ? undefined : (frame.variables[variable] as Loop | undefined);
      if (!loop) return places.bind(frame, pattern, variable === undefined ? trace.alloc(UNSEEN, point) : undefined);
      const { yielded } = calls;
      calls.yielded = undefined;
      const isList = isObject(loop.concrete) && Array.isArray(loop.concrete);
      const known = isList
        ? places.loadUnseen(loop.concrete, loop.index++, point)
        : calls.received(yielded, yielded?.concrete, 'result', point);
      places.bind(frame, pattern, known);
    },
  };
}
