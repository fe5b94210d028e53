/**
 * From a path that the hunt could not refute to a report.
 *
 * A *lead* is such a path. Its *holders* are the variables that the null passes through, and its *stations* the
 * dereference and the calls that lead to it. *Evidence* says why a null can well take the path: the project wrote the
 * null, a built-in or a type documents it, or the code tests for it elsewhere. A *guard* is a test that the path must
 * pass. Most false alarms have a guard which implies, by an invariant, that the value is there. So each sort of evidence
 * says which guards spoil it. Nothing in this folder has a part in proofs.
 */
import type { Facts } from '../../../facts/facts.ts';
import { flatMap } from '../../../facts/sparse.ts';
import { originOf } from '../../../facts/structure.ts';
import type { Declaration } from '../../../frontend/types/declarations.ts';
import { at } from '../../../ir/collections.ts';
import type { Branch, Instr, Var } from '../../../ir/instructions.ts';
import type { Kinds } from '../../../ir/kinds.ts';
import { defOf, type Fn, type Site } from '../../../ir/program.ts';
import type { Engine } from '../../../refute/context.ts';
import { BYPASSES, type Step, stepsOf, UNDECIDED } from '../../../refute/formula.ts';
import type { Path } from '../../../refute/explore.ts';
import type { SOURCES } from '../reasons.ts';
import type { Note } from '../witness.ts';
import type { Carrier } from './carriers.ts';
import type { Census } from './census.ts';
import { type Guard, guardsOf } from './guards.ts';
import { inputsOf, nameOf } from './names.ts';

/** What is known of the whole program. */
export interface Background {
  readonly facts: Facts;
  readonly census: Census;
  readonly declarationOf: (carrier: Carrier) => Declaration | undefined;
}

export interface Lead extends Path, Background {
  readonly engine: Engine;
  readonly site: Site;
  readonly instr: Instr;
  /** The steps from the cause on, in the order of execution. */
  readonly steps: readonly Step[];
  /** The instructions whose result the null is, the earliest first. */
  readonly makers: readonly Instr[];
  readonly stations: readonly Instr[];
  /** The calls by which the path gets to its cause. */
  readonly approach: readonly Instr[];
  /** The tests that the search has carried the null past. */
  readonly followed: ReadonlySet<Branch>;
  /** No condition of the path was left undecided. */
  readonly isExact: boolean;
  /** The path avoids code that would have replaced the null. */
  readonly bypasses: boolean;
}

export interface Evidence {
  readonly reason: keyof typeof SOURCES;
  readonly kinds: Kinds;
  /** They stand in the trace for the path's cause, and the first of them is where the null comes from. */
  readonly notes?: readonly Note[];
}

export function leadOf(engine: Engine, background: Background, site: Site, instr: Instr, path: Path): Lead {
  const all = stepsOf(path.trail);
  const steps = all.slice(all.findIndex(({ kind }) => kind === 'cause') + 1);
  const callsIn = (among: Step[], ...kinds: Step['kind'][]): Instr[] =>
    flatMap(among, (step) => ('edge' in step && kinds.includes(step.kind) ? [step.edge.instr] : []));
  return {
    engine,
    facts: background.facts,
    census: background.census,
    declarationOf: background.declarationOf,
    cause: path.cause,
    trail: path.trail,
    doubts: path.doubts,
    left: path.left,
    site,
    instr,
    steps,
    makers: flatMap(steps, (step) => (step.kind === 'made' ? [step.instr] : [])),
    stations: [instr, ...callsIn(steps, 'passed', 'called')],
    approach: callsIn(all, 'entered'),
    followed: new Set(flatMap(steps, (step) => (step.kind === 'branch' ? [step.branch] : []))),
    isExact: (path.doubts & UNDECIDED) === 0,
    bypasses: (path.doubts & BYPASSES) !== 0,
  };
}

/** `station` is the point that the path reaches in the holder's function. */
export type Holder = Carrier & { readonly station: Instr };

export function holdersOf({ instr, steps, stations }: Lead): Holder[] {
  const holders = steps.flatMap((step): Carrier[] => {
    if (step.kind === 'made') return [{ fn: step.instr.block.fn, variable: step.instr.dst }];
    return step.kind === 'received' && step.term.tag === 'variable' ? [step.term] : [];
  });
  return [{ fn: instr.block.fn, variable: at(instr.args, 0) }, ...holders].flatMap(({ fn, variable }) =>
    stations.filter(({ block }) => block.fn === fn).map((station) => ({ fn, variable, station })),
  );
}

export const holderNamesOf = (lead: Lead): Set<string> =>
  new Set(holdersOf(lead).map(({ fn, variable }) => nameOf(fn, variable)));

/** The guards that test the very value. */
function guardsOnValue(lead: Lead): Guard[] {
  const names = holderNamesOf(lead);
  return [...lead.stations, ...lead.approach]
    .flatMap(guardsOf)
    .filter(({ fn, branch }) => inputsOf(fn, branch.value).some((input) => names.has(nameOf(fn, input))));
}

/** Whether a guard hands the value to a predicate, such as `isNode`, that the search may not have seen through. */
export function isVetted(lead: Lead): boolean {
  const names = holderNamesOf(lead);
  const isGiven = (fn: Fn, input: Var): boolean => {
    const def = defOf(fn, input);
    return def?.op === 'call' && def.args.slice(2).some((arg) => names.has(nameOf(fn, arg)));
  };
  return (
    !lead.isExact &&
    guardsOnValue(lead).some(({ fn, branch }) => inputsOf(fn, branch.value).some((input) => isGiven(fn, input)))
  );
}

/** Whether a guard tests the very value, in a way that the search did not follow. */
export const isGuarded = (lead: Lead): boolean =>
  isVetted(lead) || guardsOnValue(lead).some(({ branch }) => !lead.followed.has(branch));

/** Whether a guard asks how many arguments its function was given, which tells the forms of a call apart. */
export function countsArguments({ stations }: Lead): boolean {
  const isCount = (fn: Fn, input: Var): boolean => {
    const def = defOf(fn, input);
    const list = def?.op === 'load' && def.key === 'length' ? originOf(fn, at(def.args, 0)) : undefined;
    return list?.op === 'rest' && list.isArguments === true;
  };
  return stations
    .flatMap(guardsOf)
    .some(({ fn, branch }) => inputsOf(fn, branch.value).some((input) => isCount(fn, input)));
}
