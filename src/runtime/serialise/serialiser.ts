/** Turns the values of a running program into a graph. `state/graph.ts` has the vocabulary. */
import { isObject, peek, textOf } from '../peek.ts';
import { borrowed, contentsOf, extentOf, kindOf, sizeOf, typeOfBytes } from '../state/contents.ts';
import { stackOf } from '../state/failure.ts';
import { type Kind, type Node, type Private, type Slot } from '../state/graph.ts';
import { classNameOf } from '../values/encode.ts';
import { Closures, scriptIdOf } from './closures.ts';
import { Functions } from './functions.ts';
import type { Inspector } from './inspector.ts';
import { classOfPrototype, Platform } from './platform.ts';
import type { Host, Scripts } from './scripts.ts';
import { standInFor } from './stand-ins.ts';
import { type Room, Table } from './table.ts';

const { types } = process.getBuiltinModule('node:util');
const { getPrototypeOf, isExtensible } = Object;
const regexpParts = ['source', 'flags'].map((key) => borrowed<string>(RegExp.prototype, key));
const URL_TEXT: Readonly<Record<string, (value: unknown) => string>> = {
  URL: borrowed(URL.prototype, 'href'),
  URLSearchParams: borrowed(URLSearchParams.prototype, 'toString'),
};
/** Their prototype is left out. */
const USUAL = new Set<unknown>(
  [Object, Array, Map, Set, Date, RegExp, Promise].map(({ prototype }): unknown => prototype),
);

export class Serialiser {
  readonly table: Table;
  readonly functions: Functions;
  readonly closures: Closures;
  private readonly platform: Platform;

  private readonly met = new Set<object>();
  /** Weak collections, with the entries whose keys have not yet turned up. */
  private readonly weak = new Map<Node, Set<{ key?: unknown; value: unknown }>>();

  constructor(
    private readonly inspector: Inspector,
    private readonly scripts: Scripts,
    private readonly host: Host,
    private readonly room: Room,
  ) {
    this.platform = new Platform(inspector, scripts, host);
    this.table = new Table(room, (value) => this.unread(value));
    this.functions = new Functions(this.table, scripts);
    this.closures = new Closures(inspector, scripts);
  }

  /** Describes all that has been given a slot. */
  finish(): void {
    const deadline = process.uptime() + this.room.seconds;
    do this.table.fill((value) => this.attempt(value), deadline);
    while (this.addWeakEntries());
    this.functions.finish();
  }

  isBuiltIn(value: unknown): boolean {
    return this.platform.pathOf(value) !== undefined;
  }

  /** Whether a test can be told what it held at some time. */
  isPlain(id: number): boolean {
    return /^(?:object|arguments|array|map|set|date|regexp|error|bytes)$/.test(this.table.nodes[id]?.is ?? '');
  }

  private unread(value: unknown): Node {
    const path = this.platform.pathOf(value);
    if (path) return { is: 'builtin', made: path };
    const [file = '', ...key] = this.platform.exportOf(value) ?? [];
    const script = this.scripts.at(file);
    const exported = script && ([this.scripts.numberOf(script), ...key] as const);
    if (typeof value === 'symbol')
      return { is: 'symbol', made: [value.description ?? [], Symbol.keyFor(value) !== undefined], exported };
    return { is: 'unread', made: [typeof value === 'function'], label: labelOf(value as object), exported };
  }

  private attempt(value: unknown): Node | undefined {
    if (!isObject(value) || this.platform.pathOf(value) || this.isOfDependency(value)) return undefined;
    try {
      return this.describe(value, kindOf(value));
    } catch {
      // A detached buffer, or the namespace of a module that has not yet run.
      return { is: 'stand-in', made: [typeof value === 'function'] };
    }
  }

  /** A test gets it anew, by loading its module. */
  private isOfDependency(value: object): boolean {
    const [path] = this.platform.exportOf(value) ?? [];
    return path !== undefined && !this.host.isKept(path);
  }

