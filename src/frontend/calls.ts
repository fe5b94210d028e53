import type * as ast from 'oxc-parser';
import type { Var } from '../ir/instructions.ts';
import { ARRAY, NULLISH } from '../ir/kinds.ts';
import type { Builder } from './builder.ts';
import { type Chain, lowerAll, lowerExpression, lowerLink } from './expressions.ts';
import { lowerArray } from './literals.ts';
import { lowerMember } from './members.ts';
import { PARENT } from './scope.ts';
import { isNamed, stringOf, Unsupported, unwrap } from './syntax.ts';
import { readVariable } from './variables.ts';

interface Callee {
  readonly value: Var;
  readonly object: Var;
}

export function lowerCall(b: Builder, node: ast.CallExpression, chain?: Chain): Var {
  if (node.callee.type === 'Super') return lowerSuperCall(b, node);
  const specifier = requiredBy(b, node);
  if (specifier !== undefined) return b.emit({ op: 'import', style: 'require', specifier, name: '' }, [], node.start);
  const callee = lowerCallee(b, node.callee, chain);
  if (node.optional) chain?.(callee.value, node.callee);
  const [only, other] = node.arguments;
  if (isArrayTest(b, node.callee) && only && only.type !== 'SpreadElement' && !other) {
    return b.emit({ op: 'test', kinds: ARRAY }, [lowerExpression(b, only)], node.start);
  }
  return emitCall(b, 'call', callee, node);
}

export function lowerNew(b: Builder, node: ast.NewExpression): Var {
  const value = lowerExpression(b, node.callee);
  return emitCall(b, 'new', { value, object: b.constant(undefined, node.start) }, node);
}

export function lowerTaggedTemplate(b: Builder, node: ast.TaggedTemplateExpression): Var {
  const { value, object } = lowerCallee(b, node.tag, undefined);
  const args = [value, object, b.opaque('object', node.start), ...lowerAll(b, node.quasi.expressions)];
  return b.emit({ op: 'call', kind: 'call', spread: false, text: nameOf(b, node.tag) }, args, node.start);
}

/** Lowers an optional chain, whose links `lowerLinks` lowers. */
export function lowerChain(b: Builder, node: ast.Node, lowerLinks: (chain: Chain) => Var): Var {
  const [cut, done, result] = [b.newBlock(), b.newBlock(), b.newLocal()];
  const value = lowerLinks((link, written) => {
    const next = b.newBlock();
    b.branch(link, NULLISH, cut, next, 'chain', written);
    b.block = next;
  });
  b.set(result, value);
  b.jump(done, cut);
  b.set(result, b.implicitUndefined('short-circuit', node.start));
  b.enter(done);
  return b.get(result, node.start);
}

function lowerCallee(b: Builder, wrapped: ast.Node, chain: Chain | undefined): Callee {
  const node = unwrap(wrapped);
  if (node.type === 'MemberExpression') return lowerMember(b, node, chain);
  const inner = node.type === 'ChainExpression' ? unwrap(node.expression) : undefined;
  if (inner?.type !== 'MemberExpression') {
    return { value: lowerLink(b, node, chain), object: b.constant(undefined, node.start) };
  }
  // `(a?.b)()` keeps its receiver.
  const receiver = b.newLocal();
  b.set(receiver, b.constant(undefined, node.start));
  const value = lowerChain(b, node, (within) => {
    const member = lowerMember(b, inner, within);
    b.set(receiver, member.object);
    return member.value;
  });
  return { value, object: b.get(receiver, node.start) };
}

function emitCall(
  b: Builder,
  kind: 'call' | 'new' | 'super',
  callee: Callee,
  node: ast.CallExpression | ast.NewExpression,
): Var {
  const firstSpread = node.arguments.findIndex(({ type }) => type === 'SpreadElement');
  const spread = firstSpread >= 0;
  const args = lowerAll(b, spread ? node.arguments.slice(0, firstSpread) : node.arguments);
  if (spread) args.push(lowerArray(b, node.arguments.slice(firstSpread), node.end - 1));
  const target = unwrap(node.callee);
  const pos = target.type === 'MemberExpression' ? target.property.start : node.start;
  const text = nameOf(b, target);
  const isOptional = node.type === 'CallExpression' && node.optional;
  const property = target.type === 'MemberExpression' && !target.computed ? b.textOf(target.property) : undefined;
  const site = kind === 'super' || isOptional ? undefined : b.site('call', pos, target, property);
  return b.emit({ op: 'call', kind, spread, text }, [callee.value, callee.object, ...args], pos, site);
}

function lowerSuperCall(b: Builder, node: ast.CallExpression): Var {
  // In an arrow function, the fields would be set up in another frame than the constructor's.
  if (!b.afterSuper) throw new Unsupported(node.callee);
  const callee = { value: readVariable(b, PARENT, node.start), object: readVariable(b, 'this', node.start) };
  emitCall(b, 'super', callee, node);
  b.afterSuper();
  return callee.object;
}

function isArrayTest(b: Builder, callee: ast.Node): boolean {
  if (callee.type !== 'MemberExpression' || callee.computed || callee.property.name !== 'isArray') return false;
  return isNamed(callee.object, 'Array') && !b.scope.lookup('Array') && !b.scope.isUncertain('Array');
}

function requiredBy(b: Builder, node: ast.CallExpression): string | undefined {
  const callee = unwrap(node.callee);
  if (callee.type !== 'Identifier' || node.arguments.length !== 1) return undefined;
  const binding = b.scope.lookup(callee.name);
  return (binding ? binding.isRequire : isNamed(callee, 'require')) ? stringOf(node.arguments[0]) : undefined;
}

function nameOf(b: Builder, callee: ast.Node): string {
  if (callee.type === 'MemberExpression' && !callee.computed) return callee.property.name;
  return callee.type === 'Identifier' || callee.type === 'Super' ? b.textOf(callee) : '';
}
