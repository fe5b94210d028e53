/** What must be changed in a live value, for it to be as it was in the crash. */
import { mayBeMasked } from '../../../runtime/serialise/masks.ts';
import { contentsOf, kindOf } from '../../../runtime/state/contents.ts';
import { type Node, pairsOf, type Prop, type Slot } from '../../../runtime/state/graph.ts';
import { type Matching, NOT_LIVE } from './matching.ts';

const { isModuleNamespaceObject } = process.getBuiltinModule('node:util').types;

export type Patch = Pick<Node, 'props' | 'items' | 'adds' | 'privates' | 'gone' | 'isClosed'>;

export class Patcher {
  constructor(private readonly matching: Matching) {}

  /** Nothing, where it is so already. */
  patchOf(node: Node, live: unknown): Patch | undefined {
    if (!isDescribed(node) || isModuleNamespaceObject(live)) return undefined;
    const patch = node.is === 'scope' ? this.ofScope(node, live) : this.ofObject(node, live as object);
    // An empty list of items is a change, and any other empty list is none.
    const changes = Object.entries(patch).filter(([key, part]) =>
      Array.isArray(part) && key !== 'items' ? part.length > 0 : Boolean(part),
    );
    return changes.length > 0 ? Object.fromEntries(changes) : undefined;
  }

  /** What the sources give is better than asterisks. */
  private isSame(slot: Slot, value: unknown): boolean {
    if (typeof slot === 'string' && typeof value === 'string') return slot === value || mayBeMasked(slot, value);
    return Object.is(this.matching.valueOf(slot), value);
  }

  private ofScope({ props = [] }: Node, evaluate: unknown): Patch {
    const differs = ([name, slot]: Prop): boolean =>
      name !== 'module' && !this.isSame(slot, this.matching.read(evaluate, ['variable', String(name)]));
    return { props: props.filter(differs) };
  }

  private ofObject(node: Node, live: object): Patch {
    const { props = [], items } = contentsOf(live, kindOf(live));
    const kept = new Set(node.props?.map(([key]) => key));
    const isGone = ([key, , flags]: Prop<unknown>): boolean =>
      typeof key === 'string' && !kept.has(key) && !flags?.includes('f');
    return {
      props: this.changedProps(node, props),
      gone: props.filter(isGone).map(([key]) => String(key)),
      privates: node.privates?.filter(
        ([file, place, name, slot]) =>
          name !== '' && !this.isSame(slot, this.matching.read(live, ['private', file, place, name])),
      ),
      isClosed: node.isClosed && Object.isExtensible(live),
      ...this.changedItems(node, live, items),
    };
  }

  private changedProps({ is, props = [] }: Node, now: readonly Prop<unknown>[]): Prop[] {
    const own = new Map(now.map((prop) => [prop[0], prop]));
    return props.filter(([key, slot, flags, setter = []]) => {
      const found = own.get(this.matching.valueOf(key));
      if (!found) return !(is === 'error' && key === 'stack');
      return !this.isSame(slot, found[1]) || flags !== found[2] || !this.isSame(setter, found[3]);
    });
  }

  private changedItems({ is, items }: Node, live: object, now: readonly unknown[] | undefined): Patch {
    if (!items || is === 'function') return {};
    if (is === 'weakmap' || is === 'weakset') return added(this.missingEntries(is, items, live));
    const isSameAt = (index: number): boolean => this.isSame(items[index] ?? null, now?.[index]);
    const isValue = (index: number): boolean => is === 'map' && index % 2 === 1;
    const hasOnlyGrown =
      now && now.length <= items.length && now.every((_, index) => isValue(index) || isSameAt(index));
    if (!hasOnlyGrown) return { items };
    if (is !== 'map') return added(items.slice(now.length));
    const changed = pairsOf(items).filter((_, rank) => 2 * rank >= now.length || !isSameAt(2 * rank + 1));
    return added(changed.flat());
  }

  private missingEntries(kind: 'weakmap' | 'weakset', items: readonly Slot[], live: object): Slot[] {
    const lacks = ([slot = null, value = null]: readonly Slot[]): boolean => {
      const key = this.matching.valueOf(slot) as object;
      if ((key as unknown) === NOT_LIVE) return true;
      if (kind === 'weakset') return !WeakSet.prototype.has.call(live, key);
      return !WeakMap.prototype.has.call(live, key) || !this.isSame(value, WeakMap.prototype.get.call(live, key));
    };
    const entries = kind === 'weakmap' ? pairsOf(items) : items.map((key) => [key]);
    return entries.filter(lacks).flat();
  }
}

const added = (items: Slot[]): Patch => (items.length > 0 ? { items, adds: true } : {});

/** Of a dependency's class, only the name was saved. */
function isDescribed({ is, items, props }: Node): boolean {
  if (is === 'function') return items !== undefined;
  if (is === 'prototype') return props !== undefined;
  return !/^(?:unread|stand-in|proxy|symbol|remade|promisified)$/.test(is);
}
