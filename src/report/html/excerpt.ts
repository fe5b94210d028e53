/** The few lines that show a place, for a page that does not hold its file. */
import type { Finding } from '../../rules/finding.ts';
import type { SourceLine } from './source-line.ts';

type Place = Pick<Finding, 'line' | 'column' | 'range'>;

/** Of each piece of a line, so that a minified file is not copied once for each of its places. */
const LONGEST = 120;

/** Lines on each side of a marked line. */
const CONTEXT = 3;

/** Both ends of the value, and the line of the property. */
export function excerptOf(place: Place, lines: readonly string[]): SourceLine[] {
  const shown = [...new Set([place.range.start.line, place.range.end.line, place.line])].sort((a, b) => a - b);
  if (shown.some((line) => line > lines.length)) return [];
  return shown.map((line) => {
    const text = lines[line - 1] ?? '';
    const [from, to] = spanOn(line, text, place);
    return [line, tailOf(text.slice(0, from)), headOf(text.slice(from, to)), headOf(text.slice(to))];
  });
}

/** A line that is marked as a whole, among its neighbours. */
export function excerptAround(marked: number, lines: readonly string[]): SourceLine[] {
  if (marked > lines.length) return [];
  const first = Math.max(1, marked - CONTEXT);
  return lines.slice(first - 1, marked + CONTEXT).map((text, index) => {
    const line = first + index;
    if (line !== marked) return [line, headOf(text), '', ''];
    const indent = text.search(/\S|$/);
    return [line, tailOf(text.slice(0, indent)), headOf(text.slice(indent)), ''];
  });
}

/** Outside the value, an empty span says which part of the line to keep. */
function spanOn(line: number, text: string, { range: { start, end }, column }: Place): [number, number] {
  if (line < start.line || line > end.line) return [column - 1, column - 1];
  const from = line === start.line ? start.column - 1 : text.search(/\S|$/);
  return [from, line === end.line ? end.column - 1 : text.length];
}

/** A cut leaves no half of a character. */
function headOf(text: string): string {
  return text.length > LONGEST ? `${text.slice(0, LONGEST).replace(/\p{Surrogate}$/u, '')}…` : text;
}

function tailOf(text: string): string {
  return text.length > LONGEST ? `…${text.slice(-LONGEST).replace(/^\p{Surrogate}/u, '')}` : text;
}
