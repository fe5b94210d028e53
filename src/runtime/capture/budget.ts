/**
 * Keeps copying within a share of the time. In optimised code a copy costs a hundred calls, so the hottest functions get one
 * only now and then, and are kept by reference in between. A function's *stride* is how many of its calls go without.
 */

/** Milliseconds that may be spent at once, and the share of the time that comes back. */
export interface Allowance {
  readonly burst: number;
  readonly share: number;
}

export const ALLOWANCES = {
  usual: { burst: 100, share: 0.05 },
  secondChance: { burst: 5, share: 0.002 },
  everyCall: { burst: Infinity, share: 0 },
} satisfies Record<string, Allowance>;

const LONGEST_STRIDE = 2 ** 16;
/** With the budget spent, a function may take this much of its share for itself: at first, and in the deepest debt. */
const OWN_SHARE = { first: 1 / 100, last: 1 / 10_000 };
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
    const cost = end - start;
    this.credit = Math.max(-burst, Math.min(burst, this.credit + (start - this.updated) * share) - cost);
    this.updated = start;
    const own = OWN_SHARE.first * (OWN_SHARE.last / OWN_SHARE.first) ** (-this.credit / burst);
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
