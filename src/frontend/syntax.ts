/** Small questions about syntax trees. */
import type * as ast from 'oxc-parser';
import type { Constant } from '../ir/kinds.ts';

export type FunctionNode = ast.Function | ast.ArrowFunctionExpression;
export type Field = ast.PropertyDefinition | ast.AccessorProperty;

/** Syntax that the parser knows and lowering does not. Its file is skipped, which makes the file's exports unknown. */
export class Unsupported extends Error {
  readonly pos: number;

  constructor(node: ast.Node) {
    super(`this syntax is not supported (${node.type})`);
    this.pos = node.start;
  }
}

/** The expression inside casts, `!` and parentheses, none of which exist at run time. */
export function unwrap(node: ast.Node): ast.Node {
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSTypeAssertion':
    case 'TSNonNullExpression':
    case 'TSInstantiationExpression':
    case 'ParenthesizedExpression':
      return unwrap(node.expression);
    default:
      return node;
  }
}

/** The value of a literal that is a null, boolean, number or string. */
export function literalOf(wrapped: ast.Node): { value: Constant } | undefined {
  const node = unwrap(wrapped);
  switch (node.type) {
    case 'Literal':
      return 'regex' in node || 'bigint' in node ? undefined : { value: node.value };
    case 'TemplateLiteral':
      return node.expressions.length === 0 ? { value: node.quasis[0]?.value.cooked ?? '' } : undefined;
    case 'UnaryExpression': {
      const inner = node.operator === '-' ? literalOf(node.argument)?.value : undefined;
      return typeof inner === 'number' ? { value: -inner } : undefined;
    }
    default:
      return undefined;
  }
}

export function stringOf(node: ast.Node | undefined): string | undefined {
  const value = node && literalOf(node)?.value;
  return typeof value === 'string' ? value : undefined;
}

export const exportedName = (node: ast.ModuleExportName): string =>
  node.type === 'Identifier' ? node.name : node.value;

/** The identifiers that a pattern declares. */
export function namesIn(pattern: ast.Node | null): ast.BindingIdentifier[] {
  if (!pattern) return [];
  return pattern.type === 'Identifier' ? [pattern] : partsOf(pattern).flatMap(namesIn);
}

/** The patterns directly inside a pattern. */
export function partsOf(pattern: ast.Node): readonly (ast.Node | null)[] {
  switch (pattern.type) {
    case 'AssignmentPattern':
      return [pattern.left];
    case 'RestElement':
      return [pattern.argument];
    case 'TSParameterProperty':
      return [pattern.parameter];
    case 'Property':
      return [pattern.value];
    case 'ArrayPattern':
      return pattern.elements;
    case 'ObjectPattern':
      return pattern.properties;
    default:
      return [];
  }
}

/** The parameters that exist at run time: TypeScript's `this: T` does not. */
export const parametersOf = (node: FunctionNode): ast.ParamPattern[] =>
  node.params.filter((param) => param.type !== 'Identifier' || param.name !== 'this');

export function constructorOf(node: ast.Class): ast.Function | undefined {
  for (const member of node.body.body) {
    if (member.type === 'MethodDefinition' && member.kind === 'constructor' && member.value.body) return member.value;
  }
  return undefined;
}

export const isField = (member: ast.ClassElement): member is Field =>
  member.type === 'PropertyDefinition' || member.type === 'AccessorProperty';

export const isAmbient = (node: ast.Node): boolean => 'declare' in node && node.declare === true;

/** The statement itself, or the declaration that it exports. */
export function declarationOf(node: ast.Node): ast.Node {
  const isExport = node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration';
  return isExport ? (node.declaration ?? node) : node;
}

export function hasUseStrict(body: readonly ast.Node[]): boolean {
  for (const node of body) {
    if (node.type !== 'ExpressionStatement' || typeof node.directive !== 'string') break;
    if (node.directive === 'use strict') return true;
  }
  return false;
}

/** The names in `namespace a.b.c`, the outermost first. */
export function namespaceNames(id: ast.Node): string[] {
  if (id.type === 'TSQualifiedName') return [...namespaceNames(id.left), id.right.name];
  return id.type === 'Identifier' ? [id.name] : [];
}

/** The local names that an export statement exports. */
export function declaredNames(node: ast.ExportNamedDeclaration | ast.ExportDefaultDeclaration): string[] {
  const inner = declarationOf(node);
  if (inner.type === 'ExportNamedDeclaration') return inner.specifiers.map(({ local }) => exportedName(local));
  if (inner.type === 'VariableDeclaration')
    return inner.declarations.flatMap(({ id }) => namesIn(id)).map(({ name }) => name);
  return inner.type.endsWith('Declaration') && 'id' in inner && inner.id ? namespaceNames(inner.id).slice(0, 1) : [];
}

export function importedName(item: ast.ImportDeclarationSpecifier): string {
  if (item.type === 'ImportSpecifier') return exportedName(item.imported);
  return item.type === 'ImportDefaultSpecifier' ? 'default' : '*';
}

export function isNamed(wrapped: ast.Node, name: string): boolean {
  const node = unwrap(wrapped);
  return node.type === 'Identifier' && node.name === name;
}
