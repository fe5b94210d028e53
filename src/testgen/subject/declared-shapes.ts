/** Shapes from type annotations and JSDoc, by syntax alone. Types go by their names, wherever they are declared. */
import type * as ast from 'oxc-parser';
import { parse, type Syntax } from '../../frontend/parse.ts';
import { type FunctionNode, literalOf, namesIn, namespaceNames, parametersOf } from '../../frontend/syntax.ts';
import { childrenOf, nodesOf } from '../../instrument/rewrite/tree.ts';
import type { Constant } from '../../ir/kinds.ts';
import { ANYTHING, type Field, type Shape, unionOf, UNREAD, withBounds } from './shape.ts';
import { type Tag, tagsIn } from './tags.ts';

export interface Declared {
  readonly shape: Shape | undefined;
  readonly isOptional: boolean;
}

const KEYWORDS: Readonly<Record<string, Shape>> = {
  TSAnyKeyword: { of: 'unknown' },
  TSUnknownKeyword: { of: 'unknown' },
  TSStringKeyword: { of: 'string' },
  TSTemplateLiteralType: { of: 'string' },
  TSNumberKeyword: { of: 'number' },
  TSBooleanKeyword: { of: 'boolean' },
  TSTypePredicate: { of: 'boolean' },
  TSBigIntKeyword: { of: 'bigint' },
  TSSymbolKeyword: { of: 'symbol' },
  TSObjectKeyword: { of: 'named', name: 'Object', args: [] },
  TSNullKeyword: { of: 'literal', value: null },
  TSUndefinedKeyword: { of: 'literal', value: undefined },
  TSVoidKeyword: { of: 'literal', value: undefined },
};

/** One for each parameter. That of a rest parameter is about one element. */
export function declaredParameters(
  fn: FunctionNode,
  doc: string | undefined,
  bounds: ReadonlyMap<string, Shape>,
): Declared[] {
  const tags = tagsIn(doc ?? '').filter(({ tag }) => tag === 'param');
  const whole = tags.filter(({ name }) => !name.includes('.'));
  return parametersOf(fn).map((param, index) => {
    const outer = param.type === 'TSParameterProperty' ? param.parameter : param;
    const pattern = outer.type === 'AssignmentPattern' ? outer.left : outer;
    const named = pattern.type === 'RestElement' ? pattern.argument : pattern;
    const tag = named.type === 'Identifier' ? whole.find(({ name }) => name === named.name) : whole[index];
    const annotation = pattern.typeAnnotation?.typeAnnotation;
    const shape = annotation
      ? withBounds(shapeOf(annotation), bounds)
      : tag && shapeOfTag(tag, membersUnder(tag, tags));
    return {
      shape: pattern.type === 'RestElement' && shape?.of === 'array' ? shape.element : shape,
      isOptional: outer !== pattern || pattern.optional === true || tag?.isOptional === true,
    };
  });
}

/** By name: what the type parameters of these functions and classes extend. The last counts. */
export function boundsOf(around: readonly ast.Node[]): Map<string, Shape> {
  const params = around.flatMap((node) => ('typeParameters' in node && node.typeParameters?.params) || []);
  return new Map(
    params.map(({ name, constraint }) => [name.name, constraint ? shapeOf(constraint) : { of: 'unknown' }]),
  );
}

export function declaredResult(fn: FunctionNode, doc: string | undefined): Shape | undefined {
  const tag = tagsIn(doc ?? '').find((found) => found.tag === 'returns');
  return fn.returnType ? shapeOf(fn.returnType.typeAnnotation) : tag && shapeOfTag(tag, []);
}

/** Adds the interfaces, aliases, enums and typedefs of a file. Of two with one name, the first counts. */
export function addDeclaredTypes({ program, comments }: Syntax, table: Map<string, Shape>): void {
  const add = (name: string, shape: Shape | undefined): unknown => shape && !table.has(name) && table.set(name, shape);
  const nodes: ast.Node[] = [program];
  for (const node of nodes) {
    if (node.type === 'TSTypeAliasDeclaration') add(node.id.name, shapeOf(node.typeAnnotation));
    else if (node.type === 'TSInterfaceDeclaration') add(node.id.name, shapeOfInterface(node));
    else if (node.type === 'TSEnumDeclaration') add(node.id.name, shapeOfEnum(node));
    else if (/^(?:Program|Export\w+|TSModule\w+)$/.test(node.type)) nodes.push(...childrenOf(node));
  }
  for (const { value } of comments) {
    const tags = value.includes('@typedef') ? tagsIn(value) : [];
    const typedefs = tags.filter(({ tag }) => tag === 'typedef');
    const properties = typedefs.length === 1 ? tags.filter(({ tag }) => tag === 'property') : [];
    for (const tag of typedefs) add(tag.name, shapeOfTag(tag, properties));
  }
}

/** The fields of classes and interfaces, each with whether it is private or protected. */
export function fieldsIn(program: ast.Program): [string, boolean][] {
  return nodesOf(program).flatMap((node): [string, boolean][] => {
    const isKeyed = node.type === 'PropertyDefinition' || node.type === 'TSPropertySignature';
    const [name] = node.type === 'TSParameterProperty' ? namesIn(node) : isKeyed ? [node.key] : [];
    const access = 'accessibility' in node ? node.accessibility : undefined;
    return name?.type === 'Identifier' ? [[name.name, access === 'private' || access === 'protected']] : [];
  });
}

