import type * as ast from 'oxc-parser';
import type { StoreMode, Var } from '../ir/instructions.ts';
import { ANY } from '../ir/kinds.ts';
import { type Fn, parameterVar, THIS } from '../ir/program.ts';
import { lowerBody } from './blocks.ts';
import type { Builder } from './builder.ts';
import { lowerExpression } from './expressions.ts';
import { beginFunction, lowerClosure, lowerFunction } from './functions.ts';
import { METHOD_MODES } from './literals.ts';
import { type Key, lowerKey, withKey } from './members.ts';
import { type ClassScopes, fieldKeyName, HOME, PARENT } from './scope.ts';
import { constructorOf, type Field, isAmbient, isField, literalOf, namesIn } from './syntax.ts';
import { declareAll, initialiseVariable, readVariable, scopeOf } from './variables.ts';

/** An implicit constructor passes this many arguments on by position, and any others as a list. */
const FORWARDED = 6;

export function lowerClass(b: Builder, node: ast.Class, fallbackName = ''): Var {
  const scopes = b.unit.scopes.classes.get(node);
  if (!scopes) throw new Error(`internal error: no scopes for the class at ${node.start}`);
  const decorators = node.decorators.map(({ expression }) => lowerExpression(b, expression));
  const made = b.inScope(scopes.outer, () => defineClass(b, node, scopes, node.id?.name ?? fallbackName));
  if (decorators.length === 0) return made;
  // A decorator may put another class in its place.
  const [replaced, done, result] = [b.newBlock(), b.newBlock(), b.newLocal()];
  b.set(result, made);
  decorate(b, decorators, made, [made], node.start);
  b.choose(replaced, done, node);
  b.block = replaced;
  b.set(result, b.opaque('object', node.start));
  b.enter(done);
  return b.get(result, node.start);
}

function defineClass(b: Builder, node: ast.Class, scopes: ClassScopes, name: string): Var {
  const pos = node.start;
  for (const scope of [scopes.outer, scopes.instance, scopes.statics, scopes.staticFields]) declareAll(b, scope);
  const parent = node.superClass ? lowerExpression(b, node.superClass) : undefined;
  initialiseVariable(b, PARENT, parent ?? b.constant(undefined, pos), pos);
  const fn = b.unit.functions.get(constructorOf(node) ?? node) ?? lowerConstructor(b, node, scopes, name);
  fn.isDerived = parent !== undefined;
  const made = b.emit({ op: 'closure', fn }, [], pos);
  const prototype = b.emit({ op: 'load', key: 'prototype' }, [made], pos);
  if (parent !== undefined) {
    b.emit({ op: 'inherit' }, [made, parent], pos);
    b.emit({ op: 'inherit' }, [prototype, b.emit({ op: 'load', key: 'prototype' }, [parent], pos)], pos);
  }
  b.inScope(scopes.instance, () => initialiseVariable(b, HOME, prototype, pos));
  b.inScope(scopes.statics, () => initialiseVariable(b, HOME, made, pos));
  for (const member of node.body.body) defineMember(b, member, scopes, made, prototype);
  if (node.id) initialiseVariable(b, node.id.name, made, node.body.end);
  b.inScope(scopes.staticFields, () => initialiseStatics(b, node, made));
  return made;
}

function defineMember(b: Builder, member: ast.ClassElement, scopes: ClassScopes, made: Var, prototype: Var): void {
  if (member.type !== 'MethodDefinition' && !isField(member)) return;
  const pos = member.key.start;
  const home = member.static ? made : prototype;
  const key = lowerKey(b, member.key, member.computed);
  if (isField(member)) {
    for (const operand of key.operands) initialiseVariable(b, fieldKeyName(member), operand, pos);
  } else if (member.kind !== 'constructor' && member.value.body) {
    const scope = member.static ? scopes.statics : scopes.instance;
    const method = b.inScope(scope, () => lowerClosure(b, member.value, key.shown, 'method'));
    const fn = b.unit.functions.get(member.value);
    if (fn && (member.accessibility ?? 'public') !== 'public') fn.isInternal = true;
    store(b, home, key, method, METHOD_MODES[member.kind], pos);
    // A decorator's wrapper may call it on any receiver.
    if (member.decorators.length > 0) b.leak(method, pos);
  }
  const parameters = member.type === 'MethodDefinition' ? member.value.params : [];
  const decorators = [member, ...parameters].flatMap((decorated) => decorated.decorators ?? []);
  if (decorators.length === 0) return;
  const applied = decorators.map(({ expression }) => lowerExpression(b, expression));
  decorate(b, applied, made, [home, key.operands[0] ?? b.constant(key.key, pos)], pos);
  if (member.decorators.length > 0)
    store(b, home, key, b.opaque(isField(member) ? 'outside' : 'object', pos), 'field', pos);
}

