/** Seeded choices. The generator is Mulberry32. */
export class Random {
  constructor(private state: number) {}

  /** From 0 to just below 1. */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(items: readonly [T, ...T[]]): T;
  pick<T>(items: readonly T[]): T | undefined;
  pick<T>(items: readonly T[]): T | undefined {
    return items[this.below(items.length)];
  }

  weighted<T>(items: readonly T[], weightOf: (item: T) => number): T | undefined {
    return this.drawing(items, weightOf)();
  }

  /** For many draws with the same weights. */
  drawing<T>(items: readonly T[], weightOf: (item: T) => number): () => T | undefined {
    const weights = items.map(weightOf);
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return () => {
      let left = this.next() * total;
      return items[weights.findIndex((weight) => (left -= weight) < 0)];
    };
  }

  /** Tries ways to make something, each as often as its weight says, until one of them does. */
  firstOf<T>(ways: readonly (readonly [number, () => T | undefined])[]): T | undefined {
    for (let left = ways; ;) {
      const way = this.weighted(left, ([weight]) => weight);
      const made = way?.[1]();
      if (!way || made !== undefined) return made;
      left = left.filter((other) => other !== way);
    }
  }

  shuffled<T>(items: readonly T[]): T[] {
    const keyed = items.map((item) => ({ item, key: this.next() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}
