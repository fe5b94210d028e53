/**
 * The trace language of "Measuring Enforcement Windows with Symbolic Trace Interpretation: What Well-Behaved Programs Say" by Devin
 * Coughlin, Bor-Yuh Evan Chang, Amer Diwan and Jeremy G. Siek. The *collector* turns what JavaScript does into these instructions,
 * and an *interpreter* takes each as it comes, so that no trace is ever stored.
 *
 * A *symbolic value* stands for a concrete one, as far as a reader of the source would know it to be the same. A *window* reaches
 * from its last *enforcement*, an allocation or a null check, to a *use*. A *point* is an offset in all probed files, one after
 * the other; a *method* and a *site* are known by theirs.
 */

/** The collector sets the concrete value, to notice where code without probes has changed a variable or a field. */
export interface Symbolic {
  concrete: unknown;
}

/** How a value came from one place to the next. */
export const STEPS = ['allocation', 'check', 'library', 'argument', 'result', 'throw', 'store', 'capture'] as const;

export type StepKind = (typeof STEPS)[number];

export interface Trace<Value extends Symbolic, Activation> {
  /** With `viaLibrary`, code without probes lies between it and the activation on top. */
  enter(method: number, viaLibrary: boolean): Activation;
  /** It returns, throws or waits. Those above it have ended unseen. */
  exit(activation: Activation): void;
  /** It goes on: after it has waited, or has caught an exception. */
  resume(activation: Activation): void;
  alloc(concrete: unknown, point: number): Value;
  /** What code without probes has made. */
  library(concrete: unknown, point: number): Value;
  nullcheck(value: Value, point: number): void;
  /** Gives the fresh identity that an argument has in the activation on top. */
  parameter(value: Value, point: number): Value;
  /** The activation on top gets the value from one that has returned, yielded or thrown it. */
  returnfrom(value: Value, kind: 'result' | 'throw', point: number): void;
  getfield(object: object, key: unknown): Value | undefined;
  /** `field` is the key as the source has it. With no value, the field is emptied. */
  putfield(object: object, key: unknown, field: unknown, value: Value | undefined, point: number): void;
  /** A closure reads or writes a variable, which so turns out to have been a field. Gives nothing without the heap. */
  capture(value: Value, field: unknown, point: number): Value | undefined;
  use(value: Value, site: number): void;
}

/** What is known of a site.  */
export interface Measured {
  readonly site: number;
  /** The largest, in the order of `METRICS`; none once a value from a library has been used here. */
  distances: number[] | undefined;
  /** The closest enforcements: twice the point, and one more for a check. */
  readonly enforcements: number[];
  /** Of the longest window: its steps, each as an index into `STEPS` and a point. */
  way: [number, number][];
}

export const METRICS = ['inliningDepth', 'methodSet', 'flowCount', 'fieldSet'] as const;
