import type { Finding } from '../rules/finding.ts';
import type { Page } from './page.ts';
import { type Snippet, snippetOf, type Span } from './snippet.ts';

type Shown = Pick<Finding, 'file' | 'line' | 'column' | 'range' | 'value' | 'verdict'>;

const NARROWEST_GUTTER = 7;
const NARROWEST_CODE = 30;
const SEPARATOR = ' │ ';

/** The source of a finding, with the dereferenced value underlined. Empty if the file no longer has these lines. */
export function frameOf(finding: Shown, { paint, sources, width }: Page): string[] {
  const lines = sources(finding.file);
  const shown = shownLines(finding);
  const last = Math.max(...shown);
  if (last > lines.length) return [];
  const gutter = Math.max(NARROWEST_GUTTER, String(last).length);
  const room = Math.max(NARROWEST_CODE, width - gutter - SEPARATOR.length);
  const row = (label: string, text: string): string => paint('faint', label.padStart(gutter) + SEPARATOR) + text;
  return shown.flatMap((number, index) => {
    const line = lines[number - 1] ?? '';
    const snippet = snippetOf(line, spanOn(number, line, finding), room);
    const marks = marksUnder(snippet, number === finding.range.end.line ? finding.value : undefined);
    const followsGap = number > (shown[index - 1] ?? number) + 1;
    return [
      ...(followsGap ? [paint('faint', `${' '.repeat(gutter)} ┆`)] : []),
      row(String(number), snippet.text).trimEnd(),
      ...marks.map(({ indent, text }) => row('', ' '.repeat(indent) + paint(finding.verdict, text))),
    ];
  });
}

/** One line of a file, with no mark. */
export function lineOf(file: string, line: number, page: Page): string[] {
  const start = { line, column: 1 };
  return frameOf({ file, ...start, range: { start, end: start }, verdict: 'confirmed' }, page);
}

/** Both ends of the value and the line of the property. A gap of one line is shown, since its mark is no shorter. */
function shownLines({ line, range }: Shown): number[] {
  const needed = [...new Set([range.start.line, range.end.line, line])].toSorted((a, b) => a - b);
  return needed.flatMap((number, index) => (needed[index + 1] === number + 2 ? [number, number + 1] : [number]));
}

/** The part of a line that belongs to the value. Outside it, an empty span says which part of the line to keep. */
function spanOn(number: number, line: string, { range: { start, end }, line: place, column }: Shown): Span {
  if (number < start.line || number > end.line) {
    const focus = number === place ? column - 1 : 0;
    return { start: focus, end: focus };
  }
  return {
    start: number === start.line ? start.column - 1 : line.length - line.trimStart().length,
    end: number === end.line ? end.column - 1 : line.trimEnd().length,
  };
}

function marksUnder({ indent, width }: Snippet, label: string | undefined): { indent: number; text: string }[] {
  if (width === 0) return [];
  if (label === undefined) return [{ indent, text: '─'.repeat(width) }];
  const left = Math.floor(width / 2);
  return [
    { indent, text: `${'─'.repeat(left)}┬${'─'.repeat(width - left - 1)}` },
    { indent: indent + left, text: `╰ ${label}` },
  ];
}
