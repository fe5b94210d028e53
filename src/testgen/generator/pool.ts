/** The paper's component set: sequences that are known to run, by the type of what they give. */
import { cached } from '../../ir/collections.ts';
import type { Random } from '../random.ts';
import type { Sequence } from '../sequences/sequence.ts';

export interface Component {
  readonly sequence: Sequence;
  readonly step: number;
  readonly path: readonly string[];
}

const MOST_OF_A_TYPE = 60;
const LONGEST = 12;

export class Pool {
  private readonly byType = new Map<string, Component[]>();

  constructor(private readonly random: Random) {}

  /** One that `isProven` has shown something new. The first few of a type stay, since they are the simplest. */
  add(sequence: Sequence, isProven: boolean): void {
    sequence.forEach(({ offers = [] }, step) => {
      for (const { type, path } of offers) {
        const components = cached(this.byType, type, (): Component[] => []);
        const component = { sequence, step, path };
        if (sequence.length > LONGEST && components.length > 0) continue;
        if (components.length < (isProven ? MOST_OF_A_TYPE : MOST_OF_A_TYPE / 4)) components.push(component);
        else if (isProven || this.random.chance(0.02))
          components[3 + this.random.below(components.length - 3)] = component;
      }
    });
  }

  has(type: string): boolean {
    return this.byType.has(type);
  }

  /** The shorter of two. */
  pick(type: string): Component | undefined {
    const components = this.byType.get(type) ?? [];
    const [first, second] = [this.random.pick(components), this.random.pick(components)];
    return first && second && second.sequence.length < first.sequence.length ? second : first;
  }
}
