/** Gives a collection its items. It goes by the value, since a live node does not tell its kind, and calls no method of a subclass. */
import { extentOf } from '../state/contents.ts';
import { pairsOf } from '../state/graph.ts';

const { Buffer: Bytes } = process.getBuiltinModule('node:buffer');
const { types } = process.getBuiltinModule('node:util');

/** With `adds`, what it has stays. */
export function fillItems(object: object, items: readonly unknown[], adds: boolean): void {
  if (Array.isArray(object)) fillArray(object, items, adds);
  else if (types.isMap(object)) {
    if (!adds) Map.prototype.clear.call(object);
    for (const pair of pairsOf(items)) Map.prototype.set.apply(object, pair);
  } else if (types.isSet(object)) {
    if (!adds) Set.prototype.clear.call(object);
    for (const item of items) Set.prototype.add.call(object, item);
  } else if (types.isWeakMap(object)) {
    // A key that the sources no longer have is undefined.
    for (const [key, value] of pairsOf(items)) if (key) WeakMap.prototype.set.call(object, key, value);
  } else if (types.isWeakSet(object)) {
    for (const item of items) if (item) WeakSet.prototype.add.call(object, item);
  } else if (types.isDate(object)) Date.prototype.setTime.call(object, Number(items[0]));
  else if (types.isArrayBufferView(object) || types.isAnyArrayBuffer(object))
    Bytes.from(String(items[0]), 'base64').copy(new Uint8Array(...extentOf(object)));
}

function fillArray(array: unknown[], items: readonly unknown[], adds: boolean): void {
  if (!adds) Reflect.set(array, 'length', 0);
  for (const value of items)
    Reflect.defineProperty(array, array.length, { value, writable: true, enumerable: true, configurable: true });
}
