/** The propagation of sets along inclusion edges: Andersen's analysis, by differences. */
import { extended, NONE } from '../ir/collections.ts';
import { ANY, type Kinds } from '../ir/kinds.ts';
import type { Node, Watcher } from './node.ts';
import { type Nulls, nullsWithin } from './nulls.ts';
import type { Value } from './value.ts';

/** A set keeps this many string literals apart, which is enough to resolve the keys that helpers are given. */
const MOST_LITERALS = 16;

/** The numbers of an edge: its kinds, the next edge of its source's ring, and the one before it into its target. */
const [KINDS, NEXT_OUT, EARLIER_IN, WIDTH] = [0, 1, 2, 3];

export interface Limits {
  /** How many objects a set tells apart. One that is offered more says little, and would slow everything down. */
  readonly room: number;
  readonly edges: number;
  /** Of `Solver.growth`. */
  readonly growth: number;
}

/** The solver has done more than its limits allow. */
export class TooCostly extends Error {}

export class Solver {
  /** How often anything has entered a set. */
  changes = 0;
  /** Rises with each value that enters a set, each edge and each watcher, but not with nulls. */
  growth = 0;
  private flows = 0;
  /** By edge. */
  private readonly sources: Node[] = [];
  private readonly targets: Node[] = [];
  private numbers = new Int32Array(1024 * WIDTH);
  private readonly watched: Node[] = [];
  private queue: Node[] = [];
  /** The watchers that came late, each with its set and the number of values that it has missed. */
  private late: (Watcher | Node | number)[] = [];

  /** `standInFor` gives what takes the place of an object that a set has no room for. */
  constructor(
    private readonly anyString: Value,
    private readonly standInFor: (object: Value) => Value,
    private readonly limits: Limits,
  ) {}

  add(node: Node, value: Value): void {
    if (node.has(value)) return;
    if (value.text !== undefined && ++node.literals > MOST_LITERALS) return this.add(node, this.anyString);
    if (value.sort === 'object') {
      if (node.load >= this.limits.room) return this.add(node, this.standInFor(value));
      node.load += node.weight;
    }
    if (value.isBinary && node.weight > 0 && node.values.filter(({ isBinary }) => isBinary).length >= this.limits.room)
      return this.add(node, this.standInFor(value));
    node.insert(value);
    this.growth++;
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
    if (++this.flows > this.limits.edges || this.growth > this.limits.growth) throw new TooCostly();
    this.growth++;
    if (from.state !== 'final') this.link(from, to, kinds);
    this.send(from, to, kinds, 0, from.sent);
  }

  /** Calls `watcher` once for each value that the set holds, now or later, but never before `solve`. */
  watch(node: Node, watcher: Watcher): void {
    this.growth++;
    if (node.state !== 'final') {
      if (node.watchers.length === 0) this.watched.push(node);
      node.watchers = extended(node.watchers, watcher);
    }
    // Put off, so that chains of watchers do not nest on the stack.
    if (node.sent > 0) this.late.push(watcher, node, node.sent);
  }

  /** The sets from which foreign values flow into any of these, and these themselves. */
  foreignSourcesOf(targets: Iterable<Node>): Set<Node> {
    const reached = new Set(targets);
    for (const { lastIn } of reached) {
      for (let edge = lastIn; edge >= 0; edge = this.numberOf(edge, EARLIER_IN)) {
        const source = this.sources[edge] as Node;
        if (source.isForeign) reached.add(source);
      }
    }
    return reached;
  }

  solve(): void {
    while (this.queue.length > 0 || this.late.length > 0) {
      const { queue, late } = this;
      this.queue = [];
      this.late = [];
      for (let index = 0; index < late.length; index += 3)
        tell(late[index] as Watcher, late[index + 1] as Node, 0, late[index + 2] as number);
      for (const node of queue) this.propagate(node);
    }
  }

  /** Lets go of the watchers, and of all that their closures hold. The sets stay as they are, and `solve` must not run again. */
  retire(): void {
    for (const node of this.watched.splice(0)) node.watchers = NONE;
  }

  /** The edges out of a set are a ring, so that the latest leads to the first. */
  private link(from: Node, to: Node, kinds: Kinds): void {
    const edge = this.targets.length;
    if (edge * WIDTH === this.numbers.length) {
      const wider = new Int32Array(2 * this.numbers.length);
      wider.set(this.numbers);
      this.numbers = wider;
    }
    const { numbers } = this;
    this.sources.push(from);
    this.targets.push(to);
    numbers[edge * WIDTH + KINDS] = kinds;
    numbers[edge * WIDTH + NEXT_OUT] = from.lastOut < 0 ? edge : this.numberOf(from.lastOut, NEXT_OUT);
    numbers[edge * WIDTH + EARLIER_IN] = to.lastIn;
    if (from.lastOut >= 0) numbers[from.lastOut * WIDTH + NEXT_OUT] = edge;
    from.lastOut = to.lastIn = edge;
  }

  private numberOf(edge: number, column: number): number {
    return this.numbers[edge * WIDTH + column] as number;
  }

  private enqueue(node: Node): void {
    this.changes++;
    if (node.state === 'queued') return;
    if (node.state === 'final') throw new Error('internal error: a final set has changed');
    node.state = 'queued';
    this.queue.push(node);
  }

  private propagate(node: Node): void {
    const from = node.sent;
    const to = (node.sent = node.values.length);
    node.state = 'resting';
    for (let edge = node.lastOut, isDone = edge < 0; !isDone; isDone = edge === node.lastOut) {
      edge = this.numberOf(edge, NEXT_OUT);
      this.send(node, this.targets[edge] as Node, this.numberOf(edge, KINDS), from, to);
    }
    if (from === to) return;
    // A watcher that is added meanwhile catches up by itself.
    const { watchers } = node;
    for (let index = 0, { length } = watchers; index < length; index++)
      tell(watchers[index] as Watcher, node, from, to);
  }

  private send(source: Node, target: Node, kinds: Kinds, from: number, to: number): void {
    if (source.nulls !== 0) this.addNulls(target, source.nulls & nullsWithin(kinds));
    for (let index = from; index < to; index++) {
      const value = source.values[index] as Value;
      if (value.kinds & kinds) this.add(target, value);
    }
  }
}

function tell(watcher: Watcher, node: Node, from: number, to: number): void {
  for (let index = from; index < to; index++) watcher(node.values[index] as Value);
}
