import type { Key } from '../shell/keys.ts';

export const KEYS: readonly Key[] = [
  {
    keys: ['1', '2', '3', '4'],
    help: 'Go to a plot. There, the arrows, Home and End choose a distance',
    hint: 'plots, then arrows',
    act: (index) => document.querySelectorAll<HTMLElement>('.canvas')[index]?.focus(),
  },
  {
    keys: ['j', 'k'],
    help: 'Next or previous long window. Enter opens it',
    hint: 'long windows',
    act: (index) => moveInList(index === 0 ? 1 : -1),
  },
];

/** The button after the last row is a stop too, since it leads to the rest. */
function moveInList(direction: 1 | -1): void {
  const stops = [...document.querySelectorAll<HTMLElement>('.long summary, .long .more:not([hidden])')];
  const current = stops.findIndex((stop) => stop === document.activeElement);
  stops[current < 0 ? 0 : current + direction]?.focus();
}
