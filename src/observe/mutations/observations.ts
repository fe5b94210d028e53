/** What runs have shown of each watched parameter, as plain data. */
import { BELOW, ITSELF, UNCHANGED } from '../../runtime/mutations/layout.ts';
import { type Counts, Tallies } from '../evidence/tallies.ts';
import type { Plan, PlannedFunction } from './plan.ts';

/** `passed` is heuristic B: it was handed to a parameter that is known to be mutable. */
export type Change = 'changed' | 'passed';

export interface Observation {
  readonly itself: Change | undefined;
  readonly below: Change | undefined;
  /** How many calls left all of its state as it was. */
  readonly unchanged: number;
  /** Its state changed while the call was suspended, or after. */
  readonly isDisturbed: boolean;
  /** For each block of its function, whether a call that was looked at came there. */
  readonly covered: readonly boolean[];
}

/** By root. */
export type Observations = ReadonlyMap<number, Observation>;

export const talliesIn = (folder: string, plan: Plan): Tallies =>
  new Tallies(
    folder,
    plan.map(({ probeCount }) => ({ probes: { length: probeCount } })),
  );

/** Adds up all threads and processes that have written to the folder. */
export const readObservations = (folder: string, plan: Plan): Observations =>
  observationsOf(talliesIn(folder, plan), plan);

export function observationsOf(tallies: Tallies, plan: Plan): Observations {
  return new Map(
    plan.flatMap(({ functions }, file) =>
      functions.flatMap((fn) => observe(fn, (probe) => tallies.at({ file, probe }))),
    ),
  );
}

function observe(fn: PlannedFunction, at: (probe: number) => Counts): [number, Observation][] {
  const covered = Array.from({ length: fn.blocks }, (_, block) => at(fn.firstBlock + block).runs > 0);
  return fn.parameters.flatMap(({ root, probe }): [number, Observation][] => {
    if (probe === undefined) return [];
    const { runs: unchanged, signs } = at(probe + UNCHANGED);
    const [itself, below] = [changeOf(at(probe + ITSELF)), changeOf(at(probe + BELOW))];
    return [[root, { itself, below, unchanged, isDisturbed: signs > 0, covered }]];
  });
}

const changeOf = ({ runs, signs }: Counts): Change | undefined =>
  runs > 0 ? 'changed' : signs > 0 ? 'passed' : undefined;

/** Of runs on one analysis, whose plans may differ. */
export function sumOf(runs: readonly Observations[]): Observations {
  const sums = new Map<number, Observation>();
  for (const [root, one] of runs.flatMap((run) => [...run])) {
    const other = sums.get(root);
    sums.set(root, other ? joined(one, other) : one);
  }
  return sums;
}

function joined(a: Observation, b: Observation): Observation {
  const stronger = (part: 'itself' | 'below'): Change | undefined =>
    a[part] === 'changed' ? a[part] : (b[part] ?? a[part]);
  return {
    itself: stronger('itself'),
    below: stronger('below'),
    unchanged: a.unchanged + b.unchanged,
    isDisturbed: a.isDisturbed || b.isDisturbed,
    covered: a.covered.map((isCovered, block) => isCovered || b.covered[block] === true),
  };
}
