/** What is declared about a parameter: by itself, or by the signature that its function has to meet. */
import type { Node, ParameterDeclaration } from 'typescript/ast';
import type { Checker, Signature, Type } from 'typescript/sync';
import { type Kinds, UNDEFINED } from '../../ir/kinds.ts';
import { type Asking, ast, sync } from './compiler.ts';
import { wrapped } from './locate.ts';
import { type Admission, isMarkedOptional, kindsOfAnnotation, kindsOfType } from './nullability.ts';

export function* aboutParameter(
  checker: Checker,
  nodes: readonly Node[],
  isOutside: (declaration: Node) => boolean,
): Asking<Admission | undefined> {
  const is = ast();
  const written = nodes.find((node) => is.isParameterDeclaration(node.parent) && node.parent.name === node);
  const parameter = written?.parent;
  if (!parameter || !is.isParameterDeclaration(parameter) || parameter.dotDotDotToken) return undefined;
  const name = is.isIdentifier(parameter.name) ? parameter.name.text : '{…}';
  const kinds = yield* kindsOfParameter(checker, parameter);
  if (kinds) return { kinds, name, node: parameter };
  const expected = yield* expectedFor(checker, parameter);
  if (!expected) return undefined;
  // The project's own calls of a callback are seen, and say more than its type.
  const counts = isOutside(expected.node) || (!parameter.type && isTypedAsWhole(parameter.parent));
  return counts ? { ...expected, name } : undefined;
}

function* kindsOfParameter(checker: Checker, parameter: ParameterDeclaration): Asking<Kinds> {
  const annotated = parameter.type ? yield* kindsOfAnnotation(checker, parameter.type) : 0;
  return annotated | (isMarkedOptional(parameter) ? UNDEFINED : 0);
}

/**
 * Type parameters are not filled in: what `list.filter(Boolean).map(…)` hands to its callback is nullable only
 * because the compiler does not follow the filter.
 */
function* expectedFor(checker: Checker, own: ParameterDeclaration): Asking<{ kinds: Kinds; node: Node } | undefined> {
  const signature = yield* signatureToMeet(checker, own.parent);
  const declaration = signature?.declaration?.resolve();
  if (!signature || !declaration) return undefined;
  const index = parametersOf(own.parent).indexOf(own);
  const node = parametersOf(declaration).find((parameter, at) => at === index || parameter.dotDotDotToken);
  if (!node) return undefined;
  // Typed emitters spread a tuple that they look up by the name of the event.
  const kinds = node.dotDotDotToken
    ? yield* kindsOfType(yield* checker.getParameterType.gen(signature, index))
    : yield* kindsOfParameter(checker, node);
  return kinds ? { kinds, node } : undefined;
}

function* signatureToMeet(checker: Checker, fn: Node): Asking<Signature | undefined> {
  const type = yield* typeToMeet(checker, fn);
  if (!type) return undefined;
  const callable = type.isUnionType() ? yield* checker.getNonNullableType.gen(type) : type;
  const signatures = yield* checker.getSignaturesOfType.gen(callable, sync().SignatureKind.Call);
  return signatures.length === 1 ? signatures[0] : undefined;
}

function* typeToMeet(checker: Checker, fn: Node): Asking<Type | undefined> {
  const is = ast();
  if (hasTypeTag(fn)) return yield* checker.getTypeAtLocation.gen(fn);
  if (is.isArrowFunction(fn) || is.isFunctionExpression(fn)) return yield* checker.getContextualType.gen(fn);
  if (!is.isMethodDeclaration(fn) || !is.isObjectLiteralExpression(fn.parent) || !is.isIdentifier(fn.name))
    return undefined;
  const owner = yield* checker.getContextualType.gen(fn.parent);
  if (!owner) return undefined;
  return yield* checker.getTypeOfPropertyOfType.gen(yield* checker.getNonNullableType.gen(owner), fn.name.text);
}

/** By `@type`, or by the variable that it initialises. */
function isTypedAsWhole(fn: Node): boolean {
  const { parent } = wrapped(fn);
  return (ast().isVariableDeclaration(parent) && parent.type !== undefined) || hasTypeTag(fn);
}

function hasTypeTag(fn: Node): boolean {
  return ast().isFunctionDeclaration(fn) && ast().getJSDocTags(fn).some(ast().isJSDocTypeTag);
}

function parametersOf(fn: Node): ParameterDeclaration[] {
  const { parameters = [] } = fn as { parameters?: readonly ParameterDeclaration[] };
  return [...parameters].filter(({ name }) => !ast().isIdentifier(name) || name.text !== 'this');
}
