/** The tables of the suites `speed`, `scale` and `queries`. */
import type { Cost } from './cost.ts';
import { median, percentile } from './figures.ts';
import { hundredths, table, tenths, whole } from './markdown.ts';

/** The runs that follow one another on one package. */
export interface Round {
  readonly compiler: Cost;
  readonly cold: Cost;
  readonly unchanged: Cost;
  readonly edited: Cost;
}

export interface Speed {
  readonly label: string;
  readonly lines: number;
  readonly rounds: readonly Round[];
  readonly linter: Cost | undefined;
}

const CHECKS = ['cold', 'unchanged', 'edited'] as const;

const megabytes = (value: number): string => (value > 0 ? whole(Math.round(value)) : '-');

const medianOf = ({ rounds }: Speed, run: keyof Round, figure: keyof Cost): number =>
  median(rounds.map((round) => round[run][figure]));

/** A ratio is taken within a round, so that a machine whose speed drifts spoils it less. */
function ratiosOf(speed: Speed): number[] {
  const checks = CHECKS.map((run) => median(speed.rounds.map((round) => round[run].seconds / round.compiler.seconds)));
  return [...checks, (speed.linter?.seconds ?? NaN) / medianOf(speed, 'compiler', 'seconds')];
}

export function ratioTable(speeds: readonly Speed[]): string[] {
  const rows = speeds.map((speed) => {
    const seconds = (['compiler', 'cold'] as const).map((run) => hundredths(medianOf(speed, run, 'seconds')));
    return [speed.label, whole(speed.lines), ...seconds, ...ratiosOf(speed).map(hundredths)];
  });
  const medians = [0, 1, 2, 3].map((column) => median(speeds.map((speed) => ratiosOf(speed)[column] ?? NaN)));
  const headings = ['Package', 'Lines', '`tsc`, s', 'Cold, s', 'Cold', 'Unchanged', 'Edited', 'ESLint'];
  return table(headings, [...rows, ['Median', '', '', '', ...medians.map(hundredths)]]);
}

export function memoryTable(speeds: readonly Speed[]): string[] {
  const rows = speeds.map((speed) => {
    const peaks = (['compiler', ...CHECKS] as const).map((run) => medianOf(speed, run, 'megabytes'));
    return [speed.label, ...[...peaks, speed.linter?.megabytes ?? 0].map(megabytes)];
  });
  return table(['Peak memory, MB', '`tsc`', 'Cold', 'Unchanged', 'Edited', 'ESLint'], rows);
}

export interface Scaled extends Cost {
  readonly layout: string;
  readonly lines: number;
}

/** Each row is compared with the one before, if that has the same layout. */
export function scaleTable(runs: readonly Scaled[]): string[] {
  const rows = runs.map((run, index) => {
    const before = runs[index - 1]?.layout === run.layout ? runs[index - 1] : undefined;
    const ratios = (['lines', 'seconds', 'megabytes'] as const).map((key) => run[key] / (before?.[key] ?? NaN));
    return [run.layout, whole(run.lines), tenths(run.seconds), megabytes(run.megabytes), ...ratios.map(tenths)];
  });
  return table(['Layout', 'Lines', 'Seconds', 'Peak MB', '× lines', '× time', '× memory'], rows);
}

/** In milliseconds, for each place. */
export interface Latencies {
  readonly label: string;
  readonly all: readonly number[];
  /** Of the places that the facts alone did not settle. */
  readonly searched: readonly number[];
}

export function latencyTable(packages: readonly Latencies[]): string[] {
  const pooled = { label: 'All', all: packages.flatMap((p) => p.all), searched: packages.flatMap((p) => p.searched) };
  const rows = [...packages, pooled].map(({ label, all, searched }) => [
    label,
    whole(all.length),
    ...[50, 90, 99, 100].map((rank) => hundredths(percentile(all, rank))),
    whole(searched.length),
    ...[50, 99].map((rank) => hundredths(percentile(searched, rank))),
  ]);
  return table(['Package', 'Places', '50%, ms', '90%', '99%', 'Slowest', 'Searched', '50% of these', '99%'], rows);
}
