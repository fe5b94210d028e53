/** What must be changed in a live value, for it to be as it was in the crash. */
import { isRedacted } from '../../../runtime/serialise/secrets.ts';
import { contentsOf, kindOf } from '../../../runtime/state/contents.ts';
import { type Node, pairsOf, type Prop, type Slot } from '../../../runtime/state/graph.ts';
import { type Matching, NOT_LIVE } from './matching.ts';

const { isModuleNamespaceObject } = process.getBuiltinModule('node:util').types;

export type Patch = Pick<Node, 'props' | 'items' | 'privates' | 'gone'>;

/** Nothing, where it is so already. */
export function patchOf(node: Node, live: unknown, matching: Matching): Patch | undefined {
  // What the sources give is better than asterisks.
  const isSame = (slot: Slot, value: unknown): boolean =>
    Object.is(matching.valueOf(slot), value) ||
    (typeof slot === 'string' && isRedacted(slot) && typeof value === 'string');
  if (node.is === 'scope') {
    const props = node.props?.filter(
      ([name, slot]) => name !== 'module' && !isSame(slot, matching.read(live, ['variable', String(name)])),
    );
    return props?.length ? { props } : undefined;
  }
  if (!isDescribed(node) || isModuleNamespaceObject(live)) return undefined;
  const now = contentsOf(live as object, kindOf(live as object));
  const own = new Map(now.props?.map((prop) => [prop[0], prop]));
  const differs = ([key, slot, , setter = []]: Prop): boolean => {
    const found = own.get(matching.valueOf(key));
    return found ? !isSame(slot, found[1]) || !isSame(setter, found[3]) : !(node.is === 'error' && key === 'stack');
  };
  const kept = new Set(node.props?.map(([key]) => key));
  const patch = {
    props: node.props?.filter(differs),
    privates: node.privates?.filter(
      ([file, place, name, slot]) => name && !isSame(slot, matching.read(live, ['private', file, place, name])),
    ),
    gone: now.props?.flatMap(([key, , flags]) =>
      typeof key === 'string' && !kept.has(key) && !flags?.includes('f') ? [key] : [],
    ),
  };
  const items = node.is === 'function' ? undefined : itemsOf(node, live, now.items ?? [], isSame, matching);
  const parts = Object.entries(patch).filter(([, list]) => list?.length);
  return parts.length > 0 || items ? { ...Object.fromEntries(parts), ...(items && { items }) } : undefined;
}

/** Of a dependency's class, only the name was saved. */
function isDescribed({ is, items, props }: Node): boolean {
  if (is === 'function' || is === 'prototype') return (is === 'function' ? items : props) !== undefined;
  return !/^(?:unread|stand-in|proxy|symbol|view)$/.test(is);
}

function itemsOf(
  { is, items }: Node,
  live: unknown,
  now: readonly unknown[],
  isSame: (slot: Slot, value: unknown) => boolean,
  matching: Matching,
): Slot[] | undefined {
  if (is !== 'weakmap' && is !== 'weakset')
    return items && (items.length !== now.length || !items.every((slot, index) => isSame(slot, now[index])))
      ? items
      : undefined;
  const collection = live as WeakMap<object, unknown>;
  const lacks = ([key = null, slot]: readonly Slot[]): boolean => {
    const value = matching.valueOf(key) as object;
    return (
      (value as unknown) === NOT_LIVE ||
      !collection.has(value) ||
      (slot !== undefined && !isSame(slot, collection.get(value)))
    );
  };
  const missing = (is === 'weakmap' ? pairsOf(items) : (items ?? []).map((key) => [key])).filter(lacks);
  return missing.length > 0 ? missing.flat() : undefined;
}
