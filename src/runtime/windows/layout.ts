/** What the probes say to the collector, in numbers that stand in the rewritten text. */

/**
 * A *source* says where the symbolic value of an expression is, once that has been evaluated: in a variable of this call or of
 * one around it; in a *scratch* slot, which lasts for a statement; or nowhere, as it is a library's or was made at some point.
 */
export type Source = number;

export const UNKNOWN: Source = -1;
export const HOP = 2 ** 20;

export const madeAt = (point: number): Source => -2 - point;
export const pointOfMade = (source: Source): number => -2 - source;
export const inScratch = (slot: number): Source => 2 * slot + 1;
/** `hops` is how many functions further out it is declared. */
export const inVariable = (index: number, hops: number): Source => hops * HOP + 2 * index;

/** What a value is bound to: a variable, or nothing for `UNKNOWN`. A site of -1 is none. */
export type Pattern =
  | Source
  | readonly ['default', point: number, inner: Pattern]
  /** A rest, or the key of a `for…in`, which the engine makes. */
  | readonly ['made', point: number, inner: Pattern]
  | readonly ['parts', site: number, parts: readonly Part[]];

export type Part = readonly [key: string | number | null, site: number, inner: Pattern];

/** Of a path that cannot have probes inside it: the key, its site, and the point of a `?.` before it or -1. */
export type Link = readonly [key: string | number | null, site: number, check: number];

export const Entry = {
  isAsync: 1,
  isGenerator: 2,
  /** It is written as an argument of a call. */
  isCallback: 4,
  /** The initialiser of a field, which runs before the constructor gets its arguments. */
  isField: 8,
  /** Its body cannot become a block, and so no probe runs when an exception leaves it. */
  hasNoFinally: 16,
} as const;

/** How the arguments of a call become those of its callee. */
export const Passing = { plain: 0, call: 1, apply: 2, spread: 3 } as const;
