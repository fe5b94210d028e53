/**
 * Where control has been. The paper updates the values on the heap at each call and return, in partitions. Here a value only
 * knows a *time*, and asks this what has happened since, so that a call costs the same however large the heap is.
 */
import { countWhile } from '../state/shifts.ts';
import { type Bits, EMPTY, Numbering, withBit } from './bits.ts';

/** More than any real stack has. Only async functions that go on starting each other get there. */
const MOST_HEIGHTS = 2 ** 15;

/** The heights that are still the extreme of all since their time. So there is at most one of each. */
class Extremes {
  private readonly times: number[] = [];
  private readonly heights: number[] = [];
  private length = 0;

  /** `sign` is 1 for the greatest, and -1 for the least. */
  constructor(private readonly sign: number) {}

  add(time: number, height: number): void {
    while (this.length > 0 && ((this.heights[this.length - 1] as number) - height) * this.sign <= 0) this.length--;
    if (this.length === MOST_HEIGHTS) this.thin();
    this.times[this.length] = time;
    this.heights[this.length++] = height;
  }

  since(time: number): number {
    const { times } = this;
    let index = this.length - 1;
    while (index > 0 && (times[index - 1] as number) >= time) index--;
    return this.heights[index] as number;
  }

  /** Joins the older half in pairs, each with the further of its heights. Depths that reach back so far come out too large. */
  private thin(): void {
    const { times, heights } = this;
    const half = MOST_HEIGHTS / 2;
    this.length = 0;
    for (let index = 0; index < MOST_HEIGHTS; index += index < half ? 2 : 1) {
      times[this.length] = times[index < half ? index + 1 : index] as number;
      heights[this.length++] = heights[index] as number;
    }
  }
}

export class Timeline {
  now = 0;
  readonly least = new Extremes(-1);
  readonly greatest = new Extremes(1);
  private readonly numbering = new Numbering();
  /** The methods by their last arrival, the latest first. */
  private readonly recent: Bits[] = [];
  private readonly arrivals: number[] = [];
  /** By index: the set of that method and all before it. */
  private readonly prefixes: (Bits | undefined)[] = [];

  /** A set of the one method. */
  methodAt(point: number): Bits {
    return this.numbering.only(point);
  }

  arrive(method: Bits, height: number): void {
    const { recent, arrivals, prefixes } = this;
    const time = ++this.now;
    this.least.add(time, height);
    this.greatest.add(time, height);
    let index = 0;
    while (index < recent.length && recent[index] !== method) index++;
    if (index === recent.length) prefixes[index] = undefined;
    for (; index > 0; index--) {
      recent[index] = recent[index - 1] as Bits;
      arrivals[index] = arrivals[index - 1] as number;
      prefixes[index - 1] = undefined;
    }
    recent[0] = method;
    arrivals[0] = time;
  }

  /** The methods that have run since a time, that one included. */
  methodsSince(time: number): Bits {
    const { recent, arrivals, prefixes } = this;
    const count = countWhile(recent.length, (index) => (arrivals[index] as number) >= time);
    let known = count;
    while (known > 0 && prefixes[known - 1] === undefined) known--;
    let set = known > 0 ? (prefixes[known - 1] as Bits) : EMPTY;
    for (; known < count; known++) set = prefixes[known] = withBit(set, recent[known] as Bits);
    return set;
  }
}
