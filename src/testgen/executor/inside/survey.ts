/** Lists what a module exports, as a user would find it: functions, classes, their statics, and namespaces of those. */
import { attempt } from '../../../project/attempt.ts';
import { isObject, textOf } from '../../../runtime/peek.ts';
import { isPlain } from '../../../runtime/values/encode.ts';
import { isClass, isPublicName, membersOf, numberOf } from '../../../runtime/values/members.ts';
import type { Exported } from '../protocol.ts';
import type { Types } from './types.ts';

const DEEPEST = 3;
const MOST = 5000;
const OF_FUNCTIONS = new Set(['length', 'name', 'prototype', 'arguments', 'caller', 'constructor']);

/** Each thing once, by its shortest path. */
export function survey(exports: unknown, hasNames: boolean, types: Types): Exported[] {
  const found: Exported[] = [];
  const seen = new Set<unknown>();
  const pending: [readonly string[], unknown][] = [[[], exports]];
  for (const [path, value] of pending) {
    if (!isObject(value) || seen.has(value) || seen.size >= MOST) continue;
    seen.add(value);
    if (!hasNames || path.length > 0) found.push(...describe(value, path, types));
    if (path.length === DEEPEST) continue;
    for (const key of keysOf(value)) pending.push([[...path, key], attempt(() => Reflect.get(value, key) as unknown)]);
  }
  return found;
}

function describe(value: object, path: readonly string[], types: Types): Exported[] {
  if (typeof value !== 'function') {
    const type = isPlain(value) ? undefined : types.keyOf(value);
    return type === undefined ? [] : [{ path, does: 'value', fn: undefined, arity: 0, name: '', type }];
  }
  const name = typeof value.name === 'string' ? value.name : '';
  const does = needsNew(value, path.at(-1) ?? name) ? 'new' : 'call';
  return [{ path, does, fn: numberOf(value), arity: value.length, name }];
}

/** `this` is in the text of a probe too, where a comma and `new.target` follow it. */
function needsNew(fn: object, name: string): boolean {
  const prototype: unknown = Reflect.get(fn, 'prototype');
  if (isClass(fn) || !isObject(prototype)) return isClass(fn);
  const usesThis = /\bthis\b(?!,\s*new\.target)/.test(textOf(fn));
  return usesThis && (/^[A-Z]/.test(name) || membersOf(prototype).length > 0);
}

/** The default export comes last, since it often repeats the others. */
function keysOf(value: object): string[] {
  if (typeof value !== 'function' && !isPlain(value)) return [];
  const keys = (attempt(() => Object.getOwnPropertyNames(value)) ?? []).filter(
    (key) => isPublicName(key) && !(typeof value === 'function' && OF_FUNCTIONS.has(key)),
  );
  return keys.sort((a, b) => Number(a === 'default') - Number(b === 'default'));
}
