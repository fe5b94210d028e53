import type { Comment } from 'oxc-parser';
import type { Module } from '../ir/program.ts';

const DIRECTIVE = /^[\s*]*(nullius-ignore[^]*)/;
/** JSX has its comments in braces. */
const NO_CODE = /^[\s{}]*$/;
const UP_TO_CODE = /(?:[\s{}]|\/\/.*|\/\*[^]*?\*\/)*/y;

/** A comment beside code is about its own line, and one on a line of its own about the next that has code. */
export function markDirectives({ text, marks }: Module, comments: readonly Comment[]): void {
  if (!text.includes('nullius-ignore')) return;
  for (const { value, start, end } of comments) {
    const words = DIRECTIVE.exec(value)?.[1];
    if (words === undefined) continue;
    const lineStart = Math.max(text.lastIndexOf('\n', start), text.lastIndexOf('\r', start)) + 1;
    UP_TO_CODE.lastIndex = end;
    UP_TO_CODE.test(text);
    const covers = NO_CODE.test(text.slice(lineStart, start)) ? UP_TO_CODE.lastIndex : start;
    marks.set(start, { kind: 'directive', pos: start, start, end, words: words.replace(/\s+/g, ' ').trim(), covers });
  }
}
