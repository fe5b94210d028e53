import { moveInList } from '../sections/list.ts';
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
    act: (index) => moveInList('.long', index === 0 ? 1 : -1),
  },
];
