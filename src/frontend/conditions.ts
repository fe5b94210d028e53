import type * as ast from 'oxc-parser';
import { ANY, FALSY, kindOf, type Kinds, NULLISH, TRUTHY, TYPEOF, UNDEFINED } from '../ir/kinds.ts';
import type { Block } from '../ir/program.ts';
import type { Builder } from './builder.ts';
import { lowerExpression } from './expressions.ts';
import { isNamed, literalOf, stringOf, unwrap } from './syntax.ts';

/** Lowers an expression whose value only decides where to go. */
export function lowerCondition(b: Builder, wrapped: ast.Node, yes: Block, no: Block): void {
  const node = unwrap(wrapped);
  const literal = literalOf(node);
  if (literal) return b.jump(literal.value ? yes : no);
  if (node.type === 'UnaryExpression' && node.operator === '!') return lowerCondition(b, node.argument, no, yes);
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const right = b.newBlock();
    if (node.operator === '&&') lowerCondition(b, node.left, right, no);
    else lowerCondition(b, node.left, yes, right);
    b.block = right;
    return lowerCondition(b, node.right, yes, no);
  }
  const { subject, kinds } = kindTestOf(b, node) ?? { subject: node, kinds: TRUTHY };
  return b.branch(lowerExpression(b, subject), kinds, yes, no, 'condition', node);
}

const EQUALITIES: ReadonlySet<string> = new Set(['==', '===', '!=', '!==']);

export interface KindTest {
  readonly subject: ast.Node;
  readonly kinds: Kinds;
}

/** Reads `!x`, `x == null`, `typeof x === 'string'` and their like as a question about the kind of `x`. */
export function kindTestOf(b: Builder, node: ast.Node): KindTest | undefined {
  if (node.type === 'UnaryExpression' && node.operator === '!') return { subject: node.argument, kinds: FALSY };
  if (node.type !== 'BinaryExpression' || !EQUALITIES.has(node.operator)) return undefined;
  const isStrict = node.operator.length === 3;
  const test = equalityTest(b, node.left, node.right, isStrict) ?? equalityTest(b, node.right, node.left, isStrict);
  return test && node.operator.startsWith('!') ? { subject: test.subject, kinds: ANY & ~test.kinds } : test;
}

function equalityTest(b: Builder, wrapped: ast.Node, other: ast.Node, isStrict: boolean): KindTest | undefined {
  const subject = unwrap(wrapped);
  if (subject.type === 'UnaryExpression' && subject.operator === 'typeof') {
    const kinds = TYPEOF.get(stringOf(other) ?? '');
    return kinds === undefined ? undefined : { subject: subject.argument, kinds };
  }
  const kinds = soleValueKind(b, other);
  if (kinds === undefined) return undefined;
  if (isStrict) return { subject, kinds };
  return kinds & NULLISH ? { subject, kinds: NULLISH } : undefined;
}

/** The kind of a constant that is the only value of its kind. */
export function soleValueKind(b: Builder, wrapped: ast.Node): Kinds | undefined {
  const node = unwrap(wrapped);
  if (isNamed(node, 'undefined')) {
    return b.scope.lookup('undefined') || b.scope.isUncertain('undefined') ? undefined : UNDEFINED;
  }
  if (node.type === 'UnaryExpression' && node.operator === 'void' && literalOf(node.argument)) return UNDEFINED;
  const value = literalOf(node)?.value;
  return value === null || value === '' || typeof value === 'boolean' ? kindOf(value) : undefined;
}
