/**
 * From a path that the hunt could not refute to a report.
 *
 * A *lead* is such a path. *Evidence* says why a null can well take it: the project wrote the null, a built-in or a type
 * documents it, or the code itself tests for it elsewhere. A *guard* is a test that the path must pass. Most false alarms
 * have a guard that implies, by an invariant, that the value is there; so each sort of evidence says which guards spoil it.
 */
import type { Facts } from '../../../facts/facts.ts';
import type { Declaration } from '../../../frontend/types/declarations.ts';
import type { Instr } from '../../../ir/instructions.ts';
import type { Kinds } from '../../../ir/kinds.ts';
import type { Site } from '../../../ir/program.ts';
import { type Step, stepsOf } from '../../../refute/formula.ts';
import type { Path } from '../../../refute/search.ts';
import type { SOURCES } from '../reasons.ts';
import type { Note } from '../witness.ts';
import type { Carrier } from './carriers.ts';
import type { Census } from './census.ts';

/** What is known of the whole program. */
export interface Background {
  readonly facts: Facts;
  readonly census: Census;
  readonly declarationOf: (carrier: Carrier) => Declaration | undefined;
}

export interface Lead extends Path, Background {
  readonly site: Site;
  readonly instr: Instr;
  /** In the order of execution: those that lead to the cause, and those from the cause on. */
  readonly before: readonly Step[];
  readonly after: readonly Step[];
}

export interface Evidence {
  readonly reason: keyof typeof SOURCES;
  readonly kinds: Kinds;
  /** They stand in the trace for the path's cause. */
  readonly notes?: readonly Note[];
}

export function leadOf(background: Background, site: Site, instr: Instr, path: Path): Lead {
  const steps = stepsOf(path.trail);
  const origin = steps.findIndex(({ kind }) => kind === 'cause');
  return { ...background, ...path, site, instr, before: steps.slice(0, origin), after: steps.slice(origin + 1) };
}

/** The instructions whose result the null is, the earliest first. */
export const makersOf = ({ after }: Lead): Instr[] => after.flatMap((step) => (step.kind === 'made' ? [step.instr] : []));

/** The dereference, and the calls by which the path gets into its function. */
export function stationsOf({ instr, after }: Lead): Instr[] {
  return [instr, ...after.flatMap((step) => (step.kind === 'passed' || step.kind === 'called' ? [step.edge.instr] : []))];
}

/** The calls by which the path gets to its cause. */
export const approachOf = ({ before }: Lead): Instr[] =>
  before.flatMap((step) => (step.kind === 'entered' ? [step.edge.instr] : []));
