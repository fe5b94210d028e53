/** The part of a crash's graph that one frame can use, as it was when that frame began. */
import { cached } from '../../ir/collections.ts';
import type { Crash, Frame } from '../../runtime/state/crash.ts';
import {
  type Contents,
  idOf,
  type Node,
  pairsOf,
  type Prop,
  type Slot,
  slotsOf,
  slotsOfProps,
} from '../../runtime/state/graph.ts';

export class Used {
  /** The globals that some function mentions. */
  readonly globals = new Set<Prop>();
  private readonly ids = new Set<number>();
  private readonly earlier = new Map<number, Node>();
  /** By scope: the variables that some function mentions. */
  private readonly variables = new Map<number, Set<Slot>>();
  private readonly tables = new Map<number, Map<Slot, Slot>>();

  constructor(
    private readonly crash: Pick<Crash, 'nodes' | 'globals'>,
    frame: Frame,
  ) {
    this.turnBack(frame);
    for (const slot of [frame.fn, frame.receiver, frame.newTarget ?? null, ...frame.args]) this.add(slot);
    // The code of a dependency mentions nothing here, and may yet look its objects up in a weak map.
    const [visited, weak] = [new Set<number>(), crash.nodes.flatMap((node, id) => (isWeak(node) ? [id] : []))];
    while (visited.size < this.ids.size) {
      for (const id of this.ids) if (!visited.has(id)) this.visit(id, visited);
      for (const id of weak) {
        const entries = this.entriesOf(this.whole(id));
        for (const slot of entries.length > 0 ? [[id] as const, ...entries] : []) this.add(slot);
      }
    }
  }

  has(id: number): boolean {
    return this.ids.has(id);
  }

  [Symbol.iterator](): Iterator<number> {
    return this.ids.values();
  }

  /** Without the variables and weak entries that are of no use. */
  nodeAt(id: number): Node {
    const node = this.whole(id);
    if (node.is === 'scope')
      return { ...node, props: node.props?.filter(([name]) => this.variables.get(id)?.has(name)) };
    return isWeak(node) ? { ...node, items: this.entriesOf(node) } : node;
  }

  private whole(id: number): Node {
    return this.earlier.get(id) ?? this.crash.nodes[id] ?? { is: 'unread' };
  }

  private turnBack({ earlier, variables }: Frame): void {
    for (const [id, contents] of earlier) this.earlier.set(id, withContents(this.whole(id), contents));
    for (const [id, name, slot] of variables) this.earlier.set(id, withVariable(this.whole(id), name, slot));
  }

  private add(slot: Slot | undefined): void {
    const id = idOf(slot);
    if (id !== undefined) this.ids.add(id);
  }

  private visit(id: number, visited: Set<number>): void {
    const node = this.whole(id);
    visited.add(id);
    if (node.is === 'function') for (const name of node.items ?? []) this.mention(idOf(node.made?.[2]), name);
    const slots = node.is === 'scope' ? (node.made ?? []) : slotsOf(isWeak(node) ? { ...node, items: [] } : node);
    for (const slot of slots) this.add(slot);
  }

  private mention(innermost: number | undefined, name: Slot): void {
    for (let id = innermost; id !== undefined; id = idOf(this.whole(id).made?.[2])) {
      const { props = [] } = this.whole(id);
      const table = cached(this.tables, id, () => new Map(props.map(([key, slot]) => [key, slot])));
      if (!table.has(name)) continue;
      cached(this.variables, id, () => new Set<Slot>()).add(name);
      return this.add(table.get(name));
    }
    for (const prop of this.crash.globals.filter(([key]) => key === name || /^global(?:This)?$/.test(String(name)))) {
      this.globals.add(prop);
      for (const slot of slotsOfProps([prop])) this.add(slot);
    }
  }

  private entriesOf({ is, items = [] }: Node): Slot[] {
    const entries = is === 'weakmap' ? pairsOf(items) : items.map((key) => [key]);
    return entries.filter(([key]) => this.ids.has(idOf(key) ?? -1)).flat();
  }
}

const isWeak = ({ is }: Node): boolean => is === 'weakmap' || is === 'weakset';

/** A copy has neither the stack of an error nor what is stored on bytes. */
function withContents(node: Node, { props = [], items }: Contents): Node {
  if (node.is === 'bytes' || node.is === 'view') return { ...node, items };
  const stack = node.is === 'error' ? (node.props ?? []).filter(([key]) => key === 'stack') : [];
  return { ...node, props: [...stack, ...props], items };
}

/** For a variable of a scope, or a private field. */
function withVariable(node: Node, name: string, slot: Slot): Node {
  const { is, props = [], privates = [] } = node;
  if (is === 'scope') return { ...node, props: [...props.filter(([key]) => key !== name), [name, slot]] };
  const index = privates.findLastIndex((field) => field[2] === name);
  const field = privates[index];
  return field ? { ...node, privates: privates.with(index, [field[0], field[1], name, slot]) } : node;
}
