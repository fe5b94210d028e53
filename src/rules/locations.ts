import { relative, sep } from 'node:path';
import { at, cached } from '../ir/collections.ts';
import type { Span } from '../ir/program.ts';
import type { Finding, Location } from './finding.ts';

export interface Text {
  readonly path: string;
  readonly text: string;
}

/** Turns offsets into the files, lines and columns that a user sees. */
export class Locations {
  private readonly files = new Map<string, { file: string; lineStarts: number[] }>();
  private readonly names = new Map<string, string>();

  constructor(private readonly cwd: string) {}

  nameOf(path: string): string {
    return cached(this.names, path, () => relative(this.cwd, path).split(sep).join('/'));
  }

  of({ path, text }: Text, pos: number): Location {
    const { file, lineStarts } = cached(this.files, path, () => ({
      file: this.nameOf(path),
      lineStarts: lineStartsOf(text),
    }));
    let [low, high] = [0, lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (at(lineStarts, middle) <= pos) low = middle;
      else high = middle - 1;
    }
    return { file, line: low + 1, column: pos - at(lineStarts, low) + 1 };
  }

  rangeOf(text: Text, { start, end }: Span): Finding['range'] {
    const pointAt = (pos: number): Finding['range']['start'] => {
      const { line, column } = this.of(text, pos);
      return { line, column };
    };
    return { start: pointAt(start), end: pointAt(end) };
  }
}

function lineStartsOf(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
}

const LONGEST = 60;

/** A piece of source, on one line and short enough for a message. */
export function excerpt({ text }: Text, start: number, end: number): string {
  const flat = text
    .slice(start, Math.min(end, start + 20 * LONGEST))
    .replace(/\s*[\r\n]\s*(\??\.)?/g, (_, dot: string | undefined) => dot ?? ' ');
  return flat.length <= LONGEST ? flat : `${flat.slice(0, LONGEST - 1).replace(/[\uD800-\uDBFF]$/, '')}…`;
}
