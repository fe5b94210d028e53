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
