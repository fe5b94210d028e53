import type * as ast from 'oxc-parser';
import type { Var } from '../ir/instructions.ts';
import { FALSY, NULLISH, TRUTHY } from '../ir/kinds.ts';
import { lowerAssignment, lowerDelete, lowerUpdate } from './assignments.ts';
import type { Builder } from './builder.ts';
import { lowerCall, lowerChain, lowerNew, lowerTaggedTemplate } from './calls.ts';
import { lowerClass } from './classes.ts';
import { kindTestOf, lowerCondition } from './conditions.ts';
import { lowerClosure } from './functions.ts';
import { lowerJsx } from './jsx.ts';
import { lowerArray, lowerObject } from './literals.ts';
import { markOperator, markVoid } from './marks.ts';
import { lowerMember } from './members.ts';
import { lowerAwait, lowerYield } from './suspensions.ts';
import { literalOf, stringOf, Unsupported, unwrap } from './syntax.ts';
import { readVariable } from './variables.ts';

/** `name` is what an anonymous function or class would be called. */
export function lowerExpression(b: Builder, wrapped: ast.Node, name?: string): Var {
  const node = unwrap(wrapped);
  return b.probed(lowerUnwrapped(b, node, name), node);
}

function lowerUnwrapped(b: Builder, node: ast.Node, name: string | undefined): Var {
  if (node.type === 'Identifier') return readVariable(b, node.name, node.start);
  const literal = literalOf(node);
  if (literal) return b.constant(literal.value, node.start);
  switch (node.type) {
    case 'ThisExpression':
      return readVariable(b, 'this', node.start);
    case 'Literal':
      return 'regex' in node
        ? b.emit({ op: 'object', shape: 'regexp', pattern: node.regex }, [], node.start)
        : b.opaque('bigint', node.start);
    case 'TemplateLiteral':
      return lowerTemplate(b, node);
    case 'MemberExpression':
      return lowerMember(b, node).value;
    case 'CallExpression':
      return lowerCall(b, node);
    case 'NewExpression':
      return lowerNew(b, node);
    case 'ChainExpression':
      return lowerChain(b, node, (chain) => lowerLink(b, node.expression, chain));
    case 'TaggedTemplateExpression':
      return lowerTaggedTemplate(b, node);
    case 'ObjectExpression':
      return lowerObject(b, node);
    case 'ArrayExpression':
      return lowerArray(b, node.elements, node.start);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return lowerClosure(b, node, name);
    case 'ClassExpression':
      return lowerClass(b, node, name);
    case 'AssignmentExpression':
      return lowerAssignment(b, node);
    case 'UpdateExpression':
      return lowerUpdate(b, node);
    case 'UnaryExpression':
    case 'BinaryExpression':
      return lowerOperator(b, node);
    case 'LogicalExpression':
      return b.replacing(lowerExpression(b, node.left), GOES_ON[node.operator], 'operand', node.left, () =>
        lowerExpression(b, node.right),
      );
    case 'ConditionalExpression':
      return lowerConditional(b, node);
    case 'SequenceExpression':
      return lowerAll(b, node.expressions).reduce((_, last) => last);
    case 'AwaitExpression':
      return lowerAwait(b, lowerExpression(b, node.argument), node.start);
    case 'YieldExpression':
      return lowerYield(b, node);
    case 'ImportExpression':
      return lowerLazyImport(b, node);
    case 'MetaProperty':
      return lowerMeta(b, node);
    case 'JSXElement':
    case 'JSXFragment':
      return lowerJsx(b, node);
    default:
      throw new Unsupported(node);
  }
}

/** The kinds of the left operand for which each logical operator evaluates its right one. */
export const GOES_ON = { '&&': TRUTHY, '||': FALSY, '??': NULLISH } as const;

export const lowerAll = (b: Builder, nodes: readonly ast.Node[]): Var[] =>
  nodes.map((node) => lowerExpression(b, node));

/** One link of an optional chain, which leaves through `chain` when it meets null. */
export function lowerLink(b: Builder, wrapped: ast.Node, chain: Chain | undefined): Var {
  const node = unwrap(wrapped);
  if (node.type === 'MemberExpression') return lowerMember(b, node, chain).value;
  return node.type === 'CallExpression' ? lowerCall(b, node, chain) : lowerExpression(b, node);
}

/** Leaves the enclosing optional chain if the value, written at `node`, is null or undefined. */
export type Chain = (value: Var, node: ast.Node) => void;

function lowerOperator(b: Builder, node: ast.UnaryExpression | ast.BinaryExpression | ast.PrivateInExpression): Var {
  const test = kindTestOf(b, node);
  if (test) return b.emit({ op: 'test', kinds: test.kinds }, [lowerExpression(b, test.subject)], node.start);
  if (node.type === 'UnaryExpression') {
    if (node.operator === 'delete') return lowerDelete(b, node);
    const operand = lowerExpression(b, node.argument);
    if (node.operator === 'void') {
      markVoid(b, node, node.argument);
      return b.constant(undefined, node.start);
    }
    return b.emit({ op: 'operate', operator: b.interned(`unary ${node.operator}`) }, [operand], node.start);
  }
  const left = node.left.type === 'PrivateIdentifier' ? b.opaque('string', node.start) : lowerExpression(b, node.left);
  const args = [left, lowerExpression(b, node.right)];
  if (node.operator !== '!==' && node.operator !== '!=') {
    return b.emit({ op: 'operate', operator: node.operator }, args, markOperator(b, node));
  }
  const equal = b.emit({ op: 'operate', operator: node.operator === '!=' ? '==' : '===' }, args, node.start);
  return b.emit({ op: 'test', kinds: FALSY }, [equal], node.start);
}

/** Each part is converted before the next is evaluated. */
function lowerTemplate(b: Builder, { quasis, expressions, start }: ast.TemplateLiteral): Var {
  const text = (index: number): Var => b.constant(quasis[index]?.value.cooked ?? '', start);
  const join = (left: Var, right: Var): Var => b.emit({ op: 'operate', operator: 'join' }, [left, right], start);
  return expressions.reduce((left, expression, index) => {
    const joined = join(left, lowerExpression(b, expression));
    return quasis[index + 1]?.value.cooked ? join(joined, text(index + 1)) : joined;
  }, text(0));
}

function lowerConditional(b: Builder, node: ast.ConditionalExpression): Var {
  const [yes, no, done, result] = [b.newBlock(), b.newBlock(), b.newBlock(), b.newLocal()];
  lowerCondition(b, node.test, yes, no);
  b.block = yes;
  b.set(result, lowerExpression(b, node.consequent));
  b.jump(done, no);
  b.set(result, lowerExpression(b, node.alternate));
  b.enter(done);
  return b.get(result, node.start);
}

function lowerLazyImport(b: Builder, node: ast.ImportExpression): Var {
  const specifier = stringOf(node.source);
  lowerAll(b, node.options ? [node.source, node.options] : [node.source]);
  return b.emit({ op: 'import', style: 'lazy', specifier: specifier ?? '', name: '' }, [], node.start);
}

function lowerMeta(b: Builder, node: ast.MetaProperty): Var {
  if (node.meta.name === 'import') return b.emit({ op: 'ambient', name: 'import.meta' }, [], node.start);
  // Where `new.target` is set, it is the constructor of the object being made.
  const target = b.emit({ op: 'load', key: 'constructor' }, [readVariable(b, 'this', node.start)], node.start);
  if (b.fn.kind === 'constructor') return target;
  b.leak(target, node.start);
  return b.opaque('unknown', node.start);
}
