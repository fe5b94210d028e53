/** Carries offsets from one text of a file to a later one, so that results stay in place while the user types. */
export type Shift = (offset: number) => number;

/** An offset in what was replaced goes to the start of the replacement. */
export function shiftBetween(before: string, after: string): Shift {
  const shortest = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shortest && before[head] === after[head]) head++;
  while (head + tail < shortest && before[before.length - 1 - tail] === after[after.length - 1 - tail]) tail++;
  const [end, growth] = [before.length - tail, after.length - before.length];
  return (offset) => (offset >= end ? offset + growth : Math.min(offset, head));
}
