/** Turns what the app does with two values into tests and operations of the tracker. It runs none of the app's code. */
import { isObject } from '../peek.ts';
import { type Constant, FLIPPED, type Test } from './terms.ts';
import type { Tracker } from './tracker.ts';

const { isMap, isProxy, isRegExp, isSet } = process.getBuiltinModule('node:util').types;

const MOST_KEYS = 40;
const LONGEST = 500;

function isConstant(value: unknown): value is Constant {
  if (typeof value === 'string') return value.length <= LONGEST;
  return typeof value === 'boolean' || Number.isFinite(value);
}

/** `operator` is that of a test: no negation. */
export function compare(tracker: Tracker, site: number, left: unknown, operator: string, right: unknown): void {
  if (isConstant(right)) tracker.test(left, site, [operator, right] as Test);
  if (isConstant(left)) tracker.test(right, site, [FLIPPED[operator] ?? operator, left] as Test);
}

export function lookUp(tracker: Tracker, site: number, table: unknown, key: unknown): void {
  if (!tracker.has(key) || !isObject(table) || isProxy(table)) return;
  if (Array.isArray(table)) tracker.test(key, site, ['<', table.length]);
  else testAmong(tracker, site, Object.keys(table), key);
}

/** For a method of one argument. */
export function call(tracker: Tracker, site: number, receiver: unknown, method: string, argument: unknown): void {
  if (isRegExp(receiver)) match(tracker, site, receiver, argument);
  else if (isRegExp(argument)) match(tracker, site, argument, receiver);
  else if (typeof receiver === 'string') search(tracker, site, receiver, method, argument);
  else if (!tracker.has(argument) || !isObject(receiver) || isProxy(receiver)) return;
  else if (isMap(receiver)) testAmong(tracker, site, Map.prototype.keys.call(receiver), argument);
  else if (isSet(receiver)) testAmong(tracker, site, Set.prototype.keys.call(receiver), argument);
  else if (Array.isArray(receiver)) testAmong(tracker, site, Array.prototype.values.call(receiver), argument);
  else if (method === 'hasOwnProperty') lookUp(tracker, site, receiver, argument);
}

function search(tracker: Tracker, site: number, text: string, method: string, part: unknown): void {
  if (typeof part !== 'string' || !isConstant(part)) return;
  if (method === 'split') {
    const count = tracker.has(text) ? Math.min(text.split(part).length, MOST_KEYS) : 0;
    for (let index = 0; index < count; index++) tracker.derive(text, ['part', part, index]);
  }
  tracker.test(text, site, [method === 'startsWith' || method === 'endsWith' ? method : 'includes', part]);
  // The input may be what is looked for, as in a search.
  if (method !== 'split' && isConstant(text) && !tracker.has(text)) tracker.test(part, site, ['===', text]);
}

function match(tracker: Tracker, site: number, { source, flags }: RegExp, text: unknown): void {
  if (!tracker.has(text)) return;
  const stateless = flags.replace(/[gy]/g, '');
  tracker.test(text, site, ['matches', source, stateless]);
  const groups = new RegExp(source, stateless).exec(String(text))?.length ?? 0;
  for (let index = 1; index < groups; index++) tracker.derive(text, ['group', source, stateless, index]);
}

function testAmong(tracker: Tracker, site: number, items: Iterable<unknown>, key: unknown): void {
  const keys: Constant[] = [];
  for (const item of items) if (isConstant(item) && (keys.length < MOST_KEYS || item === key)) keys.push(item);
  tracker.test(key, site, ['in', ...keys]);
}