  private describe(object: object, kind: Kind): Node | undefined {
    if (kind === 'proxy') return this.fromSlots(object, kind, ['[[Target]]', '[[Handler]]']);
    if (kind === 'function') return this.describeFunction(object);
    const type = kind === 'object' ? classOfPrototype(object) : undefined;
    if (type) return this.describePrototype(object, type);
    if (this.functions.ofDependencies.has(object) && kind === 'object') return undefined;
    if (!this.table.hasRoomFor(sizeOf(object, kind))) return undefined;
    if (kind === 'object' && !this.platform.isTransparent(object)) return this.describeOpaque(object);
    for (const above of classesOf(object)) this.meet(above);
    return this.withContents(object, kind, this.shellOf(object, kind));
  }

  /** The module of a class may keep a part of its objects under symbols, or in weak maps, of its own. */
  private meet(type: object): void {
    if (this.met.has(type) || this.isBuiltIn(type)) return;
    this.met.add(type);
    const closure = this.closures.of(type);
    if (closure) this.functions.madeOf(closure);
  }

  private shellOf(object: object, is: Kind): Node {
    switch (is) {
      case 'regexp':
        return { is, made: regexpParts.map((read) => read(object)) };
      case 'boxed':
        return this.fromSlots(object, is, ['[[PrimitiveValue]]']);
      case 'bytes':
        return this.shellOfBytes(object);
      case 'promise': {
        const [state = '', result = []] =
          this.fromSlots(object, is, ['[[PromiseState]]', '[[PromiseResult]]']).made ?? [];
        return { is, made: [state], items: [result] };
      }
      default:
        return { is };
    }
  }

  /** A small buffer lies in a pool beside others, which are no business of ours. */
  private shellOfBytes(object: object): Node {
    const [type, [buffer, offset, length]] = [typeOfBytes(object), extentOf(object)];
    const isShared = buffer !== object && (extentOf(buffer)[2] === length || this.table.idOf(buffer) !== undefined);
    return isShared
      ? { is: 'view', made: [type, this.table.slotOf(buffer), offset, length] }
      : { is: 'bytes', made: [type] };
  }

  private withContents(object: object, kind: Kind, node: Node): Node {
    const contents = node.is === 'view' || kind === 'promise' ? {} : contentsOf(object, kind);
    if (kind === 'error') contents.props?.push(['stack', stackOf(object), 'h']);
    if (kind === 'function')
      contents.props = contents.props?.filter(([key, value]) => key !== 'prototype' || !isPristine(value));
    const isCode = kind === 'function' || node.is === 'prototype';
    if (isCode) this.closures.noteHolder(object, contents.props?.flat() ?? []);
    const slotsOf = (): Partial<Node> => this.table.slotsOf(contents);
    Object.assign(node, isCode ? this.table.afar(slotsOf) : slotsOf(), this.protoOf(object, kind));
    if (!isExtensible(object)) node.isClosed = true;
    if (kind === 'weakmap' || kind === 'weakset') this.noteWeak(object, node);
    const privates = node.is === 'prototype' ? [] : this.privatesOf(object);
    return privates.length > 0 ? Object.assign(node, { privates }) : node;
  }

  private protoOf(object: object, kind: Kind): Pick<Node, 'proto'> {
    let prototype = getPrototypeOf(object) as object | null;
    while (prototype && !types.isProxy(prototype) && this.platform.isHidden(prototype))
      prototype = getPrototypeOf(prototype) as object | null;
    const isUsual =
      kind === 'function'
        ? typeof prototype !== 'function' || prototype === Function.prototype
        : USUAL.has(prototype) && classNameOf(object).toLowerCase() === kind;
    return isUsual && prototype ? {} : { proto: this.table.slotOf(prototype) };
  }

  private describeSourceless(fn: object): Node {
    const internals = this.inspector.internalsOf(fn);
    const [target, self, args] = ['[[TargetFunction]]', '[[BoundThis]]', '[[BoundArgs]]'].map((name) =>
      internals.slots.get(name),
    );
    if (target)
      return this.withContents(fn, 'function', {
        is: 'bound',
        made: [target, self, ...Array.from(args as unknown[])].map(this.table.slotOf),
      });
    const isOfNode = this.scripts.isOfNode(scriptIdOf(internals) ?? '');
    return { is: 'stand-in', made: [true], label: isOfNode ? 'a function of Node' : 'a function without a source' };
  }

  private describeFunction(fn: object): Node {
    const closure = this.closures.of(fn);
    if (!closure) return this.describeSourceless(fn);
    const made = this.functions.madeOf(closure);
    if (this.functions.ofDependencies.has(fn)) return { is: 'function', made };
    return this.withContents(fn, 'function', this.functions.nodeOf(closure));
  }

