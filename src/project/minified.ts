import { isTypeScript } from './file-kinds.ts';

const LONG_LINE = 500;
/** Minified code has a statement at least this often, in characters. A table of data has none. */
const STATEMENT_SPACING = 200;

export function isMinified(path: string, text: string): boolean {
  if (isTypeScript(path)) return false;
  return /[.-]min\.[cm]?js$/.test(path) || isMostlyLongLinesOfCode(text);
}

function isMostlyLongLinesOfCode(text: string): boolean {
  const long = longLines(text);
  if (long.length === 0) return false;
  const code = long
    .filter((line) => !line.startsWith('//'))
    .map((line) => line.replaceAll(/"[^"]*"|'[^']*'|`[^`]*`/g, ''))
    .join('');
  const inShortLines = text.length - long.reduce((total, line) => total + line.length, 0);
  if (code.length < Math.max(LONG_LINE, inShortLines)) return false;
  const statements = code.match(/;|=>|\b(?:function|return)\b/g) ?? [];
  return statements.length > code.length / STATEMENT_SPACING;
}

function longLines(text: string): string[] {
  const lines: string[] = [];
  for (let start = 0; start < text.length;) {
    const lineBreak = text.indexOf('\n', start);
    const end = lineBreak < 0 ? text.length : lineBreak;
    if (end - start > LONG_LINE) lines.push(...text.slice(start, end).split('\r').filter(isLong));
    start = end + 1;
  }
  return lines;
}

function isLong(line: string): boolean {
  return line.length > LONG_LINE;
}
