import type { Verdict } from '../../../../rules/finding.ts';
import { element } from '../shell/dom.ts';
import { numeral } from '../shell/words.ts';

export const VERDICTS: readonly Verdict[] = ['confirmed', 'likely', 'unproven', 'assumed', 'safe'];

export const MEANINGS: Record<Verdict, string> = {
  confirmed: 'a run showed the fault, or predicts it',
  likely: 'a path to the fault was found',
  unproven: 'neither proved safe nor shown to crash',
  assumed: 'safe unless a caller, input or dependency gives null',
  safe: 'proved not to fail',
};

/** A verdict is never told by its colour alone. */
export const SIGNS: Record<Verdict, string> = { confirmed: '✖', likely: '▲', unproven: '?', assumed: '◇', safe: '✓' };

export type Tally = Record<Verdict, number>;

export const severityOf = (verdict: Verdict): number => VERDICTS.length - VERDICTS.indexOf(verdict);

export const isReported = (verdict: Verdict): boolean => verdict === 'confirmed' || verdict === 'likely';

export const totalOf = (tally: Tally): number => VERDICTS.reduce((sum, verdict) => sum + tally[verdict], 0);

export function tallyOf(places: readonly { readonly verdict: Verdict }[]): Tally {
  const tally = { confirmed: 0, likely: 0, unproven: 0, assumed: 0, safe: 0 };
  for (const { verdict } of places) tally[verdict]++;
  return tally;
}

export function sumOf(tallies: readonly Tally[]): Tally {
  const sum = tallyOf([]);
  for (const tally of tallies) for (const verdict of VERDICTS) sum[verdict] += tally[verdict];
  return sum;
}

export const verdictsIn = (tally: Tally): Verdict[] => VERDICTS.filter((verdict) => tally[verdict] > 0);

export function describe(tally: Tally): string {
  return verdictsIn(tally)
    .map((verdict) => `${numeral(tally[verdict])} ${verdict}`)
    .join(', ');
}

export function signOf(verdict: Verdict): HTMLElement {
  return element('span', { class: `sign ${verdict}`, 'aria-hidden': true }, SIGNS[verdict]);
}

export function labelOf(verdict: Verdict): HTMLElement {
  return element('span', { class: `verdict ${verdict}` }, signOf(verdict), verdict);
}

/** A bar that the verdicts share by their counts. */
export function sharesOf(tally: Tally): HTMLElement {
  const shares = verdictsIn(tally).map((verdict) => {
    const share = element('span', { class: verdict });
    share.style.flexGrow = String(tally[verdict]);
    return share;
  });
  return element('span', { class: 'shares' }, ...shares);
}
