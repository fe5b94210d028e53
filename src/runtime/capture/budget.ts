/**
 * Keeps copying within a share of the time. In optimised code a copy costs a hundred calls, so the hottest functions get one
 * only now and then, and are kept by reference in between. A function's *stride* is how many of its calls go without.
 */
import { Math } from '../kept.ts';

export interface Allowance {
  /** Milliseconds that may be spent at once, and the share of the time that comes back. */
  readonly burst: number;
  readonly share: number;
  /** With the budget spent, a function may take this much of that share for itself: at first, and in the deepest debt. */
  readonly own: readonly [first: number, last: number];
}

export const ALLOWANCES = {
  usual: { burst: 100, share: 0.05, own: [1 / 100, 1 / 10_000] },
  secondChance: { burst: 10, share: 0.001, own: [1 / 4, 1 / 40] },
  everyCall: { burst: Infinity, share: 0, own: [1, 1] },
} satisfies Record<string, Allowance>;

const LONGEST_STRIDE = 2 ** 16;
/** Milliseconds after which strides are forgotten, if the budget has come back. */
const FORGETTING = 1000;

/** The state of the functions of one file. */
export class Pace {
  /** Counted down by the rewritten code itself. Below zero, a copy is due. */
  readonly left: Int32Array;
  readonly strides: Int32Array;
  readonly lastCopied: Float64Array;

  constructor(count: number) {
    this.left = new Int32Array(count);
    this.strides = new Int32Array(count);
    this.lastCopied = new Float64Array(count).fill(-Infinity);
  }
}

export class Budget {
  private credit: number;
  private updated = 0;
  private forgotten = 0;
  private readonly slowed = new Set<Pace>();

  constructor(private readonly allowance: Allowance) {
    this.credit = allowance.burst;
  }

  /** A copy for this function took from `start` to `end`. */
  spend(pace: Pace, fn: number, start: number, end: number): void {
    const { burst, share } = this.allowance;
    const [first, last] = this.allowance.own;
    const cost = end - start;
    this.credit = Math.max(-burst, Math.min(burst, this.credit + (start - this.updated) * share) - cost);
    this.updated = start;
    const own = first * (last / first) ** (-this.credit / burst);
    const isHot = this.credit < 0 && cost > (start - (pace.lastCopied[fn] ?? 0)) * share * own;
    const stride = pace.strides[fn] ?? 0;
    pace.left[fn] = pace.strides[fn] = isHot ? Math.min(LONGEST_STRIDE, 4 * stride + 3) : stride >> 1;
    pace.lastCopied[fn] = start;
    if (isHot) this.slowed.add(pace);
    else if (this.credit > burst / 2 && start - this.forgotten > FORGETTING) this.forget(start);
  }

  /** A function that was hot may since have become rare, and would take long to count down. */
  private forget(now: number): void {
    for (const { left, strides } of this.slowed) for (const counts of [left, strides]) counts.fill(0);
    this.slowed.clear();
    this.forgotten = now;
  }
}
