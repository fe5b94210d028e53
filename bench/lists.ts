/** The subjects of the suites. */
import { UsageError } from '../src/project/usage-error.ts';
import bugs from './data/bugs.json' with { type: 'json' };
import leaks from './data/leaks.json' with { type: 'json' };
import mutants from './data/mutants.json' with { type: 'json' };
import packages from './data/packages.json' with { type: 'json' };
import suites from './data/suites.json' with { type: 'json' };
import timed from './data/timed.json' with { type: 'json' };
import webApps from './data/webapps.json' with { type: 'json' };
import workloads from './data/workloads.json' with { type: 'json' };
import type { Layout } from './services.ts';

export interface Subject {
  readonly package: string;
  readonly version: string;
  /** The paths that are checked. */
  readonly roots: readonly string[];
}

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly property?: string;
}

/** Replaces the UTF-16 units from `start` to `end`. */
export interface Edit {
  readonly file: string;
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface MaturePackage extends Subject {
  readonly lines: number;
}

export interface TimedPackage extends MaturePackage {
  /** The file that gets a function added. */
  readonly edited: string;
}

export interface TestedPackage extends Subject {
  readonly runner: string;
  /** What its tests need beside its dependencies, and the shell command that runs them. */
  readonly install: readonly string[];
  readonly test: string;
}

/** A package that is run with its dependencies. */
export interface InstalledPackage extends Subject {
  /** What is installed beside them. */
  readonly install?: readonly string[];
  /** Those of them that the run does not need. */
  readonly omit?: readonly string[];
}

/** `package` is also the name of its script in `data/launchers/`. */
export interface WebApp extends InstalledPackage {
  /** For `explore`. */
  readonly flags: readonly string[];
  /** A program that must be on the PATH. */
  readonly needs?: string;
}

export interface Scale {
  readonly name: string;
  readonly layout: Layout;
  readonly lines: number;
}

export interface Bug extends Subject {
  readonly id: string;
  /** Model-labelled. */
  readonly kind: string;
  readonly crash: Place;
  /** Where the dereference stands after the fix, unless the fix removed it. */
  readonly fix?: Place & { readonly version: string };
  /** The version with the fix, where there is no `fix` to name it. */
  readonly fixed?: string;
  /** What its trigger needs beside the package. */
  readonly peers?: { readonly buggy: readonly string[]; readonly fixed: readonly string[] };
}

/** `name` is also that of its program in `workloads/`. */
export interface Workload {
  readonly name: string;
  readonly install: readonly string[];
  /** The packages that are watched. */
  readonly include: readonly string[];
  readonly input?: { readonly package: string; readonly folder: string };
  /** How many requests or files a run handles. */
  readonly size: number;
}

/** `file` and `line`, which are model-labelled, name the statement that keeps the object. */
export interface Leak extends Subject, Place {
  readonly id: string;
  readonly fixed: string;
}

export interface MutatedPackage extends Subject {
  readonly mutants: readonly { readonly edit: Edit; readonly crash: Place }[];
}

const SCALING = 'scaling';
const MEMORY = 'memory';

const SCALES = (['package', 'workspace'] as const).flatMap((layout) =>
  Object.entries({ '10k': 1e4, '100k': 1e5, '1M': 1e6 }).map(([size, lines]) => ({
    name: `${layout}-${size}`,
    layout,
    lines,
  })),
);

export const timedNamed = (filter: string): TimedPackage[] => matching(timed, filter, (entry) => entry.package);

export const scalesNamed = (filter: string): Scale[] => matching(SCALES, filter, ({ name }) => name);

export const packagesNamed = (filter: string): MaturePackage[] => matching(packages, filter, (entry) => entry.package);

export const testedNamed = (filter: string): TestedPackage[] => matching(suites, filter, (entry) => entry.package);

export const bugsNamed = (filter: string): Bug[] => matching(bugs, filter, (bug) => bug.id);

export const leaksNamed = (filter: string): Leak[] => matching(leaks, filter, (leak) => leak.id);

export const mutantsNamed = (filter: string): MutatedPackage[] => matching(mutants, filter, (entry) => entry.package);

export const webAppsNamed = (filter: string): WebApp[] => matching(webApps, filter, (app) => app.package);

/** The filter may also name the generated projects, as `scaling`. */
export function jumpingSubjects(filter: string): { packages: MaturePackage[]; hasScaling: boolean } {
  const found = matching<MaturePackage | typeof SCALING>([...packages, SCALING], filter, (entry) =>
    entry === SCALING ? entry : entry.package,
  );
  return { packages: found.filter((entry) => entry !== SCALING), hasScaling: found.includes(SCALING) };
}

/** The filter may also name the program that measures the heap, as `memory`. */
export function captureSubjects(filter: string): { workloads: Workload[]; hasMemory: boolean } {
  const found = matching<Workload | typeof MEMORY>([...workloads, MEMORY], filter, (entry) =>
    entry === MEMORY ? entry : entry.name,
  );
  return { workloads: found.filter((entry) => entry !== MEMORY), hasMemory: found.includes(MEMORY) };
}

export const labelOf = (subject: Subject): string => `${subject.package} ${subject.version}`;

/** The filter is a list of parts of names, with commas between them. */
function matching<T>(entries: readonly T[], filter: string, nameOf: (entry: T) => string): T[] {
  const found = entries.filter((entry) => filter.split(',').some((part) => nameOf(entry).includes(part)));
  if (found.length > 0) return found;
  throw new UsageError(`no name contains '${filter}'; the names are ${entries.map(nameOf).join(', ')}`);
}
