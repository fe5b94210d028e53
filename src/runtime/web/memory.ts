/**
 * Snapshots of what the app keeps in memory. The roots are the variables that its files and their start-up functions have. From
 * there a snapshot takes plain objects, arrays, maps, sets and instances of the project's classes, and nothing of a library's.
 */
import { isObject, peek, textOf } from '../peek.ts';
import { isPlain, withoutProxy } from './containers.ts';
import { maskedDigest } from './masks.ts';

const { isMap, isModuleNamespaceObject, isProxy, isSet } = process.getBuiltinModule('node:util').types;

/** A constant cannot be written. */
export type Accessor = readonly [read: () => unknown, write?: (value: unknown) => void];

/** An object, or a variable by its accessor, with what it held: keys and values in turn. */
type Contents = Map<object, readonly unknown[]>;

interface Snapshot {
  readonly snapshot: number;
  readonly digest: string;
  readonly contents: Contents;
}

const MOST_ENTRIES = 100_000;
const MOST_VARIABLES = 20_000;
/** Beside the first. For an older one, the explorer replays instead. */
export const MOST_SNAPSHOTS = 400;

export class Memory {
  private readonly variables = new Set<Accessor>();
  private readonly snapshots = new Map<number, Snapshot>();
  private readonly ownClasses = new WeakMap<object, boolean>();
  private current: Snapshot | undefined;
  /** What a variable held when it came to be known, for the snapshots that are older. */
  private readonly firsts: Contents = new Map();
  private count = 0;

  add(variables: readonly Accessor[]): void {
    if (this.variables.size >= MOST_VARIABLES) return;
    for (const variable of variables) this.variables.add(variable);
    if (this.current)
      for (const entry of this.contentsFrom(variables))
        if (!this.current.contents.has(entry[0])) this.firsts.set(...entry);
  }

  /** The snapshot of the memory as it is: the last one, if nothing has changed. */
  take(): Omit<Snapshot, 'contents'> {
    if (!this.current || this.changesSince(this.current).length > 0) {
      const contents = this.contentsFrom(this.variables);
      this.current = { snapshot: this.count++, digest: this.digestOf(contents), contents };
    }
    return { snapshot: this.current.snapshot, digest: this.current.digest };
  }

  /** The last snapshot is forgotten at the next change, unless it is kept. */
  keep(): void {
    if (this.current) this.snapshots.set(this.current.snapshot, this.current);
    const [, oldest = 0] = this.snapshots.keys();
    if (this.snapshots.size > MOST_SNAPSHOTS + 1) this.snapshots.delete(oldest);
  }

  restore(number: number): void {
    const snapshot = this.snapshots.get(number);
    if (!snapshot) return;
    for (const [holder, entries] of this.changesSince(snapshot)) this.write(holder, entries);
    this.current = snapshot;
  }

  private changesSince({ contents }: Snapshot): [object, readonly unknown[]][] {
    const later = [...this.firsts].filter(([holder]) => !contents.has(holder));
    return [...contents, ...later].filter(([holder, entries]) => !areSame(entries, this.entriesOf(holder)));
  }

  private contentsFrom(roots: Iterable<object>): Contents {
    const contents: Contents = new Map();
    const holders = new Set(roots);
    let room = MOST_ENTRIES;
    for (const holder of holders) {
      const entries = this.entriesOf(holder);
      if (entries.length > room) continue;
      room -= entries.length;
      const earlier = this.current?.contents.get(holder);
      contents.set(holder, earlier && areSame(earlier, entries) ? earlier : entries);
      for (const entry of entries)
        if (isObject(entry) && this.isData(withoutProxy(entry))) holders.add(withoutProxy(entry));
    }
    return contents;
  }

  private isData(value: object): boolean {
    if (typeof value === 'function' || isProxy(value) || isModuleNamespaceObject(value)) return false;
    if (value === globalThis || value === process.env) return false;
    if (isPlain(value) || isMap(value) || isSet(value)) return true;
    const maker = peek(value, 'constructor');
    if (typeof maker !== 'function') return false;
    // Only the project's classes have probes.
    if (!this.ownClasses.has(maker)) this.ownClasses.set(maker, textOf(maker).includes('__nullius'));
    return this.ownClasses.get(maker) === true;
  }

  private entriesOf(holder: object): unknown[] {
    if (this.variables.has(holder as Accessor)) return valueOf(holder as Accessor);
    if (isMap(holder)) return [...Map.prototype.entries.call(holder)].flat();
    if (isSet(holder)) return [...Set.prototype.values.call(holder)];
    if (Array.isArray(holder)) return Array.from(holder);
    const entries: unknown[] = [];
    for (const key of Object.keys(holder)) {
      const found = Object.getOwnPropertyDescriptor(holder, key);
      if (found && 'value' in found) entries.push(key, found.value);
    }
    return entries;
  }

  private write(holder: object, entries: readonly unknown[]): void {
    if (this.variables.has(holder as Accessor)) {
      if (entries.length > 0) (holder as Accessor)[1]?.(entries[0]);
    } else if (isMap(holder)) {
      Map.prototype.clear.call(holder);
      for (const [key, value] of pairsIn(entries)) Map.prototype.set.call(holder, key, value);
    } else if (isSet(holder)) {
      Set.prototype.clear.call(holder);
      for (const item of entries) Set.prototype.add.call(holder, item);
    } else if (Array.isArray(holder)) {
      Reflect.set(holder, 'length', entries.length);
      entries.forEach((item, index) => Reflect.set(holder, index, item));
    } else {
      for (const [key] of pairsIn(this.entriesOf(holder))) Reflect.deleteProperty(holder, key as string);
      const open = { writable: true, enumerable: true, configurable: true };
      for (const [key, value] of pairsIn(entries)) Reflect.defineProperty(holder, key as string, { value, ...open });
    }
  }

  private digestOf(contents: Contents): string {
    const numbers = new Map(Array.from(contents.keys(), (holder, index) => [holder, index]));
    const show = (entry: unknown): string => {
      if (isObject(entry)) return `@${numbers.get(withoutProxy(entry)) ?? ''}`;
      return typeof entry === 'number' && String(entry).length > 9 ? '#' : String(entry).slice(0, 2000);
    };
    return maskedDigest(Array.from(contents.values(), (entries) => entries.map(show).join()).join('\n'));
  }
}

const areSame = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((entry, index) => Object.is(entry, b[index]));

const pairsIn = (entries: readonly unknown[]): [unknown, unknown][] =>
  Array.from({ length: entries.length / 2 }, (_, index) => [entries[2 * index], entries[2 * index + 1]]);

/** Nothing while the variable is in its dead zone. */
function valueOf([read]: Accessor): unknown[] {
  try {
    return [read()];
  } catch {
    return [];
  }
}
