/** Source text that can be laid out in a width. */
export type Code = string | readonly Code[] | Group | Body;

/** On one line if it fits, and else with a line for each item. */
export interface Group {
  readonly open: string;
  readonly items: readonly Code[];
  readonly close: string;
}

/** Statements in braces. */
export interface Body {
  readonly lines: readonly Code[];
}

const WIDTH = 100;
const INDENT = '  ';

export const group = (open: string, items: readonly Code[], close: string): Group => ({ open, items, close });
const isList = (code: Code): code is readonly Code[] => Array.isArray(code);
const padding = ({ open, items }: Group): string => (open === '{' && items.length > 0 ? ' ' : '');

/** With no regard for the width. */
export function flat(code: Code): string {
  if (typeof code === 'string') return code;
  if (isList(code)) return code.map(flat).join('');
  if ('lines' in code) return code.lines.length === 0 ? '{}' : `{\n${code.lines.map(flat).join('\n')}\n}`;
  return code.open + padding(code) + code.items.map(flat).join(', ') + padding(code) + code.close;
}

/** `column` is where it begins, in a line that has the margin. */
export function laidOut(code: Code, margin = '', column = margin.length): string {
  if (typeof code === 'string') return code;
  if (isList(code))
    return code.reduce<string>((text, part) => text + laidOut(part, margin, columnAfter(text, column)), '');
  const inner = margin + INDENT;
  const lineOf = (item: Code): string => (item === '' ? '' : inner + laidOut(item, inner));
  if ('lines' in code) return code.lines.length === 0 ? '{}' : `{\n${code.lines.map(lineOf).join('\n')}\n${margin}}`;
  if (fits(code, column) || code.items.length === 0) return flat(code);
  const [last = '', before] = [code.items.at(-1), code.items.slice(0, -1)];
  const start = code.open + before.map((item) => `${flat(item)}, `).join('');
  if (code.open === '(' && opensUp(last) && fits(start, column + 20))
    return start + laidOut(last, margin, column + start.length) + code.close;
  if (code.items.every((item) => typeof item === 'string' && /^-?\d+$/.test(item)))
    return `${code.open}\n${filled(code.items, inner)}\n${margin}${code.close}`;
  return `${code.open}\n${code.items.map((item) => `${lineOf(item)},\n`).join('')}${margin}${code.close}`;
}

/** Room is left for what closes the statement. */
function fits(code: Code, column: number): boolean {
  const text = flat(code);
  return column + text.length + 2 <= WIDTH && !text.includes('\n');
}

/** A last argument that is a literal or a function may stay in the line of its call. */
function opensUp(code: Code): boolean {
  if (typeof code === 'string') return false;
  return isList(code)
    ? code.some((part) => typeof part === 'object' && 'lines' in part)
    : 'lines' in code || code.open !== '(';
}

function filled(items: readonly Code[], margin: string): string {
  const lines = new RegExp(`\\S.{0,${Math.max(20, WIDTH - margin.length - 2)}},`, 'g');
  return [...`${items.map(flat).join(', ')},`.matchAll(lines)].map(([line]) => margin + line).join('\n');
}

function columnAfter(text: string, column: number): number {
  const start = text.lastIndexOf('\n');
  return start < 0 ? column + text.length : text.length - start - 1;
}
