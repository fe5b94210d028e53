/** A table by dense ids. An array that is filled out of order, or far beyond its end, would turn into a slow dictionary. */
export function sparse<T>(length: number): (T | undefined)[] {
  // oxlint-disable-next-line unicorn/no-new-array -- `Array.from` is many times slower.
  return new Array<T | undefined>(length).fill(undefined);
}

/** As `Array.prototype.flatMap`, which V8 runs many times slower. */
export function flatMap<T, U>(items: readonly T[], expand: (item: T) => readonly U[]): U[] {
  const all: U[] = [];
  for (const item of items) for (const next of expand(item)) all.push(next);
  return all;
}
