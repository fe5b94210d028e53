/** The contents that a crash file has of an object. They differ from those of a copy where reading costs more. */
import { HIDDEN, isObject, peek } from '../peek.ts';
import { borrowed, contentsOf, propOf } from '../state/contents.ts';
import { stackOf } from '../state/failure.ts';
import type { Contents, Kind, Prop } from '../state/graph.ts';
import type { Place } from '../state/outline.ts';
import { propsOfBytes } from './bytes.ts';
import { isNative } from './platform.ts';

const { types } = process.getBuiltinModule('node:util');
const { getPrototypeOf } = Object;
const getterOf = borrowed(Object.prototype, '__lookupGetter__');

/** `place` is that of a function. */
export function savedContentsOf(object: object, kind: Kind, place: Place | undefined): Contents<unknown> {
  if (kind === 'bytes') return { props: propsOfBytes(object) };
  const { props = [], items } = contentsOf(object, kind);
  if (kind === 'error') return { props: [stackPropOf(object), ...props] };
  if (kind !== 'function') return { props, items };
  const changed = props.filter(([key, value]) => key !== 'prototype' || !isPristine(value, object));
  return { props: [...redefinedOf(object, place), ...changed] };
}

/** The length and the name of a function, where they are not what making it gives. Callers go by the length. */
function redefinedOf(fn: object, place: Place | undefined): Prop<unknown>[] {
  const isAsMade = ([key, value, flags]: Prop<unknown>): boolean =>
    flags === 'hr' && (key === 'name' || value === (place?.arity ?? value));
  const keys = ['length', 'name'].filter((key) => Object.hasOwn(fn, key));
  return keys.map((key) => propOf(fn, key)).filter((prop) => !isAsMade(prop));
}

/** The engine may put a stack into words only when it is first read, and then asks the error for its name and its message. */
function stackPropOf(error: object): Prop<unknown> {
  const getter = Object.hasOwn(error, 'stack') ? getterOf(error, 'stack') : undefined;
  if (getter && !isNative(getter)) return propOf(error, 'stack');
  const runsCode = [peek(error, 'name'), peek(error, 'message')].some((part) => part === HIDDEN || isObject(part));
  return ['stack', runsCode || !Object.hasOwn(error, 'stack') ? '' : stackOf(error), 'h'];
}

/** As every function has it. */
function isPristine(prototype: unknown, fn: object): boolean {
  if (!isObject(prototype) || types.isProxy(prototype)) return false;
  const keys = Reflect.ownKeys(prototype);
  if (types.isGeneratorFunction(fn)) return keys.length === 0;
  return keys.length === 1 && keys[0] === 'constructor' && getPrototypeOf(prototype) === Object.prototype;
}
