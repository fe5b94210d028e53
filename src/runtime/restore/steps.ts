/** One step of the way to a live value, from the value or the scope that holds it. */
import { isObject } from '../peek.ts';
import { extentOf, propOf } from '../state/contents.ts';
import { checkedName, type Evaluator } from './hooks.ts';
import type { Privates } from './privates.ts';

const { isMap, isProxy, isSet } = process.getBuiltinModule('node:util').types;

export type Step<Key> =
  | readonly ['own' | 'setter' | 'entry', Key]
  /** A symbol among the keys, by its description. */
  | readonly ['key', string]
  | readonly ['variable', string]
  | readonly ['member', number]
  | readonly ['proto' | 'buffer']
  | readonly ['private', file: number, place: string, name: string];

/** Gives nothing where the sources no longer have it. A getter is not called, but given. */
export function follow(holder: unknown, step: Step<unknown>, privates: Privates): unknown {
  if (!isObject(holder) || isProxy(holder)) return undefined;
  try {
    switch (step[0]) {
      case 'own':
      case 'setter':
        return propOf(holder, step[1] as PropertyKey)[step[0] === 'own' ? 1 : 3];
      case 'key':
        return Object.getOwnPropertySymbols(holder).find(({ description = '' }) => description === step[1]);
      case 'variable':
        return (holder as Evaluator)(checkedName(step[1]));
      case 'entry':
        return isMap(holder) ? Map.prototype.get.call(holder, step[1]) : undefined;
      case 'member':
        return isSet(holder) ? [...Set.prototype.values.call(holder)][step[1]] : undefined;
      case 'proto':
        return Object.getPrototypeOf(holder);
      case 'buffer':
        return extentOf(holder)[0];
      case 'private':
        return privates.read(holder, step[1], step[2], step[3]);
    }
  } catch {
    return undefined;
  }
}
