/** Turns a value into data, without running any of the user's code. The value may come from another realm. */
import { HIDDEN, isObject, peek, textOf } from '../peek.ts';
import { isPublicName, numberOf } from './members.ts';
import { type Entry, HIDDEN_VALUE, primitive, type Primitive, type Value } from './value.ts';

const { types } = process.getBuiltinModule('node:util');
const { getPrototypeOf, keys } = Object;
// A test may put a fake in its place later.
const getTime = Function.prototype.call.bind(Reflect.get(Date.prototype, 'getTime')) as (date: unknown) => number;

export interface Encoding {
  /** How many values it looks at, in all. */
  readonly room: number;
  /** Asked first about each object and function. `copy` encodes it as usual. */
  readonly known: (object: object, copy: () => Value) => Value | undefined;
  /** Whether an error's message was written by a programmer. */
  readonly isMeant?: (error: object) => boolean;
  /** Whether a text is to stay hidden. */
  readonly isPrivate?: (text: string) => boolean;
}

const DEEPEST = 8;
const MOST_ITEMS = 64;
const LONGEST_TEXT = 4000;

export const encode = (value: unknown, encoding: Encoding): Value => new Encoder(encoding).encode(value);

/** A constructor of the project that has no name goes by `#` and its number. */
export function classNameOf(object: object): string {
  const type = peek(object, 'constructor');
  const [name, number] = [peek(type, 'name'), numberOf(type)];
  return typeof name === 'string' && name !== '' ? name : number === undefined ? '' : `#${number}`;
}

export function isPlain(object: object): boolean {
  const prototype: unknown = getPrototypeOf(object);
  return prototype === null || (getPrototypeOf(prototype) === null && classNameOf(object) === 'Object');
}

class Encoder {
  private room: number;
  private readonly open: object[] = [];

  constructor(private readonly encoding: Encoding) {
    this.room = encoding.room;
  }

  encode(value: unknown): Value {
    if (value === HIDDEN || --this.room < 0) return HIDDEN_VALUE;
    if (typeof value === 'symbol') return { is: 'symbol', description: value.description ?? '' };
    if (typeof value === 'string' && (value.length > LONGEST_TEXT || this.encoding.isPrivate?.(value)))
      return HIDDEN_VALUE;
    if (!isObject(value)) return primitive(value as Primitive);
    return this.encoding.known(value, () => this.copy(value)) ?? this.copy(value);
  }

  private copy(object: object): Value {
    if (typeof object === 'function') return functionOf(object);
    if (types.isProxy(object) || this.open.includes(object) || this.open.length >= DEEPEST) return HIDDEN_VALUE;
    this.open.push(object);
    try {
      return this.builtIn(object) ?? this.withFields(object);
    } catch {
      // A detached buffer, or the namespace of a module that has not yet run.
      return HIDDEN_VALUE;
    } finally {
      this.open.pop();
    }
  }

  private builtIn(object: object): Value | undefined {
    const name = classNameOf(object);
    if (types.isNativeError(object)) return this.errorOf(object);
    if (Array.isArray(object) && name === 'Array') return this.listOf(object);
    if (types.isDate(object) && name.endsWith('Date')) return { is: 'date', time: getTime(object) };
    if (types.isRegExp(object) && name === 'RegExp')
      return { is: 'regexp', source: object.source, flags: object.flags };
    if (object instanceof URL)
      return this.encoding.isPrivate?.(object.href) ? HIDDEN_VALUE : { is: 'url', href: object.href };
    if (types.isArrayBuffer(object)) return bytesOf(new Uint8Array(object), 'ArrayBuffer');
    if (types.isTypedArray(object) && Object.hasOwn(globalThis, name)) return bytesOf(object, name);
    if (types.isSet(object) && name === 'Set') return { is: 'set', items: this.all(object) };
    if (!types.isMap(object) || name !== 'Map') return undefined;
    const values = this.all(object.values());
    return { is: 'map', pairs: this.all(object.keys()).map((key, index) => [key, values[index] ?? HIDDEN_VALUE]) };
  }

  private all(items: Iterable<unknown>): Value[] {
    const values: Value[] = [];
    for (const item of items) {
      if (values.length === MOST_ITEMS) return [...values, HIDDEN_VALUE];
      values.push(this.encode(item));
    }
    return values;
  }

  private listOf(list: readonly unknown[]): Value {
    const { length } = list;
    const items = Array.from({ length: Math.min(length, MOST_ITEMS) }, (_, index) => this.encode(peek(list, index)));
    // Holes, or further properties, would make a literal unequal to it.
    return length > MOST_ITEMS || keys(list).length !== length ? { is: 'long', length, items } : { is: 'array', items };
  }

  private withFields(object: object): Value {
    const names = keys(object);
    const entriesOf = (chosen: readonly string[]): Entry[] =>
      chosen.slice(0, MOST_ITEMS).map((key) => [key, this.encode(peek(object, key))]);
    if (isPlain(object) && names.length <= MOST_ITEMS && Object.getOwnPropertySymbols(object).length === 0)
      return { is: 'object', entries: entriesOf(names), isBare: getPrototypeOf(object) === null };
    return { is: 'instance', name: classNameOf(object), entries: entriesOf(names.filter(isPublicName)) };
  }

  private errorOf(error: object): Value {
    const [name, message, code] = ['name', 'message', 'code'].map((key) => peek(error, key));
    return {
      is: 'error',
      name: typeof name === 'string' ? name : 'Error',
      ...(typeof message === 'string' && (this.encoding.isMeant?.(error) ?? true) && { message }),
      ...(typeof code === 'string' && { code }),
    };
  }
}

function bytesOf(items: ArrayLike<number | bigint>, type: string): Value {
  return items.length > LONGEST_TEXT / 8 ? HIDDEN_VALUE : { is: 'bytes', type, items: Array.from(items) };
}

function functionOf(fn: object): Value {
  const number = numberOf(fn);
  if (number !== undefined) return { is: 'function', number };
  const [text, name] = [textOf(fn), peek(fn, 'name')];
  if (!text.endsWith('{ [native code] }')) return { is: 'function', ...(text.length <= LONGEST_TEXT && { text }) };
  return typeof name === 'string' && Object.hasOwn(globalThis, name) ? { is: 'global', name } : { is: 'function' };
}
