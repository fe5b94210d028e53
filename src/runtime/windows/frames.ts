/** The collector's record of each call: which symbolic value each variable and each intermediate result has. */
import { HIDDEN, isObject, peek } from '../peek.ts';
import { normalKey } from './fields.ts';
import { HOP, type Part, type Pattern, pointOfMade, type Source, UNKNOWN } from './layout.ts';
import type { Symbolic, Trace } from './trace.ts';

/** The concrete value of a symbolic one that no probe has yet seen. */
export const UNSEEN = Symbol('unseen');

/** What a call gives. It is apart from the frame, which a closure or a promise would keep it with. */
export interface Outcome {
  readonly isAsync: boolean;
  result: Symbolic | undefined;
}

export class Frame {
  variables: (Symbolic | undefined)[] = [];
  /** Symbolic values; and for a moment, the object and the key of a property. */
  scratch: unknown[] = [];
  /** What is current again when it stops running. */
  below: Frame | undefined;
  isRunning = true;
  /** The arguments of the call that it is making. */
  passed: readonly (Symbolic | undefined)[] | undefined;
  /** Of the last call that it has made with no library in between; and its own, if it was called so. */
  callee: Outcome | undefined;
  outcome: Outcome | undefined;
  /** An exception is on its way out of it, as far as the probes can tell. */
  isThrowing = false;

  constructor(
    readonly method: number,
    readonly activation: unknown,
    readonly outer: Frame | undefined,
    readonly flags: number,
  ) {}

  /** A closure keeps the frame, and is to keep no more with it than the variables that closures use. With no list, all stay. */
  release(captured: readonly number[] | undefined): void {
    const { variables } = this;
    this.scratch = [];
    this.callee = this.outcome = this.passed = undefined;
    if (!captured) return;
    this.variables = [];
    for (const index of captured) this.variables[index] = variables[index];
  }
}

/** Null and undefined have no symbolic value, since they have no window. */
export class Places {
  constructor(private readonly trace: Trace<Symbolic, unknown>) {}

  /** What a place holds counts only if it stands for the value that is really there. */
  read(frame: Frame, source: Source, value: unknown, point: number): Symbolic | undefined {
    const { trace } = this;
    if (value === null || value === undefined) return undefined;
    if (source < 0) return source === UNKNOWN ? trace.library(value, point) : trace.alloc(value, pointOfMade(source));
    if (source & 1)
      return fitting(frame.scratch[source >> 1] as Symbolic | undefined, value) ?? trace.library(value, point);
    const owner = ownerOf(frame, source);
    const index = (source % HOP) >> 1;
    const held = owner?.variables[index];
    // `++` has no probe.
    const known =
      fitting(held, value) ??
      (typeof value === 'number' && typeof held?.concrete === 'number'
        ? trace.alloc(value, point)
        : trace.library(value, point));
    if (owner) owner.variables[index] = known;
    return owner && owner !== frame
      ? (trace.capture(known, fieldOf(owner, index), point) ?? trace.library(value, point))
      : known;
  }

  /** The first read of what a library has stored is kept, so that a check of the field counts for the next. */
  load(object: unknown, written: unknown, value: unknown, point: number): Symbolic | undefined {
    const { trace } = this;
    const key = normalKey(written);
    if (value === null || value === undefined) return undefined;
    if (!isObject(object) || isObject(key) || !isWorthKeeping(key, value)) return trace.library(value, point);
    const known = fitting(trace.getfield(object, key), value);
    if (known) return known;
    const made = trace.library(value, point);
    trace.putfield(object, key, key, made, point);
    return made;
  }

  /** For a property that the program reads where no probe can stand. */
  loadUnseen(object: unknown, key: unknown, point: number): Symbolic | undefined {
    const value = key === null ? HIDDEN : peek(object, key as PropertyKey);
    return value === HIDDEN ? undefined : this.load(object, key, value, point);
  }

  /** Computed keys are one field, as the source has only one name for them. */
  store(object: unknown, written: unknown, isComputed: boolean, value: Symbolic | undefined, point: number): void {
    const key = normalKey(written);
    if (!isObject(object) || isObject(key)) return;
    this.trace.putfield(
      object,
      key,
      isComputed ? '[]' : key,
      value && isWorthKeeping(key, value.concrete) ? value : undefined,
      point,
    );
  }

  bind(frame: Frame, pattern: Pattern, value: Symbolic | undefined): void {
    const { trace } = this;
    if (typeof pattern === 'number') {
      const owner = pattern === UNKNOWN ? undefined : ownerOf(frame, pattern);
      if (owner) owner.variables[(pattern % HOP) >> 1] = value;
    } else if (pattern[0] === 'parts') this.bindParts(frame, pattern[1], pattern[2], value);
    else if (pattern[0] === 'made' || !value) this.bind(frame, pattern[2], trace.alloc(UNSEEN, pattern[1]));
    else {
      trace.nullcheck(value, pattern[1]);
      this.bind(frame, pattern[2], value);
    }
  }

  private bindParts(frame: Frame, site: number, parts: readonly Part[], whole: Symbolic | undefined): void {
    if (whole && site >= 0) this.trace.use(whole, site);
    for (const [key, keySite, inner] of parts) {
      if (whole && keySite >= 0) this.trace.use(whole, keySite);
      this.bind(frame, inner, this.loadUnseen(whole?.concrete, key, keySite >= 0 ? keySite : site));
    }
  }
}

export function fitting(known: Symbolic | undefined, value: unknown): Symbolic | undefined {
  if (known?.concrete === UNSEEN) known.concrete = value;
  return known && isSame(known.concrete, value) ? known : undefined;
}

/** NaN is itself. */
export const { is: isSame } = Object;

function ownerOf(frame: Frame, source: Source): Frame | undefined {
  let owner: Frame | undefined = frame;
  for (let left = source; left >= HOP; left -= HOP) owner = owner?.outer;
  return owner;
}

const fieldOf = ({ method }: Frame, index: number): number => method * HOP + index;

/** The numbers in a list are many, and hardly ever dereferenced. */
const isWorthKeeping = (key: unknown, value: unknown): boolean => typeof key !== 'number' || typeof value !== 'number';
