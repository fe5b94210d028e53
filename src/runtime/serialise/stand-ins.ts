/** What is saved of a socket, a timer or another handle, for an inert object to take its place. */
import { holderOf, isObject } from '../peek.ts';
import { contentsOf, propOf } from '../state/contents.ts';
import type { Contents, Prop } from '../state/graph.ts';

const { EventEmitter } = process.getBuiltinModule('node:events');
const { isProxy } = process.getBuiltinModule('node:util').types;

/** Their methods need no handle. */
const HARMLESS = new Set<unknown>([Object.prototype, EventEmitter.prototype, null]);
/** Getters of Node that programs go by, and that only read. */
const TELLING = /^(?:destroyed|closed|readable|writable|readyState|(?:remote|local)(?:Address|Port))$/;
/** Through these, Node's objects lead to all other connections and modules. */
const LEADS_AWAY = /^_|^(?:server|parser|parent|children|paths)$/;

/** The items are the names of the platform's methods. What the program has stored on the object stays. */
export function standInFor(object: object, isTheirs: (prototype: object) => boolean): Contents<unknown> {
  const own = contentsOf(object, 'object').props ?? [];
  const props = own.filter(([key, value]) => typeof key === 'string' && !(isObject(value) && LEADS_AWAY.test(key)));
  const items: string[] = [];
  for (
    let holder = Object.getPrototypeOf(object) as object;
    !HARMLESS.has(holder) && !isProxy(holder);
    holder = Object.getPrototypeOf(holder) as object
  )
    for (const name of isTheirs(holder) ? Object.getOwnPropertyNames(holder) : []) {
      const [, value, flags] = propOf(holder, name);
      if (name === 'constructor' || holderOf(object, name) !== holder) continue;
      if (flags?.includes('a')) props.push(told(object, name));
      else if (typeof value === 'function') items.push(name);
    }
  return { props, items };
}

function told(object: object, name: string): Prop<unknown> {
  try {
    return [name, TELLING.test(name) ? Reflect.get(object, name) : undefined, 'h'];
  } catch {
    return [name, undefined, 'h'];
  }
}
