/** Looks at the user's values without running any of the user's code. */
const { isProxy } = process.getBuiltinModule('node:util').types;
const { getOwnPropertyDescriptor, getPrototypeOf, hasOwn } = Object;

export const textOf = Function.prototype.call.bind(Reflect.get(Function.prototype, 'toString')) as (
  fn: unknown,
) => string;

/** What only a getter or a proxy could tell. */
export const HIDDEN = Symbol('hidden');

export const isObject = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null) || typeof value === 'function';

/** The object of a prototype chain that has a key, or the proxy that hides it. */
export function holderOf(start: object, key: PropertyKey): object | null {
  let holder: object | null = start;
  while (holder !== null && !isProxy(holder) && !hasOwn(holder, key)) holder = getPrototypeOf(holder);
  return holder;
}

export function peek(value: unknown, key: PropertyKey): unknown {
  if (!isObject(value)) return HIDDEN;
  try {
    const holder = holderOf(value, key);
    if (holder === null) return undefined;
    const found = isProxy(holder) ? undefined : getOwnPropertyDescriptor(holder, key);
    return found && hasOwn(found, 'value') ? found.value : HIDDEN;
  } catch {
    // A binding of a module that has not yet run.
    return HIDDEN;
  }
}

/** An object as a key would be asked for its text. */
export function peekAlong(root: unknown, ...keys: unknown[]): unknown {
  return keys.reduce((value, key) => (isObject(key) ? HIDDEN : peek(value, key as PropertyKey)), root);
}

export const prototypeOf = (value: unknown): unknown =>
  isObject(value) && !isProxy(value) ? getPrototypeOf(value) : HIDDEN;