function membersUnder({ name }: Tag, tags: readonly Tag[]): Tag[] {
  const under = tags.filter((tag) => tag.name.startsWith(`${name}.`));
  return under.map((tag) => ({ ...tag, name: tag.name.slice(name.length + 1) }));
}

function shapeOfTag({ type }: Tag, members: readonly Tag[]): Shape | undefined {
  const fields = members
    .filter(({ name }) => !name.includes('.'))
    .map((tag) => ({
      name: tag.name,
      shape: shapeOfTag(tag, membersUnder(tag, members)) ?? ANYTHING,
      isOptional: tag.isOptional,
    }));
  if (fields.length > 0) return { of: 'object', fields };
  if (type === '' || type.startsWith('import(')) return undefined;
  const syntax = parse({ path: 'tag.ts', text: `type T = ${type}`, format: 'module' });
  const [alias] = 'program' in syntax ? syntax.program.body : [];
  return alias?.type === 'TSTypeAliasDeclaration' ? shapeOf(alias.typeAnnotation) : undefined;
}

function shapeOf(type: ast.Node | undefined): Shape {
  switch (type?.type) {
    case 'TSLiteralType': {
      const literal = literalOf(type.literal);
      return literal ? { of: 'literal', value: literal.value } : ANYTHING;
    }
    case 'TSUnionType':
      return unionOf(type.types.map(shapeOf));
    case 'TSIntersectionType':
      return { of: 'intersection', parts: type.types.map(shapeOf) };
    case 'TSArrayType':
      return { of: 'array', element: shapeOf(type.elementType) };
    case 'TSTupleType':
      return { of: 'tuple', items: type.elementTypes.filter((item) => item.type !== 'TSRestType').map(shapeOf) };
    case 'TSNamedTupleMember':
      return shapeOf(type.elementType);
    case 'TSTypeOperator':
      return type.operator === 'keyof' ? { of: 'string' } : shapeOf(type.typeAnnotation);
    case 'TSOptionalType':
    case 'TSParenthesizedType':
    case 'TSJSDocNonNullableType':
      return shapeOf(type.typeAnnotation);
    case 'TSJSDocNullableType':
      return unionOf([shapeOf(type.typeAnnotation), { of: 'literal', value: null }]);
    case 'TSTypeLiteral':
      return shapeOfMembers(type.members);
    case 'TSFunctionType':
    case 'TSMethodSignature':
    case 'TSCallSignatureDeclaration':
      return shapeOfSignature(type);
    case 'TSTypeReference':
      return namedShape(type.typeName, type.typeArguments);
    default:
      return type ? (KEYWORDS[type.type] ?? UNREAD) : ANYTHING;
  }
}

function namedShape(name: ast.Node, args: ast.TSTypeParameterInstantiation | null): Shape {
  return { of: 'named', name: namespaceNames(name).at(-1) ?? '', args: args?.params.map(shapeOf) ?? [] };
}

function shapeOfSignature({
  params,
  returnType,
}: Pick<ast.TSFunctionType, 'params'> & { returnType: ast.TSTypeAnnotation | null }): Shape {
  const given = params.filter((param) => param.type !== 'Identifier' || param.name !== 'this');
  const calls = given.flatMap((param, index) =>
    param.type === 'Identifier' && shapeOf(param.typeAnnotation?.typeAnnotation).of === 'function' ? [index] : [],
  );
  const returned = returnType?.typeAnnotation;
  const returns = returned && returned.type !== 'TSVoidKeyword' ? shapeOf(returned) : undefined;
  return { of: 'function', arity: given.length, calls, returns };
}

function shapeOfMembers(members: readonly ast.TSSignature[]): Shape {
  const call = members.find(({ type }) => type === 'TSCallSignatureDeclaration');
  if (call) return shapeOf(call);
  const fields = members.flatMap((member): Field[] => {
    if (member.type !== 'TSPropertySignature' && member.type !== 'TSMethodSignature') return [];
    const name = member.key.type === 'Identifier' && !member.computed ? member.key.name : literalOf(member.key)?.value;
    const shape = shapeOf(member.type === 'TSMethodSignature' ? member : member.typeAnnotation?.typeAnnotation);
    return name === undefined ? [] : [{ name: String(name), shape, isOptional: member.optional }];
  });
  const index = members.find((member) => member.type === 'TSIndexSignature');
  return { of: 'object', fields, ...(index && { rest: shapeOf(index.typeAnnotation.typeAnnotation) }) };
}

function shapeOfInterface({ body, extends: bases }: ast.TSInterfaceDeclaration): Shape {
  const own = shapeOfMembers(body.body);
  const above = bases.map(({ expression, typeArguments }) => namedShape(expression, typeArguments));
  return above.length === 0 ? own : { of: 'intersection', parts: [...above, own] };
}

function shapeOfEnum({ body }: ast.TSEnumDeclaration): Shape {
  let last: Constant = -1;
  const values = body.members.map(
    ({ initializer }) => (last = initializer ? literalOf(initializer)?.value : Number(last) + 1),
  );
  return unionOf(
    values.flatMap((value) => (value === undefined || Number.isNaN(value) ? [] : [{ of: 'literal', value }])),
  );
}
