import { type Kinds, NULL, UNDEFINED } from '../ir/kinds.ts';

/** The ways in which a value may be null or undefined, as bits. Each says who is to blame. */
export type Nulls = number;

/** Written by the project: a literal, a missing `return`, an omitted argument, an unassigned variable. */
export const OWN_NULL = 1 << 0;
export const OWN_UNDEFINED = 1 << 1;
/** A property that may not be set. */
export const UNSET = 1 << 2;
/** An element or a computed property that may not be there. */
export const MISSING = 1 << 3;
/** A built-in's documented way to say that it found nothing. */
export const LIBRARY_NULL = 1 << 4;
export const LIBRARY_UNDEFINED = 1 << 5;
const OUTSIDE_NULL = 1 << 6;
export const OUTSIDE_UNDEFINED = 1 << 7;
export const OUTSIDE_NULLS = OUTSIDE_NULL | OUTSIDE_UNDEFINED;
/** From a built-in without a model, or from a file that could not be read. */
const UNKNOWN_NULL = 1 << 8;
const UNKNOWN_UNDEFINED = 1 << 9;
export const UNKNOWN_NULLS = UNKNOWN_NULL | UNKNOWN_UNDEFINED;
/** Within reach of `eval`, `with`, `Function` or a `Proxy`. */
const DYNAMIC_NULL = 1 << 10;
const DYNAMIC_UNDEFINED = 1 << 11;
export const DYNAMIC_NULLS = DYNAMIC_NULL | DYNAMIC_UNDEFINED;

/** A gap in an array, which `map` passes on without a call. */
export const HOLE = 1 << 12;

export const ALL_NULLS = (1 << 13) - 1;
const ARE_NULL = OWN_NULL | LIBRARY_NULL | OUTSIDE_NULL | UNKNOWN_NULL | DYNAMIC_NULL;

/** The ways that give a value of one of the kinds. */
export function nullsWithin(kinds: Kinds): Nulls {
  return (kinds & NULL ? ARE_NULL : 0) | (kinds & UNDEFINED ? ALL_NULLS & ~ARE_NULL : 0);
}

export function kindsOfNulls(nulls: Nulls): Kinds {
  return (nulls & ARE_NULL ? NULL : 0) | (nulls & ~ARE_NULL ? UNDEFINED : 0);
}
