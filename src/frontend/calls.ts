import type * as ast from 'oxc-parser';
import { at, filled } from '../ir/collections.ts';
import type { Var } from '../ir/instructions.ts';
import { ARRAY, NULLISH } from '../ir/kinds.ts';
import type { Site } from '../ir/program.ts';
import type { Builder } from './builder.ts';
import { type Chain, lowerAll, lowerExpression, lowerLink } from './expressions.ts';
import { lowerArray } from './literals.ts';
import { lowerMember } from './members.ts';
import { PARENT } from './scope.ts';
import { lowerStandIn } from './stand-ins.ts';
import { isNamed, stringOf, Unsupported, unwrap } from './syntax.ts';
import { readVariable } from './variables.ts';

interface Callee {
  readonly value: Var;
  readonly object: Var;
}

export function lowerCall(b: Builder, node: ast.CallExpression, chain?: Chain): Var {
  if (node.callee.type === 'Super') return lowerSuperCall(b, node);
  const standIn = lowerStandIn(b, node);
  if (standIn !== undefined) return standIn;
  const specifier = requiredBy(b, node);
  if (specifier !== undefined) return b.emit({ op: 'import', style: 'require', specifier, name: '' }, [], node.start);
  const callee = lowerCallee(b, node.callee, chain);
  if (node.optional) chain?.(callee.value, node.callee);
  const only = node.arguments.length === 1 ? node.arguments[0] : undefined;
  if (only && only.type !== 'SpreadElement' && isArrayTest(b, node.callee)) {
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
  const site = calleeSite(b, node.tag, node.start);
  return b.emit({ op: 'call', kind: 'call', spread: false, text: nameOf(b, node.tag) }, args, node.start, site);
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
  const fixed = spread ? firstSpread : node.arguments.length;
  const args = filled(2 + fixed + (spread ? 1 : 0), callee.value);
  args[1] = callee.object;
  for (let index = 0; index < fixed; index++) args[2 + index] = lowerExpression(b, at(node.arguments, index));
  if (spread) args[2 + fixed] = lowerArray(b, node.arguments.slice(fixed), node.end - 1);
  const target = unwrap(node.callee);
  const pos = positionOf(target, node.start);
  const text = nameOf(b, target);
  const isOptional = node.type === 'CallExpression' && node.optional;
  const site = kind === 'super' || isOptional ? undefined : calleeSite(b, target, node.start);
  return b.emit({ op: 'call', kind, spread, text }, args, pos, site);
}

/** A call stands at the name of its method, or else at its own start. */
function positionOf(target: ast.Node, start: number): number {
  return target.type === 'MemberExpression' ? target.property.start : start;
}

function calleeSite(b: Builder, callee: ast.Node, start: number): Site {
  const target = unwrap(callee);
  const property =
    target.type === 'MemberExpression' && !target.computed ? b.interned(b.textOf(target.property)) : undefined;
  return b.site('call', positionOf(target, start), target, property);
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
  const specifier = stringOf(node.arguments[0]);
  if (specifier === undefined) return undefined;
  return (b.scope.lookup(callee.name)?.isRequire ?? callee.name === 'require') ? specifier : undefined;
}

function nameOf(b: Builder, callee: ast.Node): string {
  if (callee.type === 'MemberExpression' && !callee.computed) return b.interned(callee.property.name);
  return callee.type === 'Identifier' || callee.type === 'Super' ? b.interned(b.textOf(callee)) : '';
}
