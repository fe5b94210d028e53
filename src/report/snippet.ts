/** Lays out one line of source for a terminal, where a character is not always one column wide. */
import { visible } from './visible.ts';
import { columnsOf } from './width.ts';

/** Offsets into a line, in UTF-16 units; `end` is just past the last. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Snippet {
  readonly text: string;
  /** The columns of `text` before the span, and those of the span. */
  readonly indent: number;
  readonly width: number;
}

interface Cell {
  readonly text: string;
  readonly width: number;
  readonly offset: number;
}

const TAB_WIDTH = 4;
const ELLIPSIS = '…';
/** The columns kept after a span for the property that is read from it. */
const TRAILING_CONTEXT = 20;
/** No more UTF-16 units a column are looked at, so that a minified line costs no more than any other. */
const UNITS_PER_COLUMN = 16;

/** Made on first use: a report without findings needs none. */
let graphemes: Intl.Segmenter | undefined;

/** The line in at most `room` columns. If it is longer, what stays is the end of the span and its surroundings. */
export function snippetOf(line: string, span: Span, room: number): Snippet {
  const reach = room * UNITS_PER_COLUMN;
  const [from, to] = [Math.max(0, span.end - reach), span.end + reach];
  const cells = cellsOf(line.slice(from, to).trimEnd(), from);
  const kept = widthOf(cells) <= room ? cells : clip(cells, span, room - 2 * ELLIPSIS.length);
  const opening = from > 0 || kept[0] !== cells[0] ? ELLIPSIS : '';
  const closing = to < line.length || kept.at(-1) !== cells.at(-1) ? ELLIPSIS : '';
  return {
    text: opening + kept.map(({ text }) => text).join('') + closing,
    indent: opening.length + widthOf(kept.filter(({ offset }) => offset < span.start)),
    width: widthOf(kept.filter(({ offset }) => offset >= span.start && offset < span.end)),
  };
}

function cellsOf(piece: string, start: number): Cell[] {
  let column = 0;
  graphemes ??= new Intl.Segmenter();
  return Array.from(graphemes.segment(piece), ({ segment, index }) => {
    const text = segment === '\t' ? ' '.repeat(TAB_WIDTH - (column % TAB_WIDTH)) : visible(segment);
    const width = columnsOf(text);
    column += width;
    return { text, width, offset: start + index };
  });
}

function clip(cells: readonly Cell[], span: Span, room: number): Cell[] {
  const before = cells.filter(({ offset }) => offset < span.end);
  const after = cells.slice(before.length);
  const reserved = Math.min(widthOf(after), TRAILING_CONTEXT, Math.floor(room / 2));
  const left = fitting(before.toReversed(), room - reserved).toReversed();
  return [...left, ...fitting(after, room - widthOf(left))];
}

function fitting(cells: readonly Cell[], room: number): Cell[] {
  let used = 0;
  return cells.filter(({ width }) => (used += width) <= room);
}

function widthOf(cells: readonly Cell[]): number {
  return cells.reduce((sum, { width }) => sum + width, 0);
}
