/**
 * Follows control from call to call. No probe sees which function a call leads to. So a callee counts as called directly if it
 * gets the arguments that the current frame has just passed, and otherwise as called by a library.
 */
import { Array, Math } from '../kept.ts';
import { isObject, peek } from '../peek.ts';
import { fitting, Frame, isSame, type Outcome, type Places } from './frames.ts';
import { Entry, inVariable, Passing, type Pattern } from './layout.ts';
import type { Symbolic, Trace } from './trace.ts';

const { isGeneratorObject } = process.getBuiltinModule('node:util').types;

type Passed = readonly (Symbolic | undefined)[];

/** How many elements of a list are followed as arguments. */
const MOST_SPREAD = 16;

export class Calls {
  /** What was last thrown, and last yielded. */
  thrown: Symbolic | undefined;
  yielded: Symbolic | undefined;
  private current: Frame | undefined;
  /** By promise: the call of the async function that gave it. */
  private readonly promises = new WeakMap<object, Outcome>();
  /** A generator's body starts only later. These are the arguments of the last one that was made. */
  private ofGenerator: Passed | undefined;

  constructor(
    private readonly trace: Trace<Symbolic, unknown>,
    private readonly places: Places,
  ) {}

  /** `parameters` is their number, if all are plain names. `rest` is the list of a rest parameter. */
  enter(
    method: number,
    outer: Frame | undefined,
    flags: number,
    args: ArrayLike<unknown>,
    parameters: number | readonly Pattern[],
    rest?: unknown[],
  ): Frame {
    const { current, trace } = this;
    const passed = flags & Entry.isGenerator ? this.ofGenerator : flags & Entry.isField ? undefined : current?.passed;
    const isDirect = passed
      ? matches(passed, args) && !isAmong(passed, flags, outer, current)
      : current !== undefined && !(flags & Entry.isCallback && outer === current);
    const frame = new Frame(method, trace.enter(method, !isDirect), outer, flags);
    frame.below = current;
    this.current = frame;
    if (isDirect && current && !(flags & Entry.isField)) {
      current.callee = frame.outcome = { isAsync: (flags & Entry.isAsync) !== 0, result: undefined };
      current.passed = undefined;
    }
    this.bindParameters(frame, args, parameters, isDirect ? passed : undefined, rest);
    return frame;
  }

  /** Each probe calls this, since an exception or the end of a wait may have brought control to its frame. */
  run(frame: Frame): void {
    if (frame === this.current) return;
    if (frame.isRunning) this.popTo(frame);
    else [frame.below, frame.isRunning, this.current] = [this.current, true, frame];
    this.trace.resume(frame.activation);
  }

  stop(frame: Frame): void {
    if (!frame.isRunning) return;
    this.popTo(frame.below);
    this.trace.exit(frame.activation);
  }

  /** Takes the frames that cannot have a `finally` off the stack as an exception reaches them. One that catches it comes back. */
  unwind(start: Frame | undefined): void {
    let frame = start;
    while (frame && frame.flags & Entry.hasNoFinally) {
      const { below, flags } = frame;
      this.stop(frame);
      frame = flags & Entry.isAsync ? undefined : below;
    }
    if (frame) frame.isThrowing = true;
  }

  /** The arguments lie in the scratch slots from `first` on. */
  pass(frame: Frame, first: number, count: number, how: number): void {
    const given = frame.scratch.slice(
      first + (how === Passing.call || how === Passing.apply ? 1 : 0),
      first + count,
    ) as Symbolic[];
    frame.passed =
      how >= Passing.apply ? [...given.slice(0, -1), ...this.elementsOf(given.at(-1)?.concrete, frame.method)] : given;
    frame.callee = undefined;
  }

  /** Of the call that the frame has just made, or of a getter. */
  resultOf(frame: Frame, value: unknown, point: number): Symbolic | undefined {
    const { callee, passed } = frame;
    frame.callee = frame.passed = undefined;
    if (passed && !callee && isGeneratorObject(value)) this.ofGenerator = passed;
    if (!callee?.isAsync || !isObject(value)) return this.received(callee?.result, value, 'result', point);
    this.promises.set(value, callee);
    return this.trace.alloc(value, point);
  }

  /** An async function may have returned the promise of another. */
  awaited(operand: Symbolic | undefined, value: unknown, point: number): Symbolic | undefined {
    if (operand?.concrete === value) return operand;
    let result = operand;
    for (let depth = 0; depth < MOST_SPREAD && isObject(result?.concrete) && result.concrete !== value; depth++)
      result = this.promises.get(result.concrete)?.result;
    return this.received(result, value, 'result', point);
  }

  received(known: Symbolic | undefined, value: unknown, kind: 'result' | 'throw', point: number): Symbolic | undefined {
    const fit = fitting(known, value);
    if (fit) this.trace.returnfrom(fit, kind, point);
    return fit;
  }

  private popTo(frame: Frame | undefined): void {
    for (let { current } = this; current && current !== frame; current = this.current) {
      this.current = current.below;
      current.below = undefined;
      current.isRunning = false;
    }
  }

  private elementsOf(list: unknown, point: number): Passed {
    const length = peek(list, 'length');
    const count = typeof length === 'number' ? Math.min(length, MOST_SPREAD) : 0;
    return Array.from({ length: count }, (_, index) => this.places.loadUnseen(list, index, point));
  }

  private bindParameters(
    frame: Frame,
    args: ArrayLike<unknown>,
    parameters: number | readonly Pattern[],
    passed: Passed | undefined,
    rest: unknown[] | undefined,
  ): void {
    const { trace, places } = this;
    const { method } = frame;
    const at = (index: number, value: unknown): Symbolic | undefined => {
      const known = passed?.[index];
      if (known && (value === undefined || isSame(known.concrete, value))) return trace.parameter(known, method);
      return value === null || value === undefined ? undefined : trace.library(value, method);
    };
    const count = typeof parameters === 'number' ? parameters : parameters.length;
    for (let index = 0; index < count; index++)
      places.bind(
        frame,
        typeof parameters === 'number' ? inVariable(index, 0) : (parameters[index] as Pattern),
        at(index, args[index]),
      );
    rest?.forEach(
      (value, index) => index < MOST_SPREAD && places.store(rest, index, true, at(count - 1 + index, value), method),
    );
  }
}

/** An arrow, and a function with closures, tells only the arguments that it has plain names for. */
function matches(passed: Passed, args: ArrayLike<unknown>): boolean {
  for (let index = 0; index < passed.length && index < args.length; index++) {
    const known = passed[index];
    if (known && args[index] !== undefined && !isSame(known.concrete, args[index])) return false;
  }
  return true;
}

/** A function that the current frame has written as an argument is not the one that it calls. */
const isAmong = (passed: Passed, flags: number, outer: Frame | undefined, current: Frame | undefined): boolean =>
  (flags & Entry.isCallback) !== 0 &&
  outer === current &&
  passed.some((known) => typeof known?.concrete === 'function');
