/** How work is shared out among shards, and among workers. It depends on nothing but the weights. */

/** One of `count` parts of an item. `index` starts at 0. */
export interface Piece<Item> {
  readonly item: Item;
  readonly index: number;
  readonly count: number;
}

export interface Load {
  readonly weight: number;
  /** Into how many pieces it can be cut. */
  readonly most: number;
}

/** An item stays whole unless it is much more than one hand's share, or there are too few to go round. */
export function cut<Item>(items: readonly Item[], hands: number, loadOf: (item: Item) => Load): Piece<Item>[] {
  const loads = items.map((item) => ({ item, ...loadOf(item), count: 1 }));
  const share = loads.reduce((sum, { weight }) => sum + weight, 0) / hands;
  for (const load of loads) load.count = Math.max(1, Math.min(load.most, Math.round(load.weight / share) || 1));
  for (let pieces = loads.reduce((sum, { count }) => sum + count, 0); pieces < hands; pieces++) {
    const [heaviest] = loads
      .filter(({ count, most }) => count < most)
      .sort((a, b) => b.weight / b.count - a.weight / a.count);
    if (!heaviest) break;
    heaviest.count++;
  }
  return loads
    .sort((a, b) => b.weight / b.count - a.weight / a.count)
    .flatMap(({ item, count }) => Array.from({ length: count }, (_, index) => ({ item, index, count })));
}

/** The pieces that fall to one hand, where each in turn goes to the hand that has least. */
export function dealtTo<Item>(
  hand: number,
  hands: number,
  items: readonly Item[],
  loadOf: (item: Item) => Load,
): Piece<Item>[] {
  const pieces = cut(items, hands, loadOf);
  const held = Array.from({ length: Math.min(hands, pieces.length) }, () => 0);
  return pieces.filter(({ item, count }) => {
    const least = held.indexOf(Math.min(...held));
    held[least] = (held[least] ?? 0) + loadOf(item).weight / count;
    return least === hand;
  });
}

/** Runs of neighbours, which share most of what the search learns. None is empty if there are enough items. */
export function runOf<Item>(
  { item: items, index, count }: Piece<readonly Item[]>,
  weightOf: (item: Item) => number,
): Item[] {
  const total = items.reduce((sum, item) => sum + weightOf(item), 0);
  let [run, passed] = [0, 0];
  return items.filter((item, position) => {
    const isDue = passed + weightOf(item) / 2 > (total * (run + 1)) / count || items.length - position < count - run;
    if (position > 0 && run < count - 1 && isDue) run++;
    passed += weightOf(item);
    return run === index;
  });
}
