/** Notes the syntax that rules ask about and the instructions do not show. */
import type * as ast from 'oxc-parser';
import type { Block } from '../ir/program.ts';
import type { Builder } from './builder.ts';
import { literalOf } from './syntax.ts';

/** What may stand between an operand and its operator. */
const FILLER = /(?:[\s)]|\/\*[^]*?\*\/|\/\/.*)*/y;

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
