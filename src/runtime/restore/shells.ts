/** The values of nodes that need no source, before they have their contents. */
import { builtinAt } from '../state/builtins.ts';
import type { Node } from '../state/graph.ts';
import { RECIPES } from '../state/remade.ts';

const { Buffer: Bytes } = process.getBuiltinModule('node:buffer');
const { promisify } = process.getBuiltinModule('node:util');

const BYTES = /^(?:(?:Big)?(?:Int|Uint|Float)\d+(?:Clamped)?Array|DataView|(?:Shared)?ArrayBuffer)$/;

type Maker = new (...args: unknown[]) => object;

export const bytesOf = ({ items }: Node): Buffer => Bytes.from(String(items?.[0] ?? ''), 'base64');

/** `made` are the values that it is made from. */
export function shellOf(node: Node, made: readonly unknown[]): unknown {
  const [first, second] = made;
  switch (node.is) {
    case 'array':
      return [];
    case 'arguments':
      return argumentsOf();
    case 'map':
      return new Map();
    case 'set':
      return new Set();
    case 'weakmap':
      return new WeakMap();
    case 'weakset':
      return new WeakSet();
    case 'weakref':
      return first === undefined ? { deref: () => undefined } : new WeakRef(first as object);
    case 'date':
      return new Date(0);
    case 'regexp':
      return regexpOf(String(first), String(second));
    case 'error':
      return new Error();
    case 'boxed':
      return Object(first);
    case 'remade':
      return remade(String(first), String(second));
    case 'bytes':
      return bufferOf(first, bytesOf(node).length);
    case 'view':
      return viewOf(first, second, Number(made[2]), Number(made[3]));
    case 'proxy':
      return first === null ? revoked() : new Proxy(first as object, second as object);
    case 'symbol':
      return second ? Symbol.for(String(first)) : Symbol(first as string | undefined);
    case 'builtin':
      return builtinAt(made.map(String)) ?? (made.at(-1) === '!' ? Symbol(String(made.at(-2))) : inertFunction());
    case 'bound':
      return boundOf(made);
    case 'promisified':
      return typeof first === 'function' ? promisify(first) : inertFunction();
    case 'stand-in':
    case 'unread':
      return first ? inertFunction() : inertObject(node);
    default:
      return {};
  }
}

/** The sources may no longer have its target. */
function boundOf([target, receiver, ...args]: readonly unknown[]): unknown {
  return typeof target === 'function' ? Function.prototype.bind.call(target, receiver, ...args) : inertFunction();
}

function argumentsOf(): IArguments {
  return arguments;
}

/** Asterisks for a secret may have spoilt it. */
function regexpOf(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, flags);
  } catch {
    return /(?!)/;
  }
}

function remade(type: string, text: string): object {
  try {
    return RECIPES.get(type)?.make(text) ?? {};
  } catch {
    // Asterisks have spoilt the text, or this Node does not know an option.
    return {};
  }
}

function typeOf(name: unknown): Maker {
  if (!BYTES.test(String(name))) throw new Error(`${JSON.stringify(name)} is no class of bytes`);
  return Reflect.get(globalThis, String(name)) as Maker;
}

function bufferOf(type: unknown, length: number): object {
  return String(type).endsWith('Buffer')
    ? new (typeOf(type))(length)
    : viewOf(type, new ArrayBuffer(length), 0, length);
}

function viewOf(name: unknown, buffer: unknown, offset: number, length: number): object {
  const Type = typeOf(name);
  const count = length / ((Reflect.get(Type, 'BYTES_PER_ELEMENT') as number | undefined) ?? 1);
  const isWhole = buffer instanceof ArrayBuffer || buffer instanceof SharedArrayBuffer;
  return isWhole ? new Type(buffer, offset, count) : new Type(new ArrayBuffer(length));
}

function revoked(): object {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

export const inertFunction = (): object => function () {};

/** Its methods do nothing. Those that callers go by have results that let them come to an end. */
function inertObject({ items = [] }: Node): object {
  const object = {};
  const results = new Map<unknown, unknown>([
    ['next', { done: true }],
    ['return', { done: true }],
    ['write', true],
    ['read', null],
    ['toString', ''],
  ]);
  for (const name of items) {
    const value = (): unknown => (results.has(name) ? results.get(name) : object);
    Object.defineProperty(object, String(name), { value, writable: true, configurable: true });
  }
  return object;
}
