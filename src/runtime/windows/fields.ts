/** The shadow of one object. No probe sees a library overwrite or delete a property, so it may hold what the object no longer does. */
import { Map } from '../kept.ts';
import { HIDDEN, peek } from '../peek.ts';
import type { Symbolic } from './trace.ts';

const FIRST_LIMIT = 256;
const MOST_TIDIED = 32;

export class Fields<Value extends Symbolic> extends Map<unknown, Value> {
  private limit = FIRST_LIMIT;

  /** Sweeps whenever the keys have doubled. Those of a proxy go too, since it has any number. */
  makeRoom(object: object): void {
    if (this.size < this.limit) return;
    this.sweep(object, false);
    this.limit = FIRST_LIMIT + 2 * this.size;
  }

  /** Sweeps if that is quick, and changes no distance. */
  tidy(object: object): void {
    if (this.size <= MOST_TIDIED) this.sweep(object, true);
  }

  private sweep(object: object, keepsHidden: boolean): void {
    this.forEach(({ concrete }, key) => {
      const isPrivate = typeof key === 'string' && key[0] === '#';
      const held = isPrivate ? concrete : peek(object, key as PropertyKey);
      if (held !== concrete && !(keepsHidden && held === HIDDEN)) this.delete(key);
    });
  }
}

/** `table[1]` and `table['1']` are one property. */
export function normalKey(key: unknown): unknown {
  return typeof key === 'string' && key < ':' && `${+key}` === key ? +key : key;
}
