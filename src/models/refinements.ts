/** Flows that say more than the plain ones which they extend. A reader that knows only the plain flow is still right. */
import type { Flow } from './model.ts';

/** A whole number that is not negative. */
export const COUNT: Flow = { present: 'number' };
/** A whole number. */
export const WHOLE: Flow = { present: 'number' };
/** The receiver's elements for which the first argument returns a truthy value. */
export const ACCEPTED: Flow = { elementsOf: 'this' };

/** One match of a known pattern: the whole of it and its groups, with `index`, `input` and `groups`. */
export interface Match {
  readonly tuple: readonly (readonly Flow[])[];
  readonly named: ReadonlyMap<string, readonly Flow[]>;
}

export const isMatch = (flow: Flow & object): flow is Match => 'named' in flow;

/** A new plain object that has the `fields` for certain, and `others` under keys that are not known. */
export interface Plain {
  readonly instance: 'Object.prototype';
  readonly fields: Readonly<Record<string, readonly Flow[]>>;
  readonly others: readonly Flow[];
}

export function plain(fields: Plain['fields'], ...others: Flow[]): Plain {
  return { instance: 'Object.prototype', fields, others };
}

export const isPlain = (flow: Flow & object): flow is Plain => 'fields' in flow;
