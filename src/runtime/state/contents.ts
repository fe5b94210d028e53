/** What an object is and what it holds right now, read without running any of the user's code. */
import type { Contents, Kind, Prop } from './graph.ts';

const { types } = process.getBuiltinModule('node:util');
const { Buffer: Bytes } = process.getBuiltinModule('node:buffer');
// The program may replace any of these later.
const { getOwnPropertyDescriptor, getPrototypeOf, hasOwn } = Object;
const { apply, ownKeys } = Reflect;
const { isArray } = Array;
const { isAnyArrayBuffer, isDataView } = types;
const Octets = Uint8Array;

type Borrowed<Result> = (self: unknown, ...args: unknown[]) => Result;

/** A method or a getter of a built-in, as it is now. */
export function borrowed<Result>(holder: object, key: PropertyKey): Borrowed<Result> {
  const found = getOwnPropertyDescriptor(holder, key) as { get?: () => Result; value: () => Result };
  return (self, ...args) => apply(found.get ?? found.value, self, args) as Result;
}

interface ExtentReaders {
  readonly bufferOf: Borrowed<ArrayBuffer>;
  readonly offsetOf: Borrowed<number>;
  readonly lengthOf: Borrowed<number>;
}

const extentReadersOf = (holder: object): ExtentReaders => ({
  bufferOf: borrowed(holder, 'buffer'),
  offsetOf: borrowed(holder, 'byteOffset'),
  lengthOf: borrowed(holder, 'byteLength'),
});

export const [eachOfMap, eachOfSet] = [borrowed(Map.prototype, 'forEach'), borrowed(Set.prototype, 'forEach')];
export const [sizeOfMap, sizeOfSet] = [
  borrowed<number>(Map.prototype, 'size'),
  borrowed<number>(Set.prototype, 'size'),
];
export const timeOf = borrowed<number>(Date.prototype, 'getTime');
const TYPED_ARRAY = getPrototypeOf(Uint8Array.prototype) as object;
const typeOfArray = borrowed<string | undefined>(TYPED_ARRAY, Symbol.toStringTag);
const [OF_ARRAY, OF_VIEW] = [extentReadersOf(TYPED_ARRAY), extentReadersOf(DataView.prototype)];

const sourceOfRegExp = borrowed<string>(RegExp.prototype, 'source');
const FLAGS = Object.entries({
  d: 'hasIndices',
  g: 'global',
  i: 'ignoreCase',
  m: 'multiline',
  s: 'dotAll',
  u: 'unicode',
  v: 'unicodeSets',
  y: 'sticky',
}).map(([letter, name]) => ({ letter, isSet: borrowed<boolean>(RegExp.prototype, name) }));

const TESTS: readonly (readonly [Kind, (value: unknown) => boolean])[] = [
  ['map', types.isMap],
  ['set', types.isSet],
  ['error', types.isNativeError],
  ['date', types.isDate],
  ['regexp', types.isRegExp],
  ['promise', types.isPromise],
  ['bytes', types.isArrayBufferView],
  ['bytes', types.isAnyArrayBuffer],
  ['weakmap', types.isWeakMap],
  ['weakset', types.isWeakSet],
  ['boxed', types.isBoxedPrimitive],
  ['arguments', types.isArgumentsObject],
];

/** As far as the engine tells by a test. */
export function kindOf(object: object): Kind {
  if (types.isProxy(object)) return 'proxy';
  if (typeof object === 'function') return 'function';
  if (isArray(object)) return 'array';
  for (let index = 0; index < TESTS.length; index++) if (TESTS[index]?.[1](object)) return TESTS[index]?.[0] as Kind;
  return 'object';
}

/** The buffer that bytes lie in, where they start, and how many they are. */
export function extentOf(object: object): [ArrayBuffer, number, number] {
  if (isAnyArrayBuffer(object)) return [object as ArrayBuffer, 0, OF_ARRAY.lengthOf(new Octets(object))];
  const { bufferOf, offsetOf, lengthOf } = isDataView(object) ? OF_VIEW : OF_ARRAY;
  return [bufferOf(object), offsetOf(object), lengthOf(object)];
}

export function typeOfBytes(object: object): string {
  if (types.isSharedArrayBuffer(object)) return 'SharedArrayBuffer';
  return typeOfArray(object) ?? (types.isDataView(object) ? 'DataView' : 'ArrayBuffer');
}

/** The getter `flags` would ask the object for each, and a subclass may answer. */
export function regexpPartsOf(regexp: object): [source: string, flags: string] {
  return [sourceOfRegExp(regexp), FLAGS.map(({ letter, isSet }) => (isSet(regexp) ? letter : '')).join('')];
}

/** About how much work its contents are, where that is known at once. */
export function sizeOf(object: object, kind: Kind): number {
  if (kind === 'array') return (object as unknown[]).length;
  if (kind === 'bytes') return extentOf(object)[2] / 16;
  return kind === 'map' ? sizeOfMap(object) : kind === 'set' ? sizeOfSet(object) : 0;
}

/** Not for a proxy. */
export function contentsOf(object: object, kind: Kind): Contents<unknown> {
  // To list their keys would list each byte.
  if (kind === 'bytes') return { items: [Bytes.from(...extentOf(object)).toString('base64')] };
  const props: Prop<unknown>[] = [];
  const keys = ownKeys(object);
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index] as PropertyKey;
    if (!isImplied(object, kind, key)) props[props.length] = propOf(object, key);
  }
  return kind === 'array' ? asList(props, (object as unknown[]).length) : { props, items: itemsOf(object, kind) };
}

/** Making the object gives it these. Even the descriptor of a stack may call `Error.prepareStackTrace`. */
function isImplied(object: object, kind: Kind, key: PropertyKey): boolean {
  if (kind === 'function') return key === 'arguments' || key === 'caller' || key === 'length' || key === 'name';
  if (kind === 'arguments') return key === 'callee';
  if (kind === 'boxed') return types.isStringObject(object) && /^(?:\d+|length)$/.test(String(key));
  return kind === 'error' && key === 'stack';
}

export function propOf(object: object, key: PropertyKey): Prop<unknown> {
  const found = (getOwnPropertyDescriptor(object, key) ?? {}) as Record<keyof PropertyDescriptor, unknown>;
  const flags = (found.enumerable ? '' : 'h') + (found.configurable ? '' : 'f');
  if (!hasOwn(found, 'value')) return [key, found.get, `${flags}a`, found.set];
  return flags === '' && found.writable ? [key, found.value] : [key, found.value, flags + (found.writable ? '' : 'r')];
}

/** The keys of a list are its indices, then `length`, then the others. */
function asList(props: Prop<unknown>[], length: number): Contents<unknown> {
  const isPlain = props[length]?.[0] === 'length' && props.every((prop, index) => index >= length || prop.length === 2);
  if (!isPlain) return { props };
  const isFixed = props[length]?.[2]?.includes('r');
  return { props: props.slice(isFixed ? length : length + 1), items: props.slice(0, length).map((prop) => prop[1]) };
}

function itemsOf(object: object, kind: Kind): unknown[] | undefined {
  if (kind === 'date') return [timeOf(object)];
  if (kind !== 'map' && kind !== 'set') return undefined;
  const items: unknown[] = [];
  (kind === 'map' ? eachOfMap : eachOfSet)(object, (value: unknown, key: unknown) => {
    if (kind === 'map') items[items.length] = key;
    items[items.length] = value;
  });
  return items;
}
