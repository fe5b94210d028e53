/** Which of null and undefined a type or an annotation admits. */
import type { Node, TypeNode } from 'typescript/ast';
import type { Checker, Type } from 'typescript/sync';
import { type Kinds, NULL, UNDEFINED } from '../../ir/kinds.ts';
import { type Asking, ast, sync } from './compiler.ts';

/** What a declaration says, before it is put in our own terms. */
export interface Admission {
  readonly kinds: Kinds;
  readonly name: string;
  readonly node: Node | undefined;
  readonly isAwaited?: true;
}

/** Aliases may be circular. */
const ALIAS_DEPTH = 4;

/** `any` and `unknown`, and so every type that could not be resolved. */
export function isVague(type: Type): boolean {
  return (type.flags & sync().TypeFlags.AnyOrUnknown) !== 0;
}

export function* membersOf(type: Type): Asking<readonly Type[]> {
  return type.isUnionType() ? yield* type.getTypes.gen() : [type];
}

export function* kindsOfType(type: Type): Asking<Kinds> {
  const { Null, Undefined } = sync().TypeFlags;
  const flags = (yield* membersOf(type)).reduce((all, member) => all | member.flags, 0);
  return (flags & Null ? NULL : 0) | (flags & Undefined ? UNDEFINED : 0);
}

/**
 * For a declaration whose type at the place of use is `type`. The compiler makes `any` of `Socket | null` where
 * `Socket` is not installed, so then the annotation is read instead.
 */
export function* kindsOfInstance(checker: Checker, type: Type, annotation: TypeNode | undefined): Asking<Kinds> {
  // A bare null is more often inferred for a type parameter, from a first value, than meant.
  const isBare = (type.flags & sync().TypeFlags.Nullable) !== 0;
  if (!isVague(type) && !isBare) return yield* kindsOfType(type);
  if (!annotation) return 0;
  const written = yield* kindsOfAnnotation(checker, annotation);
  return isBare ? written & (yield* kindsOfType(type)) : written;
}

/** What an annotation admits whatever its type parameters stand for. */
export function* kindsOfAnnotation(checker: Checker, node: TypeNode, depth = ALIAS_DEPTH): Asking<Kinds> {
  const is = ast();
  if (is.isParenthesizedTypeNode(node) || is.isJSDocTypeExpression(node))
    return yield* kindsOfAnnotation(checker, node.type, depth);
  if (is.isJSDocNullableType(node)) return NULL | (yield* kindsOfAnnotation(checker, node.type, depth));
  if (is.isJSDocOptionalType(node)) return UNDEFINED | (yield* kindsOfAnnotation(checker, node.type, depth));
  if (is.isUnionTypeNode(node)) {
    let kinds = 0;
    for (const member of node.types) kinds |= yield* kindsOfAnnotation(checker, member, depth);
    return kinds;
  }
  if (isPlainlyPresent(node)) return 0;
  const type = yield* checker.getTypeFromTypeNode.gen(node);
  if (!isVague(type)) return yield* kindsOfType(type);
  const aliased = depth > 0 ? yield* aliasedBy(checker, node) : undefined;
  return aliased ? yield* kindsOfAnnotation(checker, aliased, depth - 1) : 0;
}

/** The syntax alone shows that the compiler would find no null in it. */
function isPlainlyPresent({ kind }: TypeNode): boolean {
  const { SyntaxKind } = ast();
  switch (kind) {
    case SyntaxKind.AnyKeyword:
    case SyntaxKind.UnknownKeyword:
    case SyntaxKind.BooleanKeyword:
    case SyntaxKind.NumberKeyword:
    case SyntaxKind.StringKeyword:
    case SyntaxKind.ArrayType:
    case SyntaxKind.TupleType:
    case SyntaxKind.FunctionType:
    case SyntaxKind.TypeLiteral:
      return true;
    default:
      return false;
  }
}

/** The type that is written for a declaration. The compiler moves the types of JSDoc to the same field. */
export function annotationOf(declaration: Node): TypeNode | undefined {
  return (declaration as { type?: TypeNode }).type;
}

/** Whether it has a `?`, or brackets in JSDoc. */
export function isMarkedOptional(declaration: Node): boolean {
  const { questionToken, postfixToken } = declaration as { questionToken?: Node; postfixToken?: Node };
  return (questionToken ?? postfixToken)?.kind === ast().SyntaxKind.QuestionToken;
}

function* aliasedBy(checker: Checker, node: TypeNode): Asking<TypeNode | undefined> {
  if (!ast().isTypeReferenceNode(node)) return undefined;
  const { Alias, TypeAlias } = sync().SymbolFlags;
  const named = yield* checker.getSymbolAtLocation.gen(node.typeName);
  const symbol = named && named.flags & Alias ? yield* checker.getAliasedSymbol.gen(named) : named;
  const [handle] = symbol && symbol.flags & TypeAlias ? symbol.declarations : [];
  const declaration = handle?.resolve();
  return declaration && annotationOf(declaration);
}
