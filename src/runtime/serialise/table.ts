/** The nodes of a graph while it grows. What is nearest to the frames is described first, since the room may run out. */
import { isObject } from '../peek.ts';
import { type Contents, type Node, primitiveSlot, type Prop, type Slot } from '../state/graph.ts';

export interface Room {
  /** About how long the graph may be as text. */
  readonly bytes: number;
  /** How long it may take to make. */
  readonly seconds: number;
}

const BYTES_PER_NODE = 40;
const BYTES_PER_SLOT = 8;
/** No text may take more than this share of the room. */
const LONGEST_TEXT = 1 / 8;
/** Functions cost the most, and a test finds many of them live. The rest of the time is left to data, which it cannot. */
const TIME_FOR_FUNCTIONS = { near: 0.8, far: 0.5 };

export class Table {
  readonly nodes: Node[] = [];
  readonly problems = new Set<string>();
  private readonly ids = new Map<unknown, number>();
  private readonly described = new Set<unknown>();
  private readonly queues = { near: [] as unknown[], far: [] as unknown[] };
  private isFar = false;
  private used = 0;

  /** `unread` gives the node that a value has until it is described. */
  constructor(
    private readonly room: Room,
    private readonly unread: (value: unknown) => Node,
  ) {}

  idOf(value: unknown): number | undefined {
    return this.ids.get(value);
  }

  add(node: Node): number {
    this.used += BYTES_PER_NODE;
    return this.nodes.push(node) - 1;
  }

  readonly slotOf = (value: unknown): Slot => {
    this.used += BYTES_PER_SLOT;
    if (typeof value === 'string') return this.textOf(value);
    if (!isObject(value) && typeof value !== 'symbol') return primitiveSlot(value);
    let id = this.ids.get(value);
    if (id === undefined) this.ids.set(value, (id = this.add(this.unread(value))));
    if (!this.described.has(value)) this.queues[this.isFar ? 'far' : 'near'].push(value);
    return [id];
  };

  slotsOf({ props = [], items }: Contents<unknown>): Contents {
    const { slotOf } = this;
    const propOf = ([key, value, flags, setter]: Prop<unknown>): Prop =>
      flags === undefined
        ? [slotOf(key), slotOf(value)]
        : [slotOf(key), slotOf(value), flags, ...(flags.includes('a') ? ([slotOf(setter)] as const) : ([] as const))];
    return { ...(props.length > 0 && { props: props.map(propOf) }), ...(items && { items: items.map(slotOf) }) };
  }

  /** What the work refers to is described only after all that is near. */
  afar<Result>(work: () => Result): Result {
    const { isFar } = this;
    this.isFar = true;
    try {
      return work();
    } finally {
      this.isFar = isFar;
    }
  }

  hasRoomFor(slots: number): boolean {
    const fits = this.used + slots * BYTES_PER_SLOT < this.room.bytes;
    if (!fits) this.problems.add('some of the state was left out, to keep within the limit of size');
    return fits;
  }

  /** Until nothing is left, or no room. `describe` gives nothing for what is to stay unread. */
  fill(describe: (value: unknown) => Node | undefined, deadline: number): void {
    const next = { near: 0, far: 0 };
    const { near, far } = this.queues;
    while ((next.near < near.length || next.far < far.length) && this.hasRoomFor(1)) {
      this.isFar = next.near === near.length;
      const value = this.isFar ? far[next.far++] : near[next.near++];
      if (this.described.has(value)) continue;
      if (this.isTooLateFor(value, deadline)) {
        this.problems.add('some of the state was left out, to keep within the limit of time');
        continue;
      }
      this.described.add(value);
      const [id = 0, node] = [this.ids.get(value), describe(value)];
      if (node) this.nodes[id] = { label: this.nodes[id]?.label, exported: this.nodes[id]?.exported, ...node };
    }
    near.length = far.length = 0;
    this.isFar = false;
  }

  private isTooLateFor(value: unknown, deadline: number): boolean {
    const share = typeof value === 'function' ? TIME_FOR_FUNCTIONS[this.isFar ? 'far' : 'near'] : 1;
    return process.uptime() > deadline - (1 - share) * this.room.seconds;
  }

  private textOf(text: string): string {
    const longest = Math.floor(this.room.bytes * LONGEST_TEXT);
    if (text.length > longest) this.problems.add('a long text was cut short');
    this.used += Math.min(text.length, longest);
    return text.slice(0, longest);
  }
}
