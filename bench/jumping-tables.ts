/** The two tables of the suite `jumping`. Nothing here runs a command. */
import { percent, sum } from './figures.ts';
import { table, tenths, whole } from './markdown.ts';

/** The unproven places of a package, with jumping off and on. */
export interface Gain {
  readonly label: string;
  readonly off: number;
  readonly on: number;
}

export interface Timing {
  readonly components: number;
  readonly places: number;
  readonly unproven: number;
  readonly seconds: number;
}

const GAIN_HEADINGS = ['Package', '`unproven`, jumping off', '`unproven`, jumping on', '% fewer'];
const SCALING_HEADINGS = ['Components', 'Places', '`unproven`', 'Seconds, with start-up', 'Ratio per component'];

export function gainTable(gains: readonly Gain[]): string[] {
  const pooled = { label: 'All', off: sum(gains.map(({ off }) => off)), on: sum(gains.map(({ on }) => on)) };
  return table(GAIN_HEADINGS, [...gains, pooled].map(gainRow));
}

function gainRow({ label, off, on }: Gain): string[] {
  return [label, whole(off), whole(on), tenths(off > 0 ? percent(off - on, off) : NaN)];
}

export function scalingTable(timings: readonly Timing[]): string[] {
  const rows = timings.map((timing, index) => scalingRow(timing, timings[index - 1]));
  return table(SCALING_HEADINGS, rows, 0);
}

function scalingRow(timing: Timing, before: Timing | undefined): string[] {
  const ratio = before ? (perComponent(timing) / perComponent(before)).toFixed(2) : '-';
  return [whole(timing.components), whole(timing.places), whole(timing.unproven), tenths(timing.seconds), ratio];
}

const perComponent = ({ seconds, components }: Timing): number => seconds / components;
