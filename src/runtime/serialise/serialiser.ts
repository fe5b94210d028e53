/** Turns the values of a running program into a graph. `state/graph.ts` has the vocabulary. */
import { isObject, peek, textOf } from '../peek.ts';
import { kindOf, regexpPartsOf, sizeOf } from '../state/contents.ts';
import type { Contents, Kind, Node, Slot } from '../state/graph.ts';
import type { Place } from '../state/outline.ts';
import { RECIPES } from '../state/remade.ts';
import { classNameOf } from '../values/encode.ts';
import { Buffers } from './bytes.ts';
import { capturedBy, Closures, scriptIdOf } from './closures.ts';
import { Functions } from './functions.ts';
import type { Inspector } from './inspector.ts';
import { classesOf, classOfPrototype, Platform } from './platform.ts';
import { PrivateFields } from './privates.ts';
import { savedContentsOf } from './saved-contents.ts';
import type { Host, Scripts } from './scripts.ts';
import { standInFor } from './stand-ins.ts';
import { type Room, Table } from './table.ts';
import { WeakEntries } from './weak.ts';

const { promisify, types } = process.getBuiltinModule('node:util');
const { getPrototypeOf, isExtensible } = Object;
const LONGEST_LABEL = 100;
/** By kind: the prototype that goes without saying. */
const USUAL = new Map<string, unknown>(
  [Object, Array, Map, Set, Date, RegExp, Promise].map(({ name, prototype }) => [name.toLowerCase(), prototype]),
);

export class Serialiser {
  readonly table: Table;
  readonly functions: Functions;
  readonly closures: Closures;
  private readonly platform: Platform;
  private readonly buffers: Buffers;
  private readonly privates: PrivateFields;
  private readonly weak: WeakEntries;
  private readonly met = new Set<object>();

  constructor(
    private readonly inspector: Inspector,
    private readonly scripts: Scripts,
    private readonly host: Host,
    private readonly room: Room,
  ) {
    this.platform = new Platform(inspector, scripts, host);
    this.table = new Table(room, (value) => this.unread(value));
    this.functions = new Functions(this.table, scripts, (fn) => this.isGenerated(fn));
    this.closures = new Closures(inspector, scripts);
    this.buffers = new Buffers(this.table);
    this.privates = new PrivateFields(inspector, scripts, this.closures, this.table);
    this.weak = new WeakEntries(inspector, this.table);
  }

  /** Describes all that has been given a slot. */
  finish(): void {
    const deadline = process.uptime() + this.room.seconds;
    do this.table.fill((value) => this.attempt(value), deadline);
    while (this.weak.addReached());
    this.buffers.finish();
    this.functions.finish();
  }

  isBuiltIn(value: unknown): boolean {
    return this.platform.pathOf(value) !== undefined;
  }

  /** Whether a test can be told what it held at some time. */
  isPlain(id: number): boolean {
    return /^(?:object|arguments|array|map|set|date|regexp|error|bytes|view)$/.test(this.table.nodes[id]?.is ?? '');
  }

  /** As by `new Function`: it has a text, but no file. */
  private isGenerated(fn: object): boolean {
    return !textOf(fn).endsWith('{ [native code] }') && !this.isBuiltIn(fn) && !this.closures.of(fn);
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
    if (kind === 'proxy') return { is: kind, made: this.internalSlotsOf(object, '[[Target]]', '[[Handler]]') };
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
        return { is, made: regexpPartsOf(object).map(this.table.slotOf) };
      case 'boxed':
        return { is, made: this.internalSlotsOf(object, '[[PrimitiveValue]]') };
      case 'bytes':
        return this.buffers.nodeOf(object);
      case 'promise': {
        const [state = '', result = []] = this.internalSlotsOf(object, '[[PromiseState]]', '[[PromiseResult]]');
        return { is, made: [state], items: [result] };
      }
      default:
        return { is };
    }
  }

  private withContents(object: object, kind: Kind, node: Node, place?: Place): Node {
    const contents = savedContentsOf(object, kind, place);
    const isCode = kind === 'function' || node.is === 'prototype';
    if (isCode) this.closures.noteHolder(object, contents.props?.flat() ?? []);
    const slotsOf = (): Contents => this.table.slotsOf(contents);
    Object.assign(node, isCode ? this.table.afar(slotsOf) : slotsOf(), this.protoOf(object, kind));
    if (!isExtensible(object)) node.isClosed = true;
    if (kind === 'weakmap' || kind === 'weakset') this.weak.note(object, node);
    const privates = node.is === 'prototype' ? [] : this.privates.of(object);
    if (privates.length > 0) node.privates = privates;
    return node;
  }

  private protoOf(object: object, kind: Kind): Pick<Node, 'proto'> {
    let prototype = getPrototypeOf(object) as object | null;
    while (prototype && !types.isProxy(prototype) && this.platform.isHidden(prototype))
      prototype = getPrototypeOf(prototype) as object | null;
    const isUsual =
      kind === 'function'
        ? typeof prototype !== 'function' || prototype === Function.prototype
        : prototype === USUAL.get(kind);
    return isUsual && prototype ? {} : { proto: this.table.slotOf(prototype) };
  }

  private describeSourceless(fn: object): Node {
    const internals = this.inspector.internalsOf(fn);
    const { slots } = internals;
    if (slots.has('[[TargetFunction]]')) {
      const args = Array.from(slots.get('[[BoundArgs]]') as unknown[]);
      const made = [slots.get('[[TargetFunction]]'), slots.get('[[BoundThis]]'), ...args].map(this.table.slotOf);
      return this.withContents(fn, 'function', { is: 'bound', made });
    }
    const isOfNode = this.scripts.isOfNode(scriptIdOf(internals) ?? '');
    const original = isOfNode && peek(fn, promisify.custom) === fn ? capturedBy(internals, 'original') : undefined;
    if (typeof original === 'function') return { is: 'promisified', made: [this.table.slotOf(original)] };
    return { is: 'stand-in', made: [true], label: isOfNode ? 'a function of Node' : 'a function without a source' };
  }

  private describeFunction(fn: object): Node {
    const closure = this.closures.of(fn);
    if (!closure) return this.describeSourceless(fn);
    const made = this.functions.madeOf(closure);
    if (this.functions.ofDependencies.has(fn)) return { is: 'function', made };
    return this.withContents(fn, 'function', this.functions.nodeOf(closure), closure.place);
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
    const text = RECIPES.get(name)?.read(object);
    const isOfSubclass = !this.platform.isTheirs(getPrototypeOf(object) as object);
    if (text !== undefined) return { is: 'remade', made: [name, this.table.slotOf(text)], ...(isOfSubclass && proto) };
    if (name === 'WeakRef') return { is: 'weakref', made: this.internalSlotsOf(object, '[[WeakRefTarget]]') };
    const contents = this.table.slotsOf(standInFor(object, (prototype) => this.platform.isTheirs(prototype)));
    return { is: 'stand-in', made: [false], label: labelOf(object) ?? name, ...proto, ...contents };
  }

  private internalSlotsOf(object: object, ...names: string[]): Slot[] {
    const { slots } = this.inspector.internalsOf(object);
    return names.map((name) => this.table.slotOf(slots.get(name)));
  }
}

function labelOf(object: object): string | undefined {
  const name = typeof object === 'function' ? peek(object, 'name') : classNameOf(object);
  return typeof name === 'string' && !/^(?:Object|Array|)$/.test(name) ? name.slice(0, LONGEST_LABEL) : undefined;
}
