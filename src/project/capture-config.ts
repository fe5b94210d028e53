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

export function captureIn(setting: Setting): CaptureChoices {
  const keys = [
    'include',
    'copy',
    'usedFields',
    'everyCall',
    'secondChance',
    'redact',
    'maxFiles',
    'maxMegabytes',
  ] as const;
  const field = setting.fields(keys);
  const read = <Value>(key: (typeof keys)[number], as: (present: Setting) => Value): Value | undefined =>
    field(key).isAbsent ? undefined : as(field(key));
  const names = (what: string, pattern: RegExp) => (list: Setting) =>
    list.items('a list of names').map((item) => item.text(what, pattern));
  const isWhole = (least: number) => (value: number) => Number.isSafeInteger(value) && value >= least;
  return {
    include: read('include', names('the name of a package', PACKAGE_NAME)),
    copy: read('copy', (copy) => (copy.isNumber ? copy.number('a whole number', isWhole(0)) : copy.choice(STRATEGIES))),
    usedFields: read('usedFields', (flag) => flag.boolean()),
    everyCall: read('everyCall', (flag) => flag.boolean()),
    secondChance: read('secondChance', (flag) => flag.boolean()),
    redact: read('redact', names('a name with a letter or a digit', SECRET_NAME)),
    maxFiles: read('maxFiles', (count) => count.number('a whole number above 0', isWhole(1))),
    maxMegabytes: read('maxMegabytes', (size) =>
      size.number('a number from 0.05 to 200', (value) => value >= 0.05 && value <= 200),
    ),
  };
}
