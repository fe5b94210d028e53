/** What is declared about the result of a call. */
import type { Node, TypeNode } from 'typescript/ast';
import type { Checker, Type } from 'typescript/sync';
import { type Kinds, NULL } from '../../ir/kinds.ts';
import { type Asking, ast, sync } from './compiler.ts';
import { type Call, callAmong, keyOf, unwrapped } from './locate.ts';
import { type Admission, annotationOf, kindsOfAnnotation, kindsOfInstance, membersOf } from './nullability.ts';

export function* aboutResult(checker: Checker, nodes: readonly Node[]): Asking<Admission | undefined> {
  const call = callAmong(nodes);
  if (!call) return undefined;
  const signature = yield* checker.getResolvedSignature.gen(call);
  const node = signature.declaration?.resolve();
  const annotation = node && annotationOf(node);
  if (!annotation) return undefined;
  const type = yield* checker.getReturnTypeOfSignature.gen(signature);
  const name = calleeName(call);
  const kinds = yield* kindsOfResult(checker, call, type, annotation);
  if (kinds) return { kinds, name, node };
  const awaited = yield* kindsOnceAwaited(checker, type, annotation);
  return awaited ? { kinds: awaited, name, node, isAwaited: true } : undefined;
}

function* kindsOfResult(checker: Checker, call: Call, type: Type, annotation: TypeNode): Asking<Kinds> {
  const kinds = yield* kindsOfInstance(checker, type, annotation);
  if (!kinds || !(call.flags & ast().NodeFlags.OptionalChain)) return kinds;
  // The compiler adds the `undefined` of `a?.b()` to the signature.
  return kinds & (NULL | (yield* kindsOfAnnotation(checker, annotation)));
}

function* kindsOnceAwaited(checker: Checker, type: Type, annotation: TypeNode): Asking<Kinds> {
  let kinds = 0;
  for (const member of yield* membersOf(type)) {
    if (!(member.flags & sync().TypeFlags.Object)) continue;
    const awaited = yield* checker.getAwaitedType.gen(member);
    if (awaited && awaited.id !== member.id) kinds |= yield* kindsOfInstance(checker, awaited, promisedBy(annotation));
  }
  return kinds;
}

function promisedBy(annotation: TypeNode): TypeNode | undefined {
  const is = ast();
  if (!is.isTypeReferenceNode(annotation) || !is.isIdentifier(annotation.typeName)) return undefined;
  return /^Promise(?:Like)?$/.test(annotation.typeName.text) ? annotation.typeArguments?.[0] : undefined;
}

function calleeName(call: Call): string {
  const is = ast();
  const callee = unwrapped(is.isCallExpression(call) ? call.expression : call.tag);
  if (is.isIdentifier(callee)) return callee.text;
  if (is.isPropertyAccessExpression(callee)) return callee.name.text;
  const key = keyOf(callee);
  return key && is.isStringLiteralLikeNode(key) ? key.text : '';
}
