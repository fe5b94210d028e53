/** Makes values of a graph. Each is first made empty and later filled, so that cycles need no order. */
import { isObject } from '../peek.ts';
import { propOf } from '../state/contents.ts';
import { idOf, type Node, nodeAt, type Nodes, primitiveOf, type Prop, type Slot } from '../state/graph.ts';
import { Closures } from './closures.ts';
import type { Evaluator } from './hooks.ts';
import { fillItems } from './items.ts';
import type { Modules } from './modules.ts';
import { Privates } from './privates.ts';
import { inertFunction, shellOf } from './shells.ts';
import { follow, type Step } from './steps.ts';

const isScope = (node: Node | undefined): boolean => node?.is === 'scope' || node?.is === 'live-scope';

export class Builder {
  readonly privates: Privates;
  /** The functions that the sources no longer have. */
  readonly missing = new Set<unknown>();
  private readonly closures: Closures;
  private readonly values = new Map<number, unknown>();
  private readonly unfilled: [Node, unknown][] = [];
  private readonly settlers = new Map<unknown, (state: unknown, result: unknown) => void>();

  constructor(
    private readonly nodes: Nodes,
    private readonly modules: Modules,
  ) {
    this.privates = new Privates(modules);
    this.closures = new Closures(nodes, modules, this);
  }

  /** It has its contents only after `finish`. A scope is no value: with its evaluator, a crash file could run any text. */
  readonly valueOf = (slot: Slot): unknown => {
    const value = this.madeOf(slot);
    return isScope(nodeAt(this.nodes, slot)) ? undefined : value;
  };

  scopeOf(slot: Slot): Evaluator | undefined {
    return isScope(nodeAt(this.nodes, slot)) ? (this.madeOf(slot) as Evaluator | undefined) : undefined;
  }

  finish(): void {
    for (const [node, value] of this.unfilled) if (isObject(value)) this.fill(node, value);
    for (const [node, value] of this.unfilled) if (node.isClosed && isObject(value)) Object.preventExtensions(value);
    this.unfilled.length = 0;
  }

  isRestored(value: unknown): boolean {
    return isObject(value) && [...this.values.values()].includes(value);
  }

  define(object: object, [key, value, flags = '', setter = []]: Prop): void {
    const [name, held] = [this.valueOf(key) as PropertyKey, this.valueOf(value)];
    const shared = { enumerable: !flags.includes('h'), configurable: !flags.includes('f') };
    const [get, set] = [held, this.valueOf(setter)].map((part) => (typeof part === 'function' ? part : undefined));
    const own = flags.includes('a') ? { get, set } : { value: held, writable: !flags.includes('r') };
    Reflect.defineProperty(object, name, { ...shared, ...own } as PropertyDescriptor);
    for (const method of [get, set]) this.closures.settle(method, object);
  }

  private madeOf(slot: Slot): unknown {
    const [id, node] = [idOf(slot), nodeAt(this.nodes, slot)];
    if (id === undefined || !node) return primitiveOf(slot);
    if (this.values.has(id)) return this.values.get(id);
    const value = this.make(node);
    // Making it may have come round to it.
    return this.values.has(id) ? this.values.get(id) : this.keep(id, node, value);
  }

  private keep(id: number, node: Node, value: unknown): unknown {
    this.values.set(id, value);
    if (node.is !== 'builtin') this.unfilled.push([node, value]);
    if (node.is === 'function' && isObject(value)) this.keepMethods(node, value);
    return value;
  }

  private make(node: Node): unknown {
    const { made = [] } = node;
    switch (node.is) {
      case 'exports':
        return this.modules.exports.get(Number(made[0]));
      case 'live':
        return this.findLive(made);
      case 'live-scope':
        return this.closures.liveScope(node);
      case 'scope':
        return this.closures.scope(node);
      case 'function':
        return this.withPrototype(node, this.closures.function(node) ?? this.missingFunction());
      case 'prototype': {
        const type = this.valueOf(made[0] ?? null);
        return this.withPrototype(node, (isObject(type) && propOf(type, 'prototype')[1]) || {});
      }
      default:
        return this.makeData(node);
    }
  }

  private findLive([holder = null, ...slots]: readonly Slot[]): unknown {
    const step = slots.map(this.valueOf) as unknown as Step<unknown>;
    return follow(step[0] === 'variable' ? this.scopeOf(holder) : this.valueOf(holder), step, this.privates);
  }

  private missingFunction(): object {
    const fn = inertFunction();
    this.missing.add(fn);
    return fn;
  }

  private makeData(node: Node): unknown {
    const make = (): object =>
      node.is === 'promise' ? this.promise() : (shellOf(node, (node.made ?? []).map(this.valueOf)) as object);
    if (!node.privates || node.is === 'bound') return this.withPrototype(node, make());
    const prototype = this.valueOf(node.proto ?? null);
    return this.withPrototype(node, this.privates.stamped(node.privates, isObject(prototype) ? prototype : null, make));
  }

  private withPrototype({ proto }: Node, value: unknown): unknown {
    const prototype = proto === undefined ? undefined : this.valueOf(proto);
    if (isObject(value) && (prototype === null || isObject(prototype))) Reflect.setPrototypeOf(value, prototype);
    return value;
  }

  private promise(): object {
    let settle: (state: unknown, result: unknown) => void = () => undefined;
    const promise = new Promise((resolve, reject) => {
      settle = (state, result) => {
        if (state === 'fulfilled') resolve(result);
        if (state === 'rejected') reject(result);
      };
    });
    promise.catch(() => undefined);
    this.settlers.set(promise, settle);
    return promise;
  }

  /** A class comes with its methods, which need not be made one by one. */
  private keepMethods(node: Node, type: object): void {
    const prototype = nodeAt(this.nodes, node.props?.find(([key]) => key === 'prototype')?.[1]);
    this.keepMembers(node, type, node.props);
    this.keepMembers(node, propOf(type, 'prototype')[1], prototype?.props);
  }

  private keepMembers(type: Node, holder: unknown, props: readonly Prop[] = []): void {
    const keep = (slot: Slot, method: unknown): void => {
      const id = idOf(slot) ?? -1;
      if (typeof method === 'function' && !this.values.has(id) && this.closures.isMemberOf(slot, type))
        this.keep(id, this.nodes[id] as Node, method);
    };
    for (const [key, value, , setter = null] of props) {
      if (typeof key !== 'string' || !isObject(holder)) continue;
      const made = propOf(holder, key);
      keep(value, made[1]);
      keep(setter, made[3]);
    }
  }

  private fill(node: Node, object: object): void {
    if (isScope(node)) {
      for (const [name, value] of node.props ?? [])
        this.closures.assign(object as Evaluator, name, this.valueOf(value));
      return;
    }
    for (const key of node.gone ?? []) Reflect.deleteProperty(object, key);
    if (node.items && node.is !== 'stand-in' && node.is !== 'function') {
      const items = node.items.map(this.valueOf);
      fillItems(object, items, node.adds === true);
      this.settlers.get(object)?.(node.made?.[0], items[0]);
    }
    for (const prop of node.props ?? []) this.define(object, prop);
    for (const field of node.privates ?? []) this.privates.write(object, field, this.valueOf(field[3]));
  }
}
