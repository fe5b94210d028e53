/** What is counted. Nothing here runs a command or reads a file. */
import type { TriagedError } from '../src/pipeline/triage/result.ts';
import { isReport } from '../src/report/verdicts.ts';
import type { Finding, Verdict } from '../src/rules/finding.ts';
import type { Place } from './lists.ts';

export type Standing = Verdict | 'absent';

export interface PackageFigures {
  readonly places: number;
  readonly safePct: number;
  readonly assumedPct: number;
  readonly reports: number;
}

export interface TriageFigures {
  readonly errors: number;
  readonly dereferences: number;
  readonly false: number;
  readonly real: number;
  readonly undecided: number;
  /** The errors that say "is possibly null" or "is possibly undefined", and the false ones among them. */
  readonly possibly: number;
  readonly possiblyFalse: number;
}

const WORST_FIRST: readonly Verdict[] = ['confirmed', 'likely', 'unproven', 'assumed', 'safe'];
const POSSIBLY_CODES = new Set([2531, 2532, 2533, 2721, 2722, 2723, 18047, 18048, 18049]);

/** NaN where there is no whole. */
export const percent = (part: number, whole: number): number => (100 * part) / whole;

export const count = <T>(items: readonly T[], test: (item: T) => boolean): number => items.filter(test).length;

export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export const mean = (values: readonly number[]): number => sum(values) / values.length;

/** The least value that `rank` percent of the values do not exceed. */
export const percentile = (values: readonly number[], rank: number): number =>
  values.toSorted((a, b) => a - b)[Math.ceil((values.length * rank) / 100) - 1] ?? NaN;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return mean(sorted.slice(Math.floor((sorted.length - 1) / 2), Math.floor(sorted.length / 2) + 1));
}

export const isReported = (standing: Standing | undefined): boolean =>
  standing === 'likely' || standing === 'confirmed';

/** Of a place that crashed. Leaving it out claims as much as calling it safe. */
export const isFalseProof = (standing: Standing): boolean => standing === 'safe' || standing === 'absent';

export const placesAmong = (findings: readonly Finding[]): Finding[] =>
  findings.filter(({ access, expression }) => access === 'member' && expression !== 'this');

export const unprovenPlaces = (findings: readonly Finding[]): number =>
  count(placesAmong(findings), ({ verdict }) => verdict === 'unproven');

export function packageFigures(findings: readonly Finding[]): PackageFigures {
  const places = placesAmong(findings);
  const share = (wanted: Verdict): number =>
    percent(
      count(places, ({ verdict }) => verdict === wanted),
      places.length,
    );
  return {
    places: places.length,
    safePct: share('safe'),
    assumedPct: share('assumed'),
    reports: count(findings, isReport),
  };
}

/** The worst verdict at the place of a crash. */
export function standingAt(findings: readonly Finding[], { file, line, property }: Place): Standing {
  const onLine = findings.filter((finding) => finding.file === file && finding.line === line);
  const named = onLine.filter((finding) => !property || finding.property === property);
  // A crash on `a[key]` names the key's value, which the source does not show.
  const here = named.length > 0 ? named : onLine.filter((finding) => finding.property === undefined);
  return WORST_FIRST.find((verdict) => here.some((finding) => finding.verdict === verdict)) ?? 'absent';
}

export function triageFigures(
  errors: readonly Pick<TriagedError, 'code' | 'outcome' | 'dereference'>[],
): TriageFigures {
  const possibly = errors.filter(({ code }) => POSSIBLY_CODES.has(code));
  return {
    errors: errors.length,
    dereferences: count(errors, ({ dereference }) => dereference),
    false: count(errors, ({ outcome }) => outcome === 'false'),
    real: count(errors, ({ outcome }) => outcome === 'real'),
    undecided: count(errors, ({ outcome }) => outcome === 'undecided'),
    possibly: possibly.length,
    possiblyFalse: count(possibly, ({ outcome }) => outcome === 'false'),
  };
}
