/** Reads what `tsc` prints, plain or with `--pretty`. */
import { stripVTControlCharacters } from 'node:util';
import { UsageError } from '../../project/usage-error.ts';
import type { Location } from '../../rules/finding.ts';

export interface CompilerError extends Location {
  readonly code: number;
  readonly message: string;
  /** The indented lines that go on to the cause. */
  readonly details: readonly string[];
  /** The code that `--pretty` shows; empty without it. */
  readonly frame: readonly FrameLine[];
}

export interface FrameLine {
  readonly line: number;
  readonly text: string;
  /** The column just past the underline. */
  readonly end: number;
}

const PLAIN = /^(\S.*?)\((\d+),(\d+)\): error TS(\d+): (.*)$/s;
const PRETTY = /^(\S.*?):(\d+):(\d+) - error TS(\d+): (.*)$/s;
const PLACELESS = /^error TS\d+: /;
const UNDERLINE = /^ +~+ *$/;
const ROUND_START = /^.{0,20} File change detected\./;
const ROUND_END = /^.{0,20} Found \d+ errors?\. Watching/;

/** All that a run without errors prints: times and project lists from `-b` and `-w`, and package managers' banners. */
const CHATTER =
  /^(?:\s*$|\[?\d{1,2}[:.]\d\d[:.]\d\d|\s+\* |[>$] |Found 0 errors|npm (?:warn|notice)|yarn run |Done in )/i;

const LONGEST_QUOTE = 100;

/** Throws a `UsageError` unless the text comes from a compiler that looked at source code. */
export function readCompilerOutput(text: string): CompilerError[] {
  const lines = lastRound(withoutEscapes(text).split(/\r*\n/));
  const errors = lines.flatMap((_, index) => errorAt(lines, index) ?? []);
  if (errors.some(({ file }) => !file.endsWith('.json'))) return errors;
  const failure = lines.find((line) => [PLACELESS, PLAIN, PRETTY].some((form) => form.test(line)));
  if (failure !== undefined) throw new UsageError(`the compiler stopped before it checked any code: ${failure}`);
  const foreign = lines.find((line) => !CHATTER.test(line));
  if (foreign === undefined) return [];
  throw new UsageError(`the input is not the output of tsc: it has no error, but '${foreign.slice(0, LONGEST_QUOTE)}'`);
}

/** Older compilers clear the screen with a sequence that Node does not know. */
function withoutEscapes(text: string): string {
  return stripVTControlCharacters(text.replaceAll('\u001bc', ''));
}

/** In watch mode, each round repeats the errors that are left. One that was cut short says too little. */
function lastRound(lines: readonly string[]): readonly string[] {
  const end = lines.findLastIndex((line) => ROUND_END.test(line));
  if (end < 0) return lines;
  const start = lines.slice(0, end).findLastIndex((line) => ROUND_START.test(line));
  return lines.slice(start + 1, end);
}

function errorAt(lines: readonly string[], index: number): CompilerError | undefined {
  const heading = headingOf(lines[index] ?? '');
  // Source code in a frame may quote an error.
  if (!heading || UNDERLINE.test(lines[index + 1] ?? '')) return undefined;
  const [, file = '', line, column, code, message = ''] = heading;
  let next = index + 1;
  while (/^ +\S/.test(lines[next] ?? '')) next++;
  return {
    file: file.replaceAll('\\', '/'),
    line: Number(line),
    column: Number(column),
    code: Number(code),
    message: message.trimEnd(),
    details: lines.slice(index + 1, next).map((detail) => detail.trim()),
    frame: lines[next] === '' ? frameAt(lines, next + 1) : [],
  };
}

/** A message may quote the other form, so the one that ends first counts. */
function headingOf(line: string): RegExpExecArray | null {
  const form = /(\):| -) error TS\d+: /.exec(line)?.[1];
  return form === undefined ? null : (form === '):' ? PLAIN : PRETTY).exec(line);
}

/** Pairs of a numbered line and its underline. The middle of a long expression is left out, as `...`. */
function frameAt(lines: readonly string[], start: number): FrameLine[] {
  const frame: FrameLine[] = [];
  for (let index = start; ; index += 2) {
    if (/^ *\.\.\. *$/.test(lines[index] ?? '')) index++;
    const [, gutter, text = ''] = /^( *\d+)(?: (.*))?$/s.exec(lines[index] ?? '') ?? [];
    const underline = lines[index + 1] ?? '';
    if (gutter === undefined || !/^ *~* *$/.test(underline)) return frame;
    frame.push({ line: Number(gutter), text, end: underline.trimEnd().length - gutter.length });
  }
}
