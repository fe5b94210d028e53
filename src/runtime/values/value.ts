/** A value as plain data: one that a run showed, or one that a test is to make. */
export type Value =
  | { readonly is: 'primitive'; readonly value: Primitive }
  | { readonly is: 'symbol'; readonly description: string }
  | { readonly is: 'array' | 'set'; readonly items: readonly Value[] }
  /** A bare one has no prototype. */
  | { readonly is: 'object'; readonly entries: readonly Entry[]; readonly isBare?: boolean }
  | { readonly is: 'map'; readonly pairs: readonly (readonly [Value, Value])[] }
  | { readonly is: 'date'; readonly time: number }
  | { readonly is: 'regexp'; readonly source: string; readonly flags: string }
  | { readonly is: 'url'; readonly href: string }
  /** `type` is `Buffer`, `ArrayBuffer`, or the name of a typed array. */
  | { readonly is: 'bytes'; readonly type: string; readonly items: readonly (number | bigint)[] }
  /** The message is left out where the engine wrote it, since it changes with Node's version. */
  | { readonly is: 'error'; readonly name: string; readonly message?: string; readonly code?: string }
  | { readonly is: 'promise'; readonly of: Value }
  /** A function such as `Number`. */
  | { readonly is: 'global'; readonly name: string }
  | Seen
  | Made;

export type Primitive = undefined | null | boolean | number | string | bigint;
export type Entry = readonly [string, Value];

/** What only a run shows. A test cannot write it down. */
type Seen =
  /** The project's functions have a number, and the others their text. */
  | { readonly is: 'function'; readonly number?: number; readonly text?: string }
  /** An object of a class, with its public fields. */
  | { readonly is: 'instance'; readonly name: string; readonly entries: readonly Entry[] }
  /** An object that an earlier call gave. If it is only data, there is a copy. */
  | { readonly is: 'recorded'; readonly id: number; readonly copy?: Value }
  /** A list of which only the start was looked at. */
  | { readonly is: 'long'; readonly length: number; readonly items: readonly Value[] }
  /** A proxy, a getter, a cycle, or too much. */
  | { readonly is: 'hidden' };

/** What only a test has. */
type Made =
  /** What an earlier step gave, or a part of that. */
  | { readonly is: 'result'; readonly step: number; readonly path: readonly string[] }
  | { readonly is: 'export'; readonly entry: number; readonly path: readonly string[] }
  /** An object with nothing but a prototype. */
  | { readonly is: 'heir'; readonly of: Value }
  | Callback;

export interface Callback {
  readonly is: 'callback';
  readonly form: 'arrow' | 'function' | 'function*';
  readonly isAsync: boolean;
  /** As source text, like the lines of the body. */
  readonly params: readonly string[];
  readonly body: readonly string[];
  readonly returns?: Value;
}

export type ValueOf<Is extends Value['is']> = Value & { readonly is: Is };

export const primitive = (value: Primitive): Value => ({ is: 'primitive', value });
export const HIDDEN_VALUE: Value = { is: 'hidden' };

export function partsOf(value: Value): readonly Value[] {
  switch (value.is) {
    case 'array':
    case 'set':
    case 'long':
      return value.items;
    case 'object':
    case 'instance':
      return value.entries.map(([, part]) => part);
    case 'map':
      return value.pairs.flat();
    case 'promise':
    case 'heir':
      return [value.of];
    case 'callback':
      return value.returns ? [value.returns] : [];
    default:
      return [];
  }
}

/** The parts are in the order of `partsOf`. */
export function mapParts(value: Value, change: (part: Value, index: number) => Value): Value {
  switch (value.is) {
    case 'array':
    case 'set':
    case 'long':
      return { ...value, items: value.items.map(change) };
    case 'object':
    case 'instance':
      return { ...value, entries: value.entries.map(([key, part], index) => [key, change(part, index)]) };
    case 'map':
      return { ...value, pairs: value.pairs.map(([a, b], index) => [change(a, 2 * index), change(b, 2 * index + 1)]) };
    case 'promise':
    case 'heir':
      return { ...value, of: change(value.of, 0) };
    case 'callback':
      return value.returns ? { ...value, returns: change(value.returns, 0) } : value;
    default:
      return value;
  }
}

/** The value, and all that lies in it. */
export const valuesIn = (value: Value): Value[] => [value, ...partsOf(value).flatMap(valuesIn)];

const NO_DATA = new Set<Value['is']>(['function', 'instance', 'recorded', 'long', 'hidden', 'callback', 'symbol']);

/** Whether writing it down makes an equal value. */
export const isData = (value: Value): boolean => !NO_DATA.has(value.is) && partsOf(value).every(isData);
