/**
 * Keeps the TypeScript compiler from checking a rewritten file. It heeds `@ts-nocheck` only in a `//` comment above the code,
 * which takes a line. So the first line break that means nothing is taken out, and all lines below it keep their numbers.
 */
import type MagicString from 'magic-string';
import type * as ast from 'oxc-parser';
import type { Syntax } from '../../frontend/parse.ts';
import type { Span } from '../../ir/program.ts';
import type { Rewriter } from './rewriter.ts';
import { nodesAround } from './tree.ts';

const NO_CHECK = '// @ts-nocheck\n';

interface Break extends Span {
  readonly replacement: string;
}

/** Gives the text to put at `top`, the start of the first line that is no hashbang. */
export function silenceCompiler(
  source: MagicString,
  { text }: Rewriter,
  syntax: Syntax,
  top: number,
  mayBeChecked: boolean,
): string {
  const { program, comments } = syntax;
  const code = program.body[0]?.start ?? text.length;
  const switches = comments.filter(
    ({ type, value, end }) => type === 'Line' && end <= code && /^\s*@ts-(?:no)?check\b/.test(value),
  );
  for (const { start, end } of switches) source.update(start, end, NO_CHECK.trim());
  if (switches.length > 0 || !mayBeChecked) return '';
  const found = firstSpareBreak(text, syntax, top);
  if (found) source.update(found.start, found.end, found.replacement);
  return NO_CHECK;
}

function firstSpareBreak(text: string, syntax: Syntax, top: number): Break | undefined {
  for (const { index, 0: ending } of text.matchAll(/\r?\n/g)) {
    const found = index >= top ? spareBreak(text, syntax, index, index + ending.length, top) : undefined;
    if (found) return found;
  }
  return undefined;
}

function spareBreak(
  text: string,
  { program, comments }: Syntax,
  pos: number,
  end: number,
  top: number,
): Break | undefined {
  const comment = comments.find((candidate) => candidate.start < pos && pos <= candidate.end);
  // As `/// <reference …>` and `// @jsx h` do, it may say something to the compiler, or else to a test runner.
  if (comment?.type === 'Line' && /^\/|^\s*@(?:jsx|vitest-|jest-)/.test(comment.value)) return undefined;
  const start = comment?.type === 'Line' ? comment.start : pos;
  const last = lastCodeBefore(text, comments, comment?.start ?? pos);
  if (last <= top) return { start, end, replacement: ' ' };
  const around = nodesAround(program, pos);
  if (around.some(({ type }) => ['Literal', 'TemplateLiteral', 'JSXElement', 'JSXFragment'].includes(type)))
    return undefined;
  if (';{,(['.includes(text.charAt(last - 1))) return { start, end, replacement: ' ' };
  const parent = around.at(-1);
  const isInList = parent?.type === 'Program' || parent?.type === 'BlockStatement';
  return isInList && !(comment && pos < comment.end) ? { start, end, replacement: ';' } : undefined;
}

/** Just past it. */
function lastCodeBefore(text: string, comments: readonly ast.Comment[], pos: number): number {
  const last = text.slice(0, pos).trimEnd().length;
  const comment = comments.find(({ start, end }) => start < last && last <= end);
  return comment ? lastCodeBefore(text, comments, comment.start) : last;
}
