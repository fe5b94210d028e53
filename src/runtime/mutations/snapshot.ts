/** The state of some objects, read without running any of the user's code, as a flat list that can be compared with a later one. */
import { isObject, peek, textOf } from '../peek.ts';
import { borrowed, eachOfMap, eachOfSet, extentOf, sizeOfMap, sizeOfSet, timeOf } from '../state/contents.ts';

const { types } = process.getBuiltinModule('node:util');
const { isAnyArrayBuffer, isArrayBufferView, isDate, isMap, isNativeError, isProxy, isSet } = types;
const { isGeneratorObject, isMapIterator, isModuleNamespaceObject, isPromise, isSetIterator, isWeakMap, isWeakSet } =
  types;
// A test may mock any of these later.
const { getOwnPropertyDescriptor, getPrototypeOf, hasOwn, is, isExtensible, keys, setPrototypeOf } = Object;
const { ownKeys } = Reflect;
const { isArray } = Array;
const { imul, min } = Math;
const [Bytes, Objects] = [Uint8Array, Set];

const [add, has] = [borrowed(Set.prototype, 'add'), borrowed<boolean>(Set.prototype, 'has')];

const MOST_CELLS = 12_000;
/** A cell costs as much as a look at this many bytes. */
const BYTES_PER_CELL = 64;

export class Snapshot {
  /** Without a prototype, whose setters a test could have replaced. */
  readonly cells: unknown[] = bare();
  /** How many of the cells describe the roots themselves. */
  readonly ownCells: number;
  /** Some of the state is too far away, or cannot be seen. */
  isPartial = false;
  cost = 0;
  private readonly seen = new Objects<object>();
  private readonly queue: object[] = bare();

  constructor(readonly roots: ArrayLike<unknown>) {
    for (let index = 0; index < roots.length; index++) this.note(roots[index]);
    const rootCount = this.queue.length;
    let next = 0;
    while (next < rootCount) this.describe(this.queue[next++] as object);
    this.ownCells = this.cells.length;
    while (next < this.queue.length && this.cost < MOST_CELLS) this.describe(this.queue[next++] as object);
    this.isPartial ||= next < this.queue.length;
  }

  includes(object: object): boolean {
    return has(this.seen, object);
  }

  /** The first cell in which a later snapshot differs; -1 for none. */
  differenceFrom({ cells }: Snapshot): number {
    const length = min(cells.length, this.cells.length);
    for (let index = 0; index < length; index++) if (!is(cells[index], this.cells[index])) return index;
    return cells.length === this.cells.length ? -1 : length;
  }

  private note(value: unknown): void {
    this.cells[this.cells.length] = value;
    this.cost++;
    if (!isObject(value) || has(this.seen, value)) return;
    add(this.seen, value);
    this.queue[this.queue.length] = value;
  }

  private describe(object: object): void {
    if (isProxy(object) || hidesState(object)) this.isPartial = true;
    if (isProxy(object) || isShared(object)) return;
    if (isArrayBufferView(object) || isAnyArrayBuffer(object)) return this.describeBytes(object);
    this.note(isExtensible(object));
    this.cells[this.cells.length] = getPrototypeOf(object);
    if (isDate(object)) this.note(timeOf(object));
    else if (isMap(object)) this.describeEntries(object, sizeOfMap(object), eachOfMap);
    else if (isSet(object)) this.describeEntries(object, sizeOfSet(object), eachOfSet);
    this.describeProperties(object);
  }

  private describeProperties(object: object): void {
    if (isArray(object) && !this.hasRoomFor(object.length)) return;
    // A function's `prototype` belongs to its instances.
    const names = typeof object === 'function' ? keys(object) : ownKeys(object);
    if (!this.hasRoomFor(names.length)) return;
    for (let index = 0; index < names.length; index++) {
      const name = names[index] as PropertyKey;
      // Even its descriptor calls `Error.prepareStackTrace`.
      if (name === 'stack' && isNativeError(object)) continue;
      const found = getOwnPropertyDescriptor(object, name) as { value?: unknown; get?: unknown };
      this.cells[this.cells.length] = name;
      if (hasOwn(found, 'value')) this.note(found.value);
      else this.cells[this.cells.length] = found.get;
    }
  }

  private describeEntries(collection: object, size: number, each: typeof eachOfMap): void {
    if (!this.hasRoomFor(size)) return;
    each(collection, (value: unknown, key: unknown) => {
      this.note(key);
      this.note(value);
    });
  }

  private describeBytes(object: object): void {
    // By index, since a test may have replaced the iterator of lists.
    const { 0: buffer, 1: offset, 2: length } = extentOf(object);
    const bytes = new Bytes(buffer, offset, length);
    if (!this.hasRoomFor(length / BYTES_PER_CELL)) return;
    let hash = 0;
    for (let index = 0; index < length; index++) hash = imul(hash ^ (bytes[index] as number), 16_777_619) + 1;
    this.note(hash);
    this.cost += length / BYTES_PER_CELL;
  }

  private hasRoomFor(count: number): boolean {
    this.note(count);
    this.isPartial ||= count > MOST_CELLS;
    return count <= MOST_CELLS;
  }
}

export const bare = <Item>(): Item[] => setPrototypeOf([], null) as Item[];

/** All of a program may be reached through these, and none is a parameter's state. */
const isShared = (object: object): boolean =>
  object === globalThis || object === process || isPromise(object) || isModuleNamespaceObject(object);

const hiding = new WeakMap<object, boolean>();
const [remember, recall] = [
  borrowed(WeakMap.prototype, 'set'),
  borrowed<boolean | undefined>(WeakMap.prototype, 'get'),
];
const exec = borrowed(RegExp.prototype, 'exec');

function hidesState(object: object): boolean {
  const prototype = getPrototypeOf(object) as object | null;
  if (prototype === null) return false;
  let hides = recall(hiding, prototype);
  if (hides === undefined) remember(hiding, prototype, (hides = isSealedOff(object) || hasPrivateFields(prototype)));
  return hides;
}

const isSealedOff = (object: object): boolean =>
  isWeakMap(object) ||
  isWeakSet(object) ||
  isGeneratorObject(object) ||
  isMapIterator(object) ||
  isSetIterator(object) ||
  peek(object, Symbol.toStringTag) === 'Array Iterator';

function hasPrivateFields(prototype: object | null): boolean {
  if (prototype === null || isProxy(prototype)) return prototype !== null;
  const maker = peek(prototype, 'constructor');
  const isHiding = typeof maker === 'function' && exec(/^class\b[^]*\.#[\w$]/, textOf(maker)) !== null;
  return isHiding || hasPrivateFields(getPrototypeOf(prototype) as object | null);
}
