/** The two curves of each plot, and how their values are put into words. */
import type { Counts } from '../../windows-data.ts';
import { numeral } from '../shell/words.ts';
import { shape } from './svg.ts';

export type Curve = keyof Counts;

export const CURVE_NAMES: Record<Curve, string> = { all: 'All measured', unproved: 'Without a proof' };

/** There is no share of no places. */
export function curvesOf(measured: Counts): Curve[] {
  return (['all', 'unproved'] as const).filter((curve) => measured[curve] > 0);
}

/** Only all places are 100%, and only none 0%: the last few are what a long tail is about. */
export function shareOf(part: number, whole: number): string {
  const percent = (100 * part) / whole;
  const shown = part === 0 || part === whole ? percent : Math.min(99.9, Math.max(0.1, percent)).toFixed(1);
  return `${shown}% (${numeral(part)} of ${numeral(whole)})`;
}

export function swatchOf(curve: Curve): SVGElement {
  const line = shape('path', { class: `stroke ${curve}`, d: 'M0 5H22' });
  return shape('svg', { class: 'swatch', width: 22, height: 10, 'aria-hidden': true }, line);
}
