/** Makes values of a graph. Each is first made empty and later filled, so that cycles need no order. */
import { isObject } from '../peek.ts';
import { extentOf, propOf } from '../state/contents.ts';
import { idOf, type Node, nodeAt, type Nodes, pairsOf, primitiveOf, type Prop, type Slot } from '../state/graph.ts';
import { Closures } from './closures.ts';
import type { Evaluator } from './hooks.ts';
import type { Modules } from './modules.ts';
import { Privates } from './privates.ts';
import { bytesOf, inertFunction, shellOf } from './shells.ts';
import { follow, type Step } from './steps.ts';

const { types } = process.getBuiltinModule('node:util');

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
    this.closures = new Closures(nodes, modules, this.valueOf);
  }

  /** It has its contents only after `finish`. */
  readonly valueOf = (slot: Slot): unknown => {
    const [id, node] = [idOf(slot), nodeAt(this.nodes, slot)];
    if (id === undefined || !node) return primitiveOf(slot);
    if (this.values.has(id)) return this.values.get(id);
    const value = this.make(node);
    // Making it may have come round to it.
    return this.values.has(id) ? this.values.get(id) : this.keep(id, node, value);
  };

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
    const accessors =
      flags.includes('a') &&
      [held, this.valueOf(setter)].map((part) => (typeof part === 'function' ? part : undefined));
    const descriptor = accessors
      ? { get: accessors[0], set: accessors[1] }
      : { value: held, writable: !flags.includes('r') };
    Reflect.defineProperty(object, name, { ...shared, ...descriptor } as PropertyDescriptor);
    for (const method of accessors || [held]) this.closures.settle(method, object);
  }

  private keep(id: number, node: Node, value: unknown): unknown {
    this.values.set(id, value);
    this.unfilled.push([node, value]);
    if (node.is === 'function' && isObject(value)) this.keepMethods(node, value);
    return value;
  }

  private make(node: Node): unknown {
    const { made = [] } = node;
    switch (node.is) {
      case 'exports':
        return this.modules.exports.get(Number(made[0]));
      case 'live':
        return follow(
          this.valueOf(made[0] ?? null),
          made.slice(1).map(this.valueOf) as unknown as Step<unknown>,
          this.privates,
        );
      case 'live-scope':
        return this.closures.liveScope(node);
      case 'scope':
        return this.closures.scope(node);
      case 'function':
        return this.withPrototype(node, this.closures.function(node) ?? [...this.missing.add(inertFunction())].at(-1));
      case 'prototype': {
        const type = this.valueOf(made[0] ?? null);
        return this.withPrototype(node, (isObject(type) && propOf(type, 'prototype')[1]) || {});
      }
      default:
        return this.makeData(node);
    }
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
    const handlers: ((result: unknown) => void)[] = [];
    const promise = new Promise((...both) => void handlers.push(...both));
    promise.catch(() => undefined);
    this.settlers.set(
      promise,
      (state, result) => state !== 'pending' && handlers[state === 'rejected' ? 1 : 0]?.(result),
    );
    return promise;
  }

  /** A class comes with its methods, which need not be made one by one. */
  private keepMethods(node: Node, type: object): void {
    const prototype = nodeAt(this.nodes, node.props?.find(([key]) => key === 'prototype')?.[1]);
    for (const [holder, props = []] of [
      [type, node.props],
      [propOf(type, 'prototype')[1], prototype?.props],
    ] as const)
      for (const [key, ...held] of isObject(holder) ? props : [])
        for (const index of typeof key === 'string' ? [0, 2] : []) {
          const [slot, method] = [held[index] ?? null, propOf(holder as object, key as string)[index + 1]];
          const id = idOf(slot) ?? -1;
          if (typeof method === 'function' && !this.values.has(id) && this.closures.isMemberOf(slot, node))
            this.keep(id, this.nodes[id] as Node, method);
        }
  }

  private fill(node: Node, object: object): void {
    if (node.is === 'scope' || node.is === 'live-scope') {
      for (const [name, value] of node.props ?? [])
        this.closures.assign(object as Evaluator, name, this.valueOf(value));
      return;
    }
    for (const key of node.gone ?? []) Reflect.deleteProperty(object, key);
    if (node.items && node.is !== 'stand-in' && node.is !== 'function') this.fillItems(node, object);
    for (const prop of node.props ?? []) this.define(object, prop);
    for (const field of node.privates ?? []) this.privates.write(object, field, this.valueOf(field[3]));
  }

  /** By the value, since a live node does not tell its kind. A subclass may have methods of its own. */
  private fillItems(node: Node, object: object): void {
    if (ArrayBuffer.isView(object) || types.isAnyArrayBuffer(object))
      return void bytesOf(node).copy(new Uint8Array(...extentOf(object)));
    const items = (node.items ?? []).map(this.valueOf);
    if (Array.isArray(object)) {
      Reflect.set(object, 'length', 0);
      items.forEach((value, index) =>
        Reflect.defineProperty(object, index, { value, writable: true, enumerable: true, configurable: true }),
      );
    }
    if (types.isMap(object)) Map.prototype.clear.call(object);
    if (types.isSet(object)) Set.prototype.clear.call(object);
    if (types.isMap(object)) for (const pair of pairsOf(items)) Map.prototype.set.apply(object, pair);
    if (types.isSet(object)) for (const item of items) Set.prototype.add.call(object, item);
    if (types.isWeakMap(object))
      for (const [key, value] of pairsOf(items)) if (key) WeakMap.prototype.set.call(object, key, value);
    if (types.isWeakSet(object)) for (const item of items) if (item) WeakSet.prototype.add.call(object, item);
    if (types.isDate(object)) Date.prototype.setTime.call(object, Number(items[0]));
    this.settlers.get(object)?.(node.made?.[0], items[0]);
  }
}
