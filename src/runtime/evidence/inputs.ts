/** What a trial is given may come from a test, whose getters and proxies the analysis has not read. */
import { HIDDEN, isObject, peek, prototypeOf, textOf } from '../peek.ts';

const { getOwnPropertyDescriptor, ownKeys } = Reflect;

const MOST_PROPERTIES = 1000;
/** The language calls these unasked. */
const HOOKS: readonly PropertyKey[] = ['valueOf', 'toString', Symbol.toPrimitive, Symbol.iterator];

/** To read `plain` data runs no code. Reading `active` data may; and an `iterator` is used up by it. */
type Nature = 'plain' | 'active' | 'iterator';

export function natureOf(inputs: readonly unknown[]): Nature {
  const objects = new Set(inputs.filter(isData));
  let nature: Nature = 'plain';
  let room = MOST_PROPERTIES;
  for (const object of objects) {
    if (typeof peek(object, 'next') === 'function') return 'iterator';
    const prototype = prototypeOf(object);
    if (prototype === HIDDEN || lengthOf(object) > room) return 'active';
    const keys = ownKeys(object);
    if ((room -= keys.length) < 0) return 'active';
    if (isData(prototype)) objects.add(prototype);
    for (const key of keys) {
      const { get, set, value } = getOwnPropertyDescriptor(object, key) ?? {};
      if (isWritten(get) || isWritten(set) || (HOOKS.includes(key) && isWritten(value))) nature = 'active';
      if (isData(value)) objects.add(value);
    }
  }
  return nature;
}

const isData = (value: unknown): value is object =>
  isObject(value) && typeof value !== 'function' && !ArrayBuffer.isView(value);

const isWritten = (fn: unknown): boolean => typeof fn === 'function' && !textOf(fn).includes('[native code]');

function lengthOf(object: object): number {
  const length = peek(object, 'length');
  return typeof length === 'number' ? length : 0;
}
