/** The four distances of the paper's Figure 2. Each has its own kind of *measurement*, which never changes once it is made. */
import { type Bits, EMPTY, Numbering, union, withBit } from './bits.ts';
import type { Timeline } from './timeline.ts';

export interface Metric<Measurement> {
  /** Of an enforcement in this method, at this height of the stack. */
  enforced(method: Bits, height: number): Measurement;
  /** After all activations since a time. */
  exposed(measurement: Measurement, since: number): Measurement;
  stored(measurement: Measurement, field: unknown): Measurement;
  distance(measurement: Measurement): number;
}

/** In the order of `METRICS`. */
export function metricsOn(timeline: Timeline): Metric<unknown>[] {
  return [inliningDepth(timeline), methodSet(timeline), flowCount(), fieldSet()];
}

const same = <Measurement>(measurement: Measurement): Measurement => measurement;

function inliningDepth({ least, greatest }: Timeline): Metric<{ readonly low: number; readonly high: number }> {
  return {
    enforced: (_, height) => ({ low: height, high: height }),
    exposed(heights, since) {
      const low = least.since(since);
      const high = greatest.since(since);
      if (low >= heights.low && high <= heights.high) return heights;
      return { low: low < heights.low ? low : heights.low, high: high > heights.high ? high : heights.high };
    },
    stored: same,
    distance: ({ low, high }) => high - low,
  };
}

function methodSet(timeline: Timeline): Metric<Bits> {
  return {
    enforced: same,
    exposed: (methods, since) => union(methods, timeline.methodsSince(since)),
    stored: same,
    distance: ({ size }) => size,
  };
}

function flowCount(): Metric<number> {
  return { enforced: () => 0, exposed: same, stored: (count) => count + 1, distance: same };
}

function fieldSet(): Metric<Bits> {
  const numbering = new Numbering();
  return {
    enforced: () => EMPTY,
    exposed: same,
    stored: (fields, field) => withBit(fields, numbering.only(field)),
    distance: ({ size }) => size,
  };
}
