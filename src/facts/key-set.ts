/**
 * A set of keys that never changes. A set shares its table with the one that it was made from by `with`, so that a
 * constructor with thousands of stores does not copy the set for each.
 */
export class KeySet {
  /** It has the first `size` keys of `ranks`. */
  private constructor(
    private readonly ranks: Map<string, number>,
    private readonly size: number,
  ) {}

  static of(keys: readonly string[] = []): KeySet {
    const ranks = new Map<string, number>();
    for (const key of keys) if (!ranks.has(key)) ranks.set(key, ranks.size);
    return new KeySet(ranks, ranks.size);
  }

  has(key: string): boolean {
    return (this.ranks.get(key) ?? this.size) < this.size;
  }

  with(key: string): KeySet {
    const { ranks, size } = this;
    if (this.has(key)) return this;
    if (ranks.size === size) ranks.set(key, size);
    return ranks.get(key) === size ? new KeySet(ranks, size + 1) : KeySet.of([...this.list(), key]);
  }

  without(key: string): KeySet {
    return this.has(key) ? KeySet.of(this.list().filter((other) => other !== key)) : this;
  }

  intersection(other: KeySet): KeySet {
    const [smaller, larger] = this.size <= other.size ? [this, other] : [other, this];
    return this.ranks === other.ranks ? smaller : KeySet.of(smaller.list().filter((key) => larger.has(key)));
  }

  private list(): string[] {
    const keys: string[] = [];
    for (const key of this.ranks.keys()) {
      if (keys.length === this.size) break;
      keys.push(key);
    }
    return keys;
  }
}