  private describePrototype(prototype: object, type: object): Node {
    const node: Node = { is: 'prototype', made: [this.table.slotOf(type)] };
    const closure = this.isOfDependency(type) || this.platform.pathOf(type) ? undefined : this.closures.of(type);
    if (closure) this.functions.madeOf(closure);
    return closure && !this.functions.ofDependencies.has(type) ? this.withContents(prototype, 'object', node) : node;
  }

  private describeOpaque(object: object): Node {
    const name = this.platform.classAbove(object);
    const proto = this.protoOf(object, 'object');
    if (Object.hasOwn(URL_TEXT, name))
      return { is: 'url', made: [name, this.table.slotOf(URL_TEXT[name]?.(object))], ...proto };
    if (name === 'WeakRef') return this.fromSlots(object, 'weakref', ['[[WeakRefTarget]]']);
    const contents = this.table.slotsOf(standInFor(object, (prototype) => this.platform.isTheirs(prototype)));
    return { is: 'stand-in', made: [false], label: labelOf(object) ?? name, ...proto, ...contents };
  }

  private fromSlots(object: object, is: Kind, names: readonly string[]): Node {
    const { slots } = this.inspector.internalsOf(object);
    return { is, made: names.map((name) => this.table.slotOf(slots.get(name))) };
  }

  private privatesOf(object: object): Private[] {
    const isStatic = typeof object === 'function';
    const closures = (isStatic ? [object] : classesOf(object))
      .filter((type) => /^class\b[^]*#/.test(textOf(type)))
      .flatMap((type) => this.closures.of(type) ?? [])
      .filter(({ place }) => place.privates.some((member) => member.isStatic === isStatic));
    if (closures.length === 0) return [];
    const { privates, slots } = this.inspector.internalsOf(object);
    const left = [...privates];
    return closures.flatMap(({ script, place }) => {
      const at = [this.scripts.numberOf(script), place.path] as const;
      const names = place.privates.filter((member) => member.isField && member.isStatic === isStatic);
      const fields = names.flatMap(({ name }): Private[] => {
        const index = left.findIndex(([known]) => known === name);
        return index < 0 ? [] : [[...at, name, this.table.slotOf(left.splice(index, 1)[0]?.[1])]];
      });
      const isBuilt = !isStatic && (names.length === 0 || slots.has('[[PrivateMethods]]'));
      return fields.length === 0 && isBuilt ? [[...at, '', null] as const] : fields;
    });
  }

  private noteWeak(collection: object, node: Node): void {
    const entries = this.inspector.internalsOf(collection).slots.get('[[Entries]]') as ArrayLike<{ value: unknown }>;
    node.items = [];
    this.weak.set(node, new Set(Array.from(entries)));
  }

  /** An entry matters only if its key can be reached. Gives whether there were more such. */
  private addWeakEntries(): boolean {
    let isGrown = false;
    for (const [{ is, items }, entries] of this.weak)
      for (const entry of entries) {
        const parts = is === 'weakmap' ? [entry.key, entry.value] : [entry.value];
        if (this.table.idOf(parts[0]) === undefined) continue;
        items?.push(...parts.map((part): Slot => this.table.slotOf(part)));
        isGrown = entries.delete(entry);
      }
    return isGrown;
  }
}

function labelOf(object: object): string | undefined {
  const name = typeof object === 'function' ? peek(object, 'name') : classNameOf(object);
  return typeof name === 'string' && name !== 'Object' && name !== 'Array' && name !== ''
    ? name.slice(0, 100)
    : undefined;
}

/** The base first. */
function classesOf(object: object): object[] {
  const prototype = getPrototypeOf(object) as object | null;
  if (prototype === null || types.isProxy(prototype)) return [];
  const type = classOfPrototype(prototype);
  return type ? [...classesOf(prototype), type] : classesOf(prototype);
}

/** As every function has it. */
function isPristine(prototype: unknown): boolean {
  if (!isObject(prototype) || types.isProxy(prototype)) return false;
  const keys = Reflect.ownKeys(prototype);
  return keys.length === 1 && keys[0] === 'constructor' && getPrototypeOf(prototype) === Object.prototype;
}
