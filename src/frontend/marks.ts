/** Notes the syntax that rules ask about and the instructions do not show. */
import type * as ast from 'oxc-parser';
import type { Block, Fn } from '../ir/program.ts';
import type { Builder } from './builder.ts';
import { literalOf } from './syntax.ts';

/** What may stand between an operand and its operator. */
const FILLER = /(?:[\s)]|\/\*[^]*?\*\/|\/\/.*)*/y;

/** A tag begins its line or follows a space, so one in backticks is none. */
const CONTRACT = /(?<=[\s*])@respondsTo\b[ \t]*((?:[\w$.]+[ \t]*){0,2})/g;

export function markContracts(fn: Fn, doc: string): void {
  if (!doc.includes('@respondsTo')) return;
  const { marks, text } = fn.module;
  const offset = text.lastIndexOf(doc, fn.pos);
  for (const { 0: tag, 1: operands = '', index } of doc.matchAll(CONTRACT)) {
    const [start, words] = [offset + index, operands.split(/\s+/).filter(Boolean)];
    marks.set(start, { kind: 'responds-to', pos: start, start, end: start + tag.trimEnd().length, fn, words });
  }
}

export function markHandler(b: Builder, block: ast.BlockStatement, clause: ast.CatchClause, handler: Block): void {
  if (clause.body.body.length > 0) return;
  const { marks } = b.unit.module;
  const { start, end } = clause;
  const known = marks.get(start);
  if (known?.kind === 'empty-catch') return void known.handlers.push(handler);
  const tried = { start: block.start, end: block.end };
  marks.set(start, { kind: 'empty-catch', pos: start, start, end, tried, handlers: [handler] });
}

export function markVoid(b: Builder, { start, end }: ast.UnaryExpression, operand: ast.Node): void {
  if (!literalOf(operand)) b.unit.module.marks.set(start, { kind: 'void', pos: start, start, end });
}

/** Where the instruction of a binary expression stands: at its operator if that gets a mark, or else at its start. */
export function markOperator(b: Builder, node: ast.BinaryExpression | ast.PrivateInExpression): number {
  const { operator, left, right, start, end } = node;
  if ((operator !== '&' && operator !== '|') || literalOf(left) || literalOf(right)) return start;
  const { marks, text } = b.unit.module;
  FILLER.lastIndex = left.end;
  FILLER.test(text);
  const pos = FILLER.lastIndex;
  marks.set(pos, { kind: 'bitwise', pos, start, end, right: { start: right.start, end: right.end } });
  return pos;
}
