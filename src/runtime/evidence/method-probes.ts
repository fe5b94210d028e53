/** The probes of `object[name](…)`. The member cannot be passed to a hook, since the call would lose its receiver. */
import { HIDDEN, isObject, peek } from '../peek.ts';
import type { Table } from '../tally.ts';

export interface MethodProbes {
  /** Without a key, the object is held for `method`. */
  receiver<T>(object: T, probe: number, key?: string): T;
  method<T>(key: T, probe: number): T;
}

export function methodProbes(table: Table): MethodProbes {
  const held = new Map<number, unknown>();
  const look = (object: unknown, key: unknown, probe: number): void => {
    table.run(probe);
    // Converting a key that is an object would run the user's code.
    if (object === undefined || object === null || object === HIDDEN || isObject(key)) return;
    const member = peek(Object(object), key as PropertyKey);
    if (member !== HIDDEN && typeof member !== 'function') table.sign(probe);
  };
  return {
    receiver(object, probe, key) {
      if (key !== undefined) look(object, key, probe);
      // If the key's expression comes to this place again, it is not known which object a key is for.
      else held.set(probe, held.has(probe) ? HIDDEN : object);
      return object;
    },
    method(key, probe) {
      look(held.get(probe), key, probe);
      held.delete(probe);
      return key;
    },
  };
}
