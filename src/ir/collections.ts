/** The element at an index that the IR's own invariants guarantee. */
export function at<T>(items: ArrayLike<T | undefined>, index: number): T {
  const item = items[index];
  if (item === undefined) throw new Error(`internal error: nothing at index ${index} of ${items.length}`);
  return item;
}

/** The value of a key, made and stored on first use. */
export function cached<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

/** The one empty list. It is cut from a list of objects, so that V8 gives it the same representation as those. */
export const NONE: readonly never[] = [null as never].slice(1);

/** A copy without the spare room that `push` leaves. */
export const trimmed = <T>(items: readonly T[]): readonly T[] => (items.length === 0 ? NONE : items.slice());

/**
 * A list of the IR with one more item, for the passes that build it: it may be the same list. Most lists stay empty or
 * have one or two items, and those get no spare room.
 */
export function extended<T>(items: readonly T[], item: T): readonly T[] {
  if (items.length === 0) return [item];
  if (items.length === 1) return [items[0] as T, item];
  (items as T[]).push(item);
  return items;
}

/** Like `filter`, for a list of the IR that is being built. It uses up the list, and gives one without spare room. */
export function retained<T>(items: readonly T[], stays: (item: T) => boolean): readonly T[] {
  let count = 0;
  for (let index = 0; index < items.length; index++) {
    const item = items[index] as T;
    if (stays(item)) (items as T[])[count++] = item;
  }
  if (count === 0) return NONE;
  return count === items.length && count <= 2 ? items : items.slice(0, count);
}

export function filled<T>(length: number, item: T): T[] {
  // oxlint-disable-next-line unicorn/no-new-array -- `Array.from` is many times slower.
  const items = new Array<T>(length);
  for (let index = 0; index < length; index++) items[index] = item;
  return items;
}
