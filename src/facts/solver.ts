/** Sets of abstract values, and their propagation along inclusion edges: Andersen's analysis, by differences. */
import { append } from '../ir/collections.ts';
import { at } from '../ir/collections.ts';
import { ANY, type Kinds } from '../ir/kinds.ts';
import { kindsOfNulls, type Nulls, nullsWithin } from './nulls.ts';
import type { Value } from './value.ts';

/** A set keeps this many string literals apart, which is enough to resolve the keys that helpers are given. */
const MOST_LITERALS = 16;
/** Below this size, a list is searched faster than a hash set is kept. */
const SMALL = 12;

export interface Limits {
  /** How many objects a set tells apart. One that is offered more says little, and would slow everything down. */
  readonly room: number;
  readonly edges: number;
}

/** The solver has made more edges than its limits allow. */
export class TooCostly extends Error {}

type Watcher = (value: Value) => void;

/** The values that a variable, cell or property may hold. It only grows. */
export class Node {
  nulls: Nulls = 0;
  readonly values: Value[] = [];
  /** The union of the kinds of `values`. */
  valueKinds: Kinds = 0;
  isForeign = false;
  members: Set<Value> | undefined;
  literals = 0;
  /** How many objects it has been offered. */
  objects = 0;
  weight = 1;
  /** How much has been passed on already. */
  sent = 0;
  isQueued = false;
  edges: { readonly to: Node; readonly kinds: Kinds }[] | undefined;
  watchers: Watcher[] | undefined;

  get kinds(): Kinds {
    return (this.valueKinds & ANY) | kindsOfNulls(this.nulls);
  }

  has(value: Value): boolean {
    return this.members ? this.members.has(value) : this.values.includes(value);
  }
}

/** A set that tells any number of objects apart, for keeping books rather than for a value of the program. */
export const ledger = (): Node => Object.assign(new Node(), { objects: -Infinity });

/** A set with a quarter of the room, since each of its objects multiplies the work for every key. */
export const narrowNode = (): Node => Object.assign(new Node(), { weight: 4 });

export class Solver {
  /** How often anything has entered a set. */
  changes = 0;
  /** Every set that has an edge, for walking the edges backward. */
  readonly sources: Node[] = [];
  private edges = 0;
  private queue: Node[] = [];
  private tasks: (() => void)[] = [];

  /** `standInFor` gives what takes the place of an object that a set has no room for. */
  constructor(
    private readonly anyString: Value,
    private readonly standInFor: (object: Value) => Value,
    private readonly limits: Limits,
  ) {}

  add(node: Node, value: Value): void {
    if (node.has(value)) return;
    if (value.text !== undefined && ++node.literals > MOST_LITERALS) return this.add(node, this.anyString);
    const kept =
      value.sort === 'object' && ++node.objects > Math.ceil(this.limits.room / node.weight)
        ? this.standInFor(value)
        : value;
    if (kept !== value) return this.add(node, kept);
    node.isForeign ||= value.sort === 'foreign';
    node.values.push(value);
    node.valueKinds |= value.kinds;
    if (node.members) node.members.add(value);
    else if (node.values.length > SMALL) node.members = new Set(node.values);
    this.enqueue(node);
  }

  addNulls(node: Node, nulls: Nulls): void {
    if ((nulls & ~node.nulls) === 0) return;
    node.nulls |= nulls;
    this.enqueue(node);
  }

  /** Whatever `from` holds of the given kinds, `to` holds too. */
  flow(from: Node, to: Node, kinds: Kinds = ANY): void {
    if (from === to) return;
    if (++this.edges > this.limits.edges) throw new TooCostly();
    if (!from.edges) this.sources.push(from);
    (from.edges ??= []).push({ to, kinds });
    this.send(from, to, kinds, 0, from.sent);
  }

  /** Calls `watcher` once for each value that the set holds, now or later, but never before `solve`. */
  watch(node: Node, watcher: Watcher): void {
    (node.watchers ??= []).push(watcher);
    const seen = node.sent;
    if (seen === 0) return;
    // Put off, so that chains of watchers do not nest on the stack.
    this.tasks.push(() => {
      for (let index = 0; index < seen; index++) watcher(at(node.values, index));
    });
  }

  /** The sets from which foreign values flow into any of these, and these themselves. */
  foreignSourcesOf(targets: ReadonlySet<Node>): Set<Node> {
    const sources = new Map<Node, Node[]>();
    for (const node of this.sources) {
      if (node.isForeign) for (const { to } of node.edges ?? []) append(sources, to, node);
    }
    const reached = new Set(targets);
    for (const node of reached) for (const source of sources.get(node) ?? []) reached.add(source);
    return reached;
  }

  solve(): void {
    while (this.queue.length > 0 || this.tasks.length > 0) {
      const { queue, tasks } = this;
      this.queue = [];
      this.tasks = [];
      for (const task of tasks) task();
      for (const node of queue) this.propagate(node);
    }
  }

  private enqueue(node: Node): void {
    this.changes++;
    if (node.isQueued) return;
    node.isQueued = true;
    this.queue.push(node);
  }

  private propagate(node: Node): void {
    const [from, to] = [node.sent, node.values.length];
    node.isQueued = false;
    node.sent = to;
    for (const edge of node.edges ?? []) this.send(node, edge.to, edge.kinds, from, to);
    if (from === to) return;
    // A watcher that is added meanwhile catches up by itself.
    for (const watcher of node.watchers?.slice() ?? []) {
      for (let index = from; index < to; index++) watcher(at(node.values, index));
    }
  }

  private send(source: Node, target: Node, kinds: Kinds, from: number, to: number): void {
    this.addNulls(target, source.nulls & nullsWithin(kinds));
    for (let index = from; index < to; index++) {
      const value = at(source.values, index);
      if (value.kinds & kinds) this.add(target, value);
    }
  }
}
