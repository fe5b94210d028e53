/** The tables of the `capture` suite. */
import { median } from './figures.ts';
import { hundredths, table, tenths, thousandths } from './markdown.ts';

export interface Timing {
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** It was killed at the limit, so `seconds` is too low and `cpuSeconds` is not known. */
  readonly isLate: boolean;
}

/** By the name of the mode. */
export type Round = ReadonlyMap<string, Timing>;

export const PLAIN = 'Plain';

const CLOCKS = [
  ['Wall', 'seconds'],
  ['CPU', 'cpuSeconds'],
] as const;

/** Two rows for each workload, with each mode as a multiple of the plain run of the same round. */
export function overheadTable(
  modes: readonly string[],
  results: readonly { readonly name: string; readonly rounds: readonly Round[] }[],
): string[] {
  const rows = results.flatMap(({ name, rounds }) =>
    CLOCKS.map(([label, clock]) => {
      const timeOf = (round: Round, mode: string): number => round.get(mode)?.[clock] ?? NaN;
      const cellOf = (mode: string): string => {
        const ratios = rounds.map((round) => timeOf(round, mode) / timeOf(round, PLAIN));
        if (!rounds.some((round) => round.get(mode)?.isLate)) return withSpread(ratios);
        return clock === 'seconds' ? `over ${tenths(median(ratios))} (time limit)` : '-';
      };
      return [name, label, hundredths(median(rounds.map((round) => timeOf(round, PLAIN)))), ...modes.map(cellOf)];
    }),
  );
  return table(['Workload', 'Time', 'Plain, s', ...modes], rows, 2);
}

function withSpread(values: readonly number[]): string {
  const spread = ` (${thousandths(Math.min(...values))} to ${thousandths(Math.max(...values))})`;
  return thousandths(median(values)) + (values.length > 1 ? spread : '');
}
