/**
 * Members that the platform gives an object and the tables leave out. No proof needs their values, but a test of one must
 * not look as if it always failed.
 */
import { isIndexKey } from '../ir/instructions.ts';
import type { Node } from './node.ts';
import { indexedFlows, listedMember } from './tables.ts';
import { ITERATOR, symbolKey, type Value } from './value.ts';
import type { World } from './world.ts';

const ADDED_BY_PLATFORM = new Set(['stack', 'length', 'callee', '__proto__', '__esModule']);

/** The listed methods that are the same functions as `[Symbol.iterator]`. */
const ITERATORS = new Map([
  ['Array', 'values'],
  ['Set', 'values'],
  ['Map', 'entries'],
]);

const isWellKnownSymbol = (key: string): boolean => key.startsWith(symbolKey('Symbol.'));

/** Whether a built-in that was given the object may have stored there, as `EventEmitter.call(this)` does. */
export const isStoredByPlatform = ({ isEscaped }: Value, key: string): boolean =>
  isEscaped && (key.startsWith('_') || key === 'stack');

/** Whether a prototype that is not the project's may give a key. */
export function mayBeBuiltIn({ heap }: World, { owner }: Value, key: string): boolean {
  if (owner === undefined || listedMember(owner, key) || heap.extensions.kinds !== 0) return true;
  return isIndexKey(key) ? indexedFlows(owner) !== undefined : isWellKnownSymbol(key) && owner !== 'Object.prototype';
}

export function addUnlistedMember(w: World, object: Value, key: string, into: Node): void {
  const add = (): void => w.solver.add(into, w.values.unlisted);
  if (key === '__proto__' && object.sort === 'primitive') add();
  if (key === 'callee' && object.argumentsOf) w.solver.add(into, w.functionValue(object.argumentsOf));
  if (!isWellKnownSymbol(key)) return;
  if (object.sort !== 'object' || object.namespaceOf) return add();
  const iterator = key === ITERATOR ? ITERATORS.get(object.collection ?? '') : undefined;
  if (iterator) return w.solver.flow(w.heap.lookup(w.values.builtin(`${object.collection}.prototype`), iterator), into);
  w.whenAtRest(() => {
    const holders = w.escapes.ancestorsOf(object);
    const isInherited =
      holders.some(({ owner }) => owner !== undefined && owner !== 'Object.prototype') &&
      !holders.some((holder) => holder.sort === 'object' && w.heap.isBorn(holder, key));
    if (isInherited) add();
    return isInherited;
  });
}

/** Whether the lookup of a key shows all that a value can have there. */
export function isMemberKnown({ heap, escapes, values }: World, value: Value, key: string): boolean {
  const isUnlisted = isWellKnownSymbol(key) || isIndexKey(key) || ADDED_BY_PLATFORM.has(key);
  if (isUnlisted || listedMember('Object.prototype', key)) return false;
  const holders = escapes.ancestorsOf(value);
  if (holders.every(({ sort, owner }) => sort === 'object' || owner === 'Object.prototype'))
    return !isStoredByPlatform(value, key);
  const isOfLanguage = value.sort === 'primitive' || value.collection !== undefined || value.fn !== undefined;
  return (
    isOfLanguage && !value.unknownKeys && heap.field(values.outside, key).kinds === 0 && !escapes.foreignAncestor(value)
  );
}
