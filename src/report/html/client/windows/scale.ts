/** Where distances and shares lie in a plot. Distances go by log(1 + d), which has room for both 0 and a long tail. */
export const HEIGHT = 230;

const MARGIN = { left: 58, right: 16, top: 10, bottom: 42 };
const SHORTEST_AXIS = 5;
/** What a label needs: pixels for each digit, and between two labels. */
const DIGIT = 7;
const GAP = 8;

export class Scale {
  readonly left = MARGIN.left;
  readonly top = MARGIN.top;
  readonly bottom = HEIGHT - MARGIN.bottom;
  readonly right: number;
  readonly #end: number;

  /** The axis goes past the largest distance, so that the last step has a tread. */
  constructor(width: number, largest: number) {
    this.right = Math.max(width - MARGIN.right, this.left + 1);
    this.#end = Math.max(SHORTEST_AXIS, ...roundNumbersPast(largest));
  }

  x(distance: number): number {
    return this.left + ((this.right - this.left) * Math.log1p(distance)) / Math.log1p(this.#end);
  }

  y(share: number): number {
    return this.bottom - (this.bottom - this.top) * share;
  }

  /** Round distances, as many as have room for their labels. */
  ticks(): number[] {
    const ticks = [0];
    for (const tick of roundNumbersPast(this.#end - 1)) {
      if (this.x(tick) - this.x(ticks.at(-1) ?? 0) >= DIGIT * String(tick).length + GAP) ticks.push(tick);
    }
    return ticks;
  }
}

/** 1, 2, 5, 10 and so on, up to the first that is larger. */
function roundNumbersPast(largest: number): number[] {
  const numbers: number[] = [];
  for (let power = 1; ; power *= 10) {
    for (const number of [power, 2 * power, 5 * power]) {
      numbers.push(number);
      if (number > largest) return numbers;
    }
  }
}
