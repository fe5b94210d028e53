import type { Facts } from '../facts/facts.ts';
import type { Instr } from '../ir/instructions.ts';
import type { Fn } from '../ir/program.ts';
import type { Disjunct, Place } from './formula.ts';
import type { DirectEdge } from './frames.ts';
import type { Summaries } from './summaries.ts';
import type { Terms } from './terms.ts';

/**
 * `narrow` is the paper's limited path sensitivity: only tests that bear on the root enter a disjunct. `wide` takes in
 * every test, which a proof by a flag that was tested twice needs. `hunt` proves nothing: it looks for a path that a null
 * can take, and gives up on those that it cannot follow.
 */
export type Mode = 'narrow' | 'wide' | 'hunt';

/** What the queries of one run share. */
export interface Engine {
  readonly facts: Facts;
  readonly terms: Terms;
  readonly summaries: Summaries;
  readonly targets: Map<Instr, Targets>;
  /** What jumping has found out. Absent where it is switched off. */
  readonly lemmas: Map<string, Lemma> | undefined;
  /** Told of each place at which a disjunct is refuted. */
  onRefuted?: (refutation: Refutation) => void;
}

/** The edges of a call that the search can enter, and whether it may run anything else. */
export interface Targets {
  readonly entered: readonly DirectEdge[];
  readonly hasOthers: boolean;
}

/** Whether a null can take some path from a start: one of the project's making, only one from outside, or none. */
export type Lemma = 'open' | 'trusted' | 'refuted';

/** Each gives undefined where it knows nothing. */
export interface Jumper {
  /** The disjuncts above an instruction during which other events may run. */
  past(cx: Context, d: Disjunct, instr: Instr): Disjunct[] | undefined;
  /** What remains of a disjunct at the entry of an event: ends, each with its cause. */
  from(cx: Context, d: Disjunct, fn: Fn): Disjunct[] | undefined;
}

export interface Refutation {
  readonly place: Place;
  /** The span of the test, if that is what did it. */
  readonly end?: number;
  readonly by: 'test' | 'value' | 'store' | 'call' | 'dereference' | 'caller' | 'dead-end' | 'order';
}

/** One walk: of a query, or of a summary. */
export interface Context extends Engine {
  readonly mode: Mode;
  /** It is the walk of a summary. */
  readonly isInCallee: boolean;
  /** What takes a disjunct over the boundary of an event, in a search that does. */
  readonly jumper?: Jumper;
  /** How many more calls may be entered. */
  readonly depth: number;
  /** How many steps are left. It counts steps, not time, so that a verdict is the same on any machine. */
  steps: number;
}

export function contextOf(
  { facts, terms, summaries, targets, lemmas, onRefuted }: Engine,
  { mode, isInCallee = false, jumper, depth, steps }: Pick<Context, 'mode' | 'depth' | 'steps'> & Partial<Context>,
): Context {
  return { facts, terms, summaries, targets, lemmas, onRefuted, mode, isInCallee, jumper, depth, steps };
}