/** There are two designs of decorators. Each is called as the older one would call it, and by outside code for the rest. */
function decorate(b: Builder, decorators: readonly Var[], made: Var, args: readonly Var[], pos: number): void {
  for (const decorator of decorators) {
    const operands = [
      decorator,
      b.constant(undefined, pos),
      ...args,
      b.opaque('outside', pos),
      b.opaque('outside', pos),
    ];
    b.leak(b.emit({ op: 'call', kind: 'call', spread: false, text: '' }, operands, pos), pos);
  }
  b.callOutside([made, ...decorators], pos, 'a decorator');
}

function store(b: Builder, object: Var, { key, operands }: Key, value: Var, mode: StoreMode, pos: number): void {
  b.emit({ op: 'store', key, mode }, withKey([object, value], operands), pos);
}

function initialiseStatics(b: Builder, node: ast.Class, made: Var): void {
  initialiseVariable(b, 'this', made, node.start);
  for (const member of node.body.body) {
    if (member.type === 'StaticBlock') lowerBody(b, scopeOf(b.unit.scopes.bodies, member), member.body);
    else if (isField(member) && member.static) initialiseField(b, made, member);
  }
}

function initialiseField(b: Builder, object: Var, field: Field): void {
  if (isAmbient(field)) return;
  const pos = field.key.start;
  const key: Key =
    field.computed && !literalOf(field.key)
      ? { key: undefined, operands: [readVariable(b, fieldKeyName(field), pos)], shown: undefined }
      : lowerKey(b, field.key, field.computed);
  if (field.value) store(b, object, key, lowerExpression(b, field.value, key.shown), 'field', pos);
  else store(b, object, key, b.implicitUndefined('unassigned', pos, key.shown), 'reset', pos);
  if (field.decorators.length > 0) store(b, object, key, b.opaque('outside', pos), 'field', pos);
}

function lowerConstructor(outer: Builder, node: ast.Class, scopes: ClassScopes, name: string): Fn {
  const written = constructorOf(node);
  const isDerived = node.superClass !== null;
  const names = (written?.params ?? []).filter(({ type }) => type === 'TSParameterProperty').flatMap(namesIn);
  const readsThis = node.body.body.some(
    (member) =>
      isField(member) &&
      member.value &&
      !member.value.type.includes('Function') &&
      /\bthis\b/.test(outer.textOf(member.value)),
  );
  const setUp = (b: Builder): void => {
    // Whether parameter properties are set before the fields or after them depends on how TypeScript is set up.
    const [before, after, done] = [b.newBlock(), b.newBlock(), b.newBlock()];
    if (readsThis && names.length > 0) b.choose(before, after, node);
    else b.jump(before);
    b.block = before;
    storeParameters(b, names);
    b.jump(done, after);
    for (const { name: key, start } of names) {
      b.emit({ op: 'store', key, mode: 'reset' }, [THIS, b.implicitUndefined('unassigned', start, key)], start);
    }
    b.enter(done);
    b.inScope(scopes.fields, () => {
      for (const member of node.body.body) if (isField(member) && !member.static) initialiseField(b, THIS, member);
    });
    if (readsThis) storeParameters(b, names);
  };
  if (!written) return implicitConstructor(outer, node, name, setUp);
  return lowerFunction(outer, written, 'constructor', name, (b) => {
    if (isDerived) b.afterSuper = () => setUp(b);
    else setUp(b);
  });
}

function storeParameters(b: Builder, names: readonly ast.BindingIdentifier[]): void {
  for (const { name, start } of names)
    b.emit({ op: 'store', key: name, mode: 'field' }, [THIS, readVariable(b, name, start)], start);
}

function implicitConstructor(outer: Builder, node: ast.Class, name: string, setUp: (b: Builder) => void): Fn {
  const pos = node.start;
  const params = Array.from({ length: node.superClass ? FORWARDED : 0 }, (_, index) => ({
    name: `argument ${index + 1}`,
    pos,
    declared: undefined,
    kinds: ANY,
    literals: undefined,
  }));
  const b = beginFunction(outer.unit, outer.fn, node, { kind: 'constructor', name, params });
  if (node.superClass) {
    const rest = b.emit({ op: 'rest', from: FORWARDED }, [], pos);
    const args = [readVariable(b, PARENT, pos), THIS, ...params.map((_, index) => parameterVar(index)), rest];
    b.emit({ op: 'call', kind: 'super', spread: true, text: 'super' }, args, pos);
  }
  setUp(b);
  b.return(b.implicitUndefined('missing-return', pos), pos);
  return b.fn;
}
