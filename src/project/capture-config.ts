/** The `capture` key of `nullius.config.json`. */
import type { Setting } from './setting.ts';

export const STRATEGIES = ['reference', 'shallow', 'deep'] as const;
export const PACKAGE_NAME = /^(?:@[\w~-][\w.~-]*\/)?[\w~-][\w.~-]*$/;
export const SECRET_NAME = /[A-Za-z\d]/;

export interface CaptureChoices {
  readonly include?: readonly string[];
  /** A number is a depth. */
  readonly copy?: (typeof STRATEGIES)[number] | number;
  readonly usedFields?: boolean;
  readonly everyCall?: boolean;
  readonly secondChance?: boolean;
  readonly redact?: readonly string[];
  readonly maxFiles?: number;
  readonly maxMegabytes?: number;
}

const KEYS = [
  'include',
  'copy',
  'usedFields',
  'everyCall',
  'secondChance',
  'redact',
  'maxFiles',
  'maxMegabytes',
] as const;

export function captureIn(setting: Setting): CaptureChoices {
  const field = setting.fields(KEYS);
  const read = <Value>(key: (typeof KEYS)[number], as: (present: Setting) => Value): Value | undefined =>
    field(key).isAbsent ? undefined : as(field(key));
  return {
    include: read('include', (list) => namesIn(list, 'the name of a package', PACKAGE_NAME)),
    copy: read('copy', (copy) => (copy.isNumber ? wholeNumberIn(copy, 0) : copy.choice(STRATEGIES))),
    usedFields: read('usedFields', (flag) => flag.boolean()),
    everyCall: read('everyCall', (flag) => flag.boolean()),
    secondChance: read('secondChance', (flag) => flag.boolean()),
    redact: read('redact', (list) => namesIn(list, 'a name with a letter or a digit', SECRET_NAME)),
    maxFiles: read('maxFiles', (count) => wholeNumberIn(count, 1)),
    maxMegabytes: read('maxMegabytes', megabytesIn),
  };
}

const namesIn = (list: Setting, expected: string, pattern: RegExp): string[] =>
  list.items('a list of names').map((item) => item.text(expected, pattern));

const wholeNumberIn = (setting: Setting, least: number): number =>
  setting.number(`a whole number, ${least} or more`, (value) => Number.isSafeInteger(value) && value >= least);

const megabytesIn = (setting: Setting): number =>
  setting.number('a number from 0.05 to 200', (value) => value >= 0.05 && value <= 200);
