/** What is declared about a property that is read, or a binding that is imported. */
import type { Identifier, Node } from 'typescript/ast';
import type { Checker, Symbol as Member, Type } from 'typescript/sync';
import { UNDEFINED } from '../../ir/kinds.ts';
import { type Asking, ast, sync } from './compiler.ts';
import { keyOf, wrapped, wrappedBy } from './locate.ts';
import { type Admission, annotationOf, isMarkedOptional, isVague, kindsOfInstance, membersOf } from './nullability.ts';

export function* aboutProperty(checker: Checker, nodes: readonly Node[]): Asking<Admission | undefined> {
  const is = ast();
  const key = nodes.at(-1);
  if (!key) return undefined;
  const isName = is.isIdentifier(key) || is.isPrivateIdentifier(key);
  if (!isName && !is.isStringLiteralLikeNode(key) && !is.isNumericLiteral(key)) return undefined;
  const user = wrapped(key).parent;
  if (is.isPropertyAccessExpression(user) && user.name === key) return yield* readFrom(checker, user.expression, key);
  const isComputed = keyOf(user) === wrapped(key) || is.isComputedPropertyName(user);
  if (isComputed && isName) return undefined;
  if (isComputed && is.isElementAccessExpression(user)) return yield* readFrom(checker, user.expression, key);
  const pattern = patternWithKey(isComputed ? user : key);
  if (pattern) return yield* readByPattern(checker, pattern, key);
  return is.isIdentifier(key) ? yield* imported(checker, key) : undefined;
}

type Key = Node & { readonly text: string };

/** An `a.b` without a cast. What is declared about it follows from the type of `a`, and `aboutMember` tells. */
export function plainReadAt(nodes: readonly Node[]): { receiver: Node; key: Key } | undefined {
  const key = nodes.at(-1);
  if (!key || !ast().isIdentifier(key)) return undefined;
  const { parent } = key;
  const isPlain = ast().isPropertyAccessExpression(parent) && parent.name === key && !wrappedBy(parent.expression);
  return isPlain ? { receiver: parent.expression, key } : undefined;
}

export function* aboutMember(checker: Checker, type: Type, key: Key): Asking<Admission | undefined> {
  return yield* readFromAny(checker, yield* alternativesOf(type), key);
}

/** A cast does not change the value, so what is declared beneath it counts, unless it picks from a union. */
function* readFrom(checker: Checker, receiver: Node, key: Key, isPicked = false): Asking<Admission | undefined> {
  const types = yield* alternativesOf(yield* checker.getTypeAtLocation.gen(receiver));
  if (isPicked && types.length > 1) return undefined;
  const admission = yield* readFromAny(checker, types, key);
  const inner = wrappedBy(receiver);
  return admission || !inner ? admission : yield* readFrom(checker, inner, key, isPicked || types.length > 0);
}

function* readByPattern(checker: Checker, pattern: Node, key: Key): Asking<Admission | undefined> {
  const { parent } = pattern;
  if (ast().isVariableDeclaration(parent) && parent.initializer && !parent.type)
    return yield* readFrom(checker, parent.initializer, key);
  const type = ast().isObjectLiteralExpression(pattern)
    ? yield* checker.getTypeOfAssignmentPattern.gen(pattern)
    : yield* checker.getTypeAtLocation.gen(pattern);
  return type && (yield* aboutMember(checker, type, key));
}

/** The members of a receiver's type that can have properties. */
function* alternativesOf(type: Type): Asking<Type[]> {
  const { Nullable } = sync().TypeFlags;
  return (yield* membersOf(type)).filter((member) => !isVague(member) && !(member.flags & Nullable));
}

function* readFromAny(checker: Checker, types: readonly Type[], key: Key): Asking<Admission | undefined> {
  const admissions = yield* sync().all(...types.map((type) => readFromOne(checker, type, key)));
  const found = admissions.filter((admission) => admission !== undefined);
  return found[0] && { ...found[0], kinds: found.reduce((all, { kinds }) => all | kinds, 0) };
}

function* readFromOne(checker: Checker, type: Type, key: Key): Asking<Admission | undefined> {
  const member = ast().isPrivateIdentifier(key)
    ? yield* checker.getPrivateIdentifierPropertyOfType.gen(type, key.text, key)
    : yield* checker.getPropertyOfType.gen(type, key.text);
  return member && (yield* declaredFor(checker, member, key.text));
}

function* imported(checker: Checker, name: Identifier): Asking<Admission | undefined> {
  const { Alias, Value } = sync().SymbolFlags;
  const symbol = yield* checker.resolveName.gen(name.text, Alias | Value, name);
  return symbol && symbol.flags & Alias ? yield* declaredFor(checker, symbol, name.text) : undefined;
}

function* declaredFor(checker: Checker, named: Member, name: string): Asking<Admission | undefined> {
  const { CheckFlags, SymbolFlags } = sync();
  const symbol = named.flags & SymbolFlags.Alias ? yield* checker.getAliasedSymbol.gen(named) : named;
  const isOptional = (symbol.flags & SymbolFlags.Optional) !== 0;
  const type = yield* checker.getTypeOfSymbol.gen(symbol);
  // Most properties end here, before the file that declares them is fetched.
  if (!isOptional && type.flags & (sync().TypeFlags.Object | sync().TypeFlags.String)) return undefined;
  const declarations = symbol.declarations.flatMap((handle) => handle.resolve() ?? []);
  const node = declarations.find((declaration) => annotationOf(declaration) ?? isMarkedOptional(declaration));
  if (!node && declarations.length > 0) return undefined;
  // `Required` and its like overrule what is written for the property.
  const isRewritten = !node || (symbol.checkFlags & CheckFlags.Mapped) !== 0;
  const admitted = yield* kindsOfInstance(checker, type, isRewritten ? undefined : annotationOf(node));
  const kinds = admitted | (isOptional ? UNDEFINED : 0);
  return kinds ? { kinds, name, node } : undefined;
}

/** The object pattern in which `name` says what is read. */
function patternWithKey(name: Node): Node | undefined {
  const is = ast();
  const element = name.parent;
  if (is.isBindingElement(element)) {
    const isKey = (element.propertyName ?? element.name) === name && !element.dotDotDotToken;
    return isKey && is.isObjectBindingPattern(element.parent) ? element.parent : undefined;
  }
  const isKey =
    (is.isPropertyAssignment(element) || is.isShorthandPropertyAssignment(element)) && element.name === name;
  return isKey && isAssignedTo(element.parent) ? element.parent : undefined;
}

function isAssignedTo(node: Node): boolean {
  const is = ast();
  const { parent } = node;
  if (is.isBinaryExpression(parent))
    return parent.left === node && parent.operatorToken.kind === is.SyntaxKind.EqualsToken;
  if (is.isForOfStatement(parent)) return parent.initializer === node;
  if (is.isPropertyAssignment(parent)) return isAssignedTo(parent.parent);
  return is.isArrayLiteralExpression(parent) && isAssignedTo(parent);
}
