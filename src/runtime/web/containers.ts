/**
 * A *container* is the object in which an app finds its query, its body or its cookies. A proxy in its place sees which fields are
 * asked for, also by libraries. That is how the explorer learns their names.
 */
import { isObject } from '../peek.ts';
import { patch } from './patch.ts';
import type { Tracker } from './tracker.ts';

export type Place = 'query' | 'body' | 'cookie';

const { isProxy } = process.getBuiltinModule('node:util').types;

/** By the names that frameworks give them. */
export const PLACES: ReadonlyMap<string, Place> = new Map([
  ['query', 'query'],
  ['body', 'body'],
  ['cookies', 'cookie'],
]);

/** What libraries ask of any object. */
const NO_FIELD = /^(?:then|toJSON|length|inspect|nodeType|_bsontype|__.*|[$@].*)$|[[\]]/;
const MOST_DEPTH = 8;

const targets = new WeakMap<object, object>();

export const withoutProxy = <T>(value: T): T => (isObject(value) ? ((targets.get(value) as T) ?? value) : value);

export function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null || isProxy(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** No proxy can be cloned, so the app would fail where it does not by itself. */
export function allowCloning(): void {
  patch(globalThis, 'structuredClone', (proceed, [value, ...rest]) => {
    try {
      return proceed();
    } catch {
      return proceed([withoutProxies(value), ...rest]);
    }
  });
}

function withoutProxies(value: unknown, depth = 0): unknown {
  const bare = withoutProxy(value);
  if (!isPlain(bare) || depth > MOST_DEPTH) return bare;
  if (Array.isArray(bare)) return bare.map((item) => withoutProxies(item, depth + 1));
  return Object.fromEntries(Object.entries(bare).map(([key, part]) => [key, withoutProxies(part, depth + 1)]));
}

/** Those of one request. What the app keeps of them for later goes on reporting to a tracker that nobody asks. */
export class Containers {
  private readonly proxies = new WeakMap<object, object>();

  constructor(private readonly tracker: Tracker) {}

  watched(value: unknown, place: Place, keys: readonly string[] = []): unknown {
    if (!isPlain(value) || keys.length > MOST_DEPTH) return value;
    const proxy = this.proxies.get(value) ?? new Proxy(value, this.handlerFor(place, keys));
    this.proxies.set(value, proxy);
    targets.set(proxy, value);
    return proxy;
  }

  /** Has a request object, of whatever framework, hand out watched containers. */
  watchIn(holder: object, names: readonly string[] = [...PLACES.keys()]): void {
    for (const name of names) {
      const place = PLACES.get(name);
      const own = Object.getOwnPropertyDescriptor(holder, name);
      if (!place || own?.configurable === false || own?.get) continue;
      let stored = own && { value: own.value as unknown };
      const inherited = (): unknown => Reflect.get(Object.getPrototypeOf(holder), name, holder);
      Object.defineProperty(holder, name, {
        configurable: true,
        enumerable: own?.enumerable ?? false,
        get: () => this.watched(stored ? stored.value : inherited(), place),
        set: (value: unknown) => {
          stored = { value };
        },
      });
    }
  }

  private handlerFor(place: Place, keys: readonly string[]): ProxyHandler<Record<string, unknown>> {
    const note = (target: object, key: string | symbol): key is string => {
      if (typeof key !== 'string' || key in Object.prototype || NO_FIELD.test(key)) return false;
      if (Array.isArray(target) && !/^\d$/.test(key)) return false;
      const name = [...keys, key].map((part, index) => (index > 0 ? `[${part}]` : part)).join('');
      this.tracker.read(place, name, key in target);
      return true;
    };
    return {
      has: (target, key) => (note(target, key), key in target),
      getOwnPropertyDescriptor: (target, key) => (note(target, key), Reflect.getOwnPropertyDescriptor(target, key)),
      get: (target, key) => {
        const value: unknown = Reflect.get(target, key);
        // A proxy must give the very value of a frozen property.
        if (!note(target, key) || !Object.getOwnPropertyDescriptor(target, key)?.writable) return value;
        return this.watched(value, place, [...keys, key]);
      },
    };
  }
}
