/** The entries of weak maps and sets. One matters only if its key can be reached in another way. */
import type { Node } from '../state/graph.ts';
import type { Inspector } from './inspector.ts';
import type { Table } from './table.ts';

interface Entry {
  readonly key?: unknown;
  readonly value: unknown;
}

export class WeakEntries {
  /** Those whose keys have not yet turned up. */
  private readonly waiting = new Map<Node, Set<Entry>>();

  constructor(
    private readonly inspector: Inspector,
    private readonly table: Table,
  ) {}

  note(collection: object, node: Node): void {
    const entries = this.inspector.internalsOf(collection).slots.get('[[Entries]]') as ArrayLike<Entry>;
    node.items = [];
    this.waiting.set(node, new Set(Array.from(entries)));
  }

  /** Gives whether any key has turned up since the last call. */
  addReached(): boolean {
    let hasGrown = false;
    for (const [{ is, items }, entries] of this.waiting)
      for (const entry of entries) {
        const parts = is === 'weakmap' ? [entry.key, entry.value] : [entry.value];
        if (this.table.idOf(parts[0]) === undefined) continue;
        items?.push(...parts.map(this.table.slotOf));
        entries.delete(entry);
        hasGrown = true;
      }
    return hasGrown;
  }
}
