/** A set of kinds of value, as bits. Every test of truthiness, `typeof` or nullness is membership in such a set. */
export type Kinds = number;

export const UNDEFINED = 1 << 0;
export const NULL = 1 << 1;
export const FALSE = 1 << 2;
export const TRUE = 1 << 3;
const FALSY_NUMBER = 1 << 4;
const TRUTHY_NUMBER = 1 << 5;
const EMPTY_STRING = 1 << 6;
const TRUTHY_STRING = 1 << 7;
const ZERO_BIGINT = 1 << 8;
const TRUTHY_BIGINT = 1 << 9;
export const SYMBOL = 1 << 10;
export const FUNCTION = 1 << 11;
/** An object that is neither an array nor a function. */
export const PLAIN = 1 << 12;
export const ARRAY = 1 << 13;

export const ANY = (1 << 14) - 1;
export const OBJECT = PLAIN | ARRAY;
export const NULLISH = UNDEFINED | NULL;
export const PRESENT = ANY & ~NULLISH;
export const BOOLEAN = FALSE | TRUE;
export const NUMBER = FALSY_NUMBER | TRUTHY_NUMBER;
export const STRING = EMPTY_STRING | TRUTHY_STRING;
export const BIGINT = ZERO_BIGINT | TRUTHY_BIGINT;
export const REFERENCE = FUNCTION | OBJECT;
export const FALSY = NULLISH | FALSE | FALSY_NUMBER | EMPTY_STRING | ZERO_BIGINT;
export const TRUTHY = ANY & ~FALSY;

export type Constant = undefined | null | boolean | number | string;

export function kindOf(value: Constant): Kinds {
  if (value === undefined) return UNDEFINED;
  if (value === null) return NULL;
  if (typeof value === 'boolean') return value ? TRUE : FALSE;
  if (typeof value === 'number') return value ? TRUTHY_NUMBER : FALSY_NUMBER;
  return value ? TRUTHY_STRING : EMPTY_STRING;
}

/** The kinds for which `typeof` gives each answer. */
export const TYPEOF: ReadonlyMap<string, Kinds> = new Map([
  ['undefined', UNDEFINED],
  ['boolean', BOOLEAN],
  ['number', NUMBER],
  ['string', STRING],
  ['bigint', BIGINT],
  ['symbol', SYMBOL],
  ['function', FUNCTION],
  ['object', OBJECT | NULL],
]);

const NAMES: readonly (readonly [Kinds, string])[] = [
  [TRUTHY, 'truthy'],
  [FALSY, 'falsy'],
  [UNDEFINED, 'undefined'],
  [NULL, 'null'],
  [BOOLEAN, 'a boolean'],
  [TRUE, 'true'],
  [FALSE, 'false'],
  [NUMBER, 'a number'],
  [STRING, 'a string'],
  [EMPTY_STRING, 'empty'],
  [BIGINT, 'a bigint'],
  [SYMBOL, 'a symbol'],
  [FUNCTION, 'a function'],
  [OBJECT, 'an object'],
  [ARRAY, 'an array'],
  [PLAIN, 'an object but no array'],
];

export function describeKinds(kinds: Kinds): string {
  if (kinds === PRESENT) return 'neither null nor undefined';
  if (kinds === NULLISH) return 'null or undefined';
  const positive = namesOf(kinds);
  const negative = namesOf(ANY & ~kinds);
  return negative.length < positive.length ? `not ${negative.join(' or ')}` : positive.join(' or ');
}

function namesOf(kinds: Kinds): string[] {
  const names: string[] = [];
  let left = kinds;
  for (const [set, name] of NAMES) {
    if ((left & set) !== set) continue;
    names.push(name);
    left &= ~set;
  }
  return names;
}
