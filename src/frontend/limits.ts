/** What a file may be, before it is parsed. `docs/limits.md` states these. */
import { resourceLimits } from 'node:worker_threads';
import { TooLarge } from '../ir/limits.ts';
import { tooDeepAt } from './nesting.ts';

const MOST_CHARACTERS = 32_000_000;
const MOST_LEVELS = 100_000;
/** Several questions about a name or a function take a step for each scope around it. */
export const MOST_SCOPES = 20_000;

/** The parser takes up to 2 kB of stack a level. */
const LEVELS_PER_MB = 400;
const MAIN_STACK_MB = 8;

export const figure = (count: number): string => count.toLocaleString('en-US');

/** For a reader with stack enough, whichever thread asks. */
export const isWithinLimits = (text: string, hasJsx: boolean): boolean =>
  text.length <= MOST_CHARACTERS && tooDeepAt(text, MOST_LEVELS, hasJsx) === undefined;

/** Throws `TooLarge`. */
export function checkLimits(text: string, hasJsx: boolean): void {
  if (text.length > MOST_CHARACTERS)
    throw new TooLarge(`the file has more than ${figure(MOST_CHARACTERS)} characters`, 0);
  const levels = Math.min(MOST_LEVELS, Math.floor((resourceLimits.stackSizeMb ?? MAIN_STACK_MB) * LEVELS_PER_MB));
  const pos = tooDeepAt(text, levels, hasJsx);
  if (pos !== undefined) throw new TooLarge(`the code is nested too deeply (more than ${figure(levels)} levels)`, pos);
}
