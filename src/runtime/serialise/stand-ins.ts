/** What is saved of a socket, a timer or another handle, for an inert object to take its place. */
import { holderOf, isObject } from '../peek.ts';
import { contentsOf, propOf } from '../state/contents.ts';
import type { Contents, Prop } from '../state/graph.ts';

const { EventEmitter } = process.getBuiltinModule('node:events');
const { isProxy } = process.getBuiltinModule('node:util').types;

/** Their methods need no handle. */
const HARMLESS = new Set<unknown>([Object.prototype, EventEmitter.prototype, null]);
/** Getters of Node that programs go by, and that only read. */
const TELLING =
  /^(?:name|message|code|signal|destroyed|closed|readable|writable|readyState|(?:remote|local)(?:Address|Port))$/;
/** Through these, Node's objects lead to all other connections and modules. */
const LEADS_AWAY = /^_|^(?:server|parser|parent|children|paths)$/;
/** A response writes into these on its socket. */
const STREAM_STATE = /^_(?:read|writ)ableState$/;

/** The items are the names of the platform's methods. What the program has stored on the object stays. */
export function standInFor(object: object, isTheirs: (prototype: object) => boolean): Contents<unknown> {
  const own = contentsOf(object, 'object').props ?? [];
  const props = own.flatMap(keptOf);
  const items: string[] = [];
  for (const holder of prototypesOf(object))
    for (const name of isTheirs(holder) ? Object.getOwnPropertyNames(holder) : []) {
      const [, value, flags] = propOf(holder, name);
      if (name === 'constructor' || holderOf(object, name) !== holder) continue;
      if (flags?.includes('a')) props.push(told(object, name));
      else if (typeof value === 'function') items.push(name);
    }
  return { props, items };
}

function keptOf(prop: Prop<unknown>): Prop<unknown>[] {
  const [key, value] = prop;
  if (typeof key !== 'string') return [];
  if (!isObject(value) || !LEADS_AWAY.test(key)) return [prop];
  return STREAM_STATE.test(key) && !isProxy(value) ? [[key, primitivesOf(value)]] : [];
}

function primitivesOf(object: object): object {
  const props = Object.keys(object).map((key) => propOf(object, key));
  return Object.fromEntries(props.filter(([, value]) => !isObject(value)).map(([key, value]) => [key, value]));
}

function prototypesOf(object: object): object[] {
  const prototype = Object.getPrototypeOf(object) as object;
  return HARMLESS.has(prototype) || isProxy(prototype) ? [] : [prototype, ...prototypesOf(prototype)];
}

function told(object: object, name: string): Prop<unknown> {
  try {
    return [name, TELLING.test(name) ? Reflect.get(object, name) : undefined, 'h'];
  } catch {
    return [name, undefined, 'h'];
  }
}
