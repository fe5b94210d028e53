/**
 * The work that is waiting. Each piece has a *goal*, such as a branch or a page, and belongs to a *class* of states that are much alike.
 * It costs more the more often its goal has been tried in its class. That is the paper's preference for branches not yet taken.
 */
export interface Work {
  readonly goal: string;
  readonly class: number;
  /** Its cost while the goal is untried. */
  readonly rank: number;
  /** How much it counts against it that the goal has been tried in other classes. */
  readonly elsewhere: number;
  /** How often the goal is worth trying in one class. */
  readonly most: number;
}

const MOST_WAITING = 300_000;

export class Frontier<Item extends Work> {
  /** By cost, each in the order of arrival. */
  private readonly queues: { items: Item[]; next: number }[] = [];
  private readonly tries = new Map<string, number>();
  private size = 0;

  isWanted(work: Work): boolean {
    return this.triesOf(work) < (this.size < MOST_WAITING ? work.most : 1);
  }

  add(item: Item): void {
    if (!this.isWanted(item)) return;
    (this.queues[this.costOf(item)] ??= { items: [], next: 0 }).items.push(item);
    this.size++;
  }

  /** The cheapest. One whose cost has risen while it waited goes back. */
  take(): Item | undefined {
    for (const [cost, queue] of this.queues.entries()) {
      for (let item = queue?.items[queue.next]; item; item = queue.items[queue.next]) {
        this.size--;
        if (++queue.next === queue.items.length) [queue.items, queue.next] = [[], 0];
        if (this.costOf(item) <= cost && this.isWanted(item)) return item;
        this.add(item);
      }
    }
    return undefined;
  }

  noteTried(work: Work): void {
    for (const key of [work.goal, `${work.class} ${work.goal}`]) this.tries.set(key, (this.tries.get(key) ?? 0) + 1);
  }

  private triesOf(work: Work): number {
    return this.tries.get(`${work.class} ${work.goal}`) ?? 0;
  }

  private costOf(work: Work): number {
    return (
      work.rank +
      Math.round(
        3 * Math.log2(1 + this.triesOf(work)) + work.elsewhere * Math.log2(1 + (this.tries.get(work.goal) ?? 0)),
      )
    );
  }
}
