/** Generated calls for the dynamic stage of `mutability`: section 5.4.4 of its paper. */
import { readFileSync } from 'node:fs';
import { loaderFor } from '../instrument/loader.ts';
import { type Observations, readObservations } from '../observe/mutations/observations.ts';
import { type Plan, watchedIn } from '../observe/mutations/plan.ts';
import type { Settings } from '../runtime/mutations/main.ts';
import { Generator } from './generator/generator.ts';
import type { Subject } from './subject/subject.ts';
import { inWorkshop, type Setting } from './workshop.ts';

export interface Request extends Pick<Setting, 'cwd' | 'program'> {
  /** It has the probes of the plan. */
  readonly subject: Subject;
  readonly plan: Plan;
  /** The bundled runtime of those probes. */
  readonly runtime: string;
  readonly steps: number;
  /** The parameters that would be left unknown, as roots. */
  readonly unknownAfter: (observations: Observations) => ReadonlySet<number>;
}

const FOLDER = 'tallies';
const ROUND = 1500;
/** The paper's: a round that settles less of what was unknown is the last. */
const LEAST_GAIN = 0.01;
/** For calls that are slow. Only then does the result depend on the machine. */
const SECONDS_A_ROUND = 10;

export function observeGeneratedCalls(request: Request): Promise<{ seen: Observations; warnings: readonly string[] }> {
  const { subject, plan, cwd, program, steps, unknownAfter } = request;
  const companion: Setting['companion'] = (sandbox) => {
    const settings: Settings = { folder: sandbox.ownPath(FOLDER), files: watchedIn(plan) };
    sandbox.makeOwnFolder(FOLDER);
    return {
      companion: loaderFor(readFileSync(request.runtime, 'utf8'), FOLDER, settings),
      writable: [settings.folder],
    };
  };
  return inWorkshop(subject, { cwd, program, patience: 1000, companion }, async (workshop) => {
    let seen: Observations = new Map();
    let unknown = unknownAfter(seen);
    let focus = functionsWith(unknown, plan, subject);
    const worthOf = (fn: number, open: number): number => (focus.has(fn) ? 3 + open : open / 20);
    const generator = new Generator(workshop, { isStrict: true, worthOf }, [], 1);
    for (
      let before = Infinity;
      generator.steps < steps && unknown.size > 0 && unknown.size < before * (1 - LEAST_GAIN);
    ) {
      before = unknown.size;
      await generator.run({ steps: Math.min(ROUND, steps - generator.steps), seconds: SECONDS_A_ROUND });
      seen = readObservations(workshop.sandbox.ownPath(FOLDER), plan);
      unknown = unknownAfter(seen);
      focus = functionsWith(unknown, plan, subject);
    }
    return { seen, warnings: [...subject.warnings, ...workshop.warnings] };
  });
}

function functionsWith(roots: ReadonlySet<number>, plan: Plan, { functions }: Subject): Set<number> {
  const places = plan.flatMap(({ path, functions: planned }) =>
    planned
      .filter(({ parameters }) => parameters.some(({ root }) => roots.has(root)))
      .map(({ pos }) => `${pos} ${path}`),
  );
  const wanted = new Set(places);
  return new Set(functions.flatMap(({ path, pos }, number) => (wanted.has(`${pos} ${path}`) ? [number] : [])));
}
