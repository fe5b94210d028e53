/** Positions in a text, before and after other text was put into it. */
export type Insertion = readonly [offset: number, length: number];

export class Shifts {
  /** For each insertion, the length of all before it; and last, of all. */
  private readonly sums = [0];

  /** In the order of their offsets, which are those of the original. */
  constructor(private readonly insertions: readonly Insertion[]) {
    for (const [, length] of insertions) this.sums.push((this.sums.at(-1) ?? 0) + length);
  }

  /** Where a character went. */
  forth(offset: number): number {
    const count = countWhile(this.insertions.length, (index) => this.offsetOf(index) <= offset);
    return offset + (this.sums[count] ?? 0);
  }

  /** Where a character came from. One that was put in counts as the next. */
  back(offset: number): number {
    const { sums } = this;
    const count = countWhile(this.insertions.length, (index) => this.offsetOf(index) + (sums[index] ?? 0) <= offset);
    return count === 0 ? offset : Math.max(this.offsetOf(count - 1), offset - (sums[count] ?? 0));
  }

  undo(text: string): string {
    let [original, next] = ['', 0];
    this.insertions.forEach(([offset, length], index) => {
      const start = offset + (this.sums[index] ?? 0);
      original += text.slice(next, start);
      next = start + length;
    });
    return original + text.slice(next);
  }

  private offsetOf(index: number): number {
    return this.insertions[index]?.[0] ?? 0;
  }
}

/** Lines and columns start at 1, as in a stack trace. */
export class Lines {
  private readonly starts: readonly number[];

  constructor(text: string) {
    this.starts = [0, ...Array.from(text.matchAll(/\r\n?|[\n\u2028\u2029]/g), (end) => end.index + end[0].length)];
  }

  offsetOf(line: number, column: number): number {
    return (this.starts[line - 1] ?? Infinity) + column - 1;
  }

  positionOf(offset: number): { line: number; column: number } {
    const line = countWhile(this.starts.length, (index) => (this.starts[index] ?? 0) <= offset);
    return { line, column: offset - (this.starts[line - 1] ?? 0) + 1 };
  }
}

/** How many of the first indices pass a test that, once failed, fails for all after. */
export function countWhile(length: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Around each insertion in a file that was rewritten in place. The space keeps a `/` before it from beginning a comment. */
export const PROBE_MARKS = [' /*<nullius*/', '/*>*/'] as const;

/** The last line of a file that was rewritten in place. With it, the text tells its own original. */
const NOTE = /\n\/\/nullius ([\w-]+) ([\d,]*)(?:\n\/\/# source.*)*\s*$/;

export interface Note {
  /** Of the file on the disk. */
  readonly digest: string;
  readonly insertions: readonly Insertion[];
}

export const noteFor = ({ digest, insertions }: Note): string => `\n//nullius ${digest} ${insertions.join()}`;

export function noteIn(text: string): Note | undefined {
  const start = text.lastIndexOf('\n//nullius ');
  const [, digest, list = ''] = (start >= 0 && NOTE.exec(text.slice(start))) || [];
  if (digest === undefined) return undefined;
  const pairs = Array.from(list.matchAll(/(\d+),(\d+)/g), ([, offset, length]): Insertion => [
    Number(offset),
    Number(length),
  ]);
  return { digest, insertions: pairs };
}
