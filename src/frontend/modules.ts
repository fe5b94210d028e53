/** Imports and exports, and TypeScript's enums and namespaces. */
import type * as ast from 'oxc-parser';
import type { Var } from '../ir/instructions.ts';
import { type Constant, UNDEFINED } from '../ir/kinds.ts';
import { withinScope } from './blocks.ts';
import type { TypeImports } from '../project/project.ts';
import type { Builder } from './builder.ts';
import { lowerClass } from './classes.ts';
import { lowerExpression } from './expressions.ts';
import { DEFAULT_EXPORT } from './scope.ts';
import { lowerStatement } from './statements.ts';
import { declaredNames, exportedName, isAmbient, literalOf, namespaceNames, Unsupported } from './syntax.ts';
import { cellOf, initialiseVariable, readVariable, scopeOf, readImport } from './variables.ts';

/** Imported modules run before any statement of the importer. */
export function runImports(b: Builder, statements: readonly ast.Node[], typeImports: TypeImports): void {
  for (const node of statements) {
    if (!('source' in node) || node.source?.type !== 'Literal' || isTypeOnly(node)) continue;
    const specifier = String(node.source.value);
    const run = (): Var => b.emit({ op: 'import', style: 'run', specifier, name: '' }, [], node.start);
    if (typeImports === 'kept' || !givesOnlyTypes(b, node)) run();
    else if (typeImports === 'either') {
      const [kept, done] = [b.newBlock(), b.newBlock()];
      b.choose(kept, done, node);
      b.block = kept;
      run();
      b.enter(done);
    }
  }
  for (const node of statements) if (node.type === 'ImportDeclaration' && !isTypeOnly(node)) showToEval(b, node);
}

/** Other variables get within reach of `eval` when they are written. */
function showToEval(b: Builder, { specifiers }: ast.ImportDeclaration): void {
  for (const { local } of specifiers) {
    const { isDynamic, imported } = b.scope.lookup(local.name) ?? {};
    if (isDynamic && imported) b.leak(readImport(b, imported, local.start), local.start, 'eval');
  }
}

function givesOnlyTypes(b: Builder, node: ast.Node): boolean {
  if (!b.unit.module.typed || node.type !== 'ImportDeclaration' || node.specifiers.length === 0) return false;
  return node.specifiers.every(({ local }) => b.scope.lookup(local.name)?.isUsed === false);
}

const isTypeOnly = (node: ast.Node): boolean =>
  ('importKind' in node && node.importKind === 'type') || ('exportKind' in node && node.exportKind === 'type');

export function lowerModuleItem(b: Builder, node: ast.Node): void {
  if (isTypeOnly(node)) return;
  switch (node.type) {
    case 'ExportNamedDeclaration':
      return lowerNamedExport(b, node);
    case 'ExportDefaultDeclaration':
      return lowerDefaultExport(b, node);
    case 'ExportAllDeclaration':
      if (node.exported)
        b.unit.module.exports.set(exportedName(node.exported), { specifier: node.source.value, name: '*' });
      else b.unit.module.starExports.push(node.source.value);
      return;
    case 'TSExportAssignment': {
      const args = [readVariable(b, 'module', node.start), lowerExpression(b, node.expression)];
      b.emit({ op: 'store', key: 'exports', mode: 'assign' }, args, node.start);
      return;
    }
    case 'TSImportEqualsDeclaration':
      return initialiseVariable(b, node.id.name, lowerAlias(b, node.moduleReference), node.id.start);
    case 'TSEnumDeclaration':
      return lowerEnum(b, node);
    case 'TSModuleDeclaration':
      return lowerNamespace(b, node);
    case 'ImportDeclaration':
    case 'TSDeclareFunction':
    case 'TSInterfaceDeclaration':
    case 'TSTypeAliasDeclaration':
    case 'TSNamespaceExportDeclaration':
      return;
    default:
      throw new Unsupported(node);
  }
}

function exportAs(b: Builder, exported: string, local: string): void {
  const binding = b.scope.lookup(local);
  const cell = cellOf(binding);
  const entry = cell ? { cell } : binding?.imported;
  if (entry) b.unit.module.exports.set(exported, entry);
}

function lowerNamedExport(b: Builder, node: ast.ExportNamedDeclaration): void {
  if (node.declaration) {
    lowerStatement(b, node.declaration);
    for (const name of declaredNames(node)) exportAs(b, name, name);
  }
  for (const item of node.specifiers) {
    if (isTypeOnly(item)) continue;
    const [exported, name] = [exportedName(item.exported), exportedName(item.local)];
    if (node.source) b.unit.module.exports.set(exported, { specifier: node.source.value, name });
    else exportAs(b, exported, name);
  }
}

function lowerDefaultExport(b: Builder, node: ast.ExportDefaultDeclaration): void {
  const { declaration } = node;
  const [name] = declaredNames(node);
  if (declaration.type === 'TSInterfaceDeclaration' || declaration.type === 'TSDeclareFunction') return;
  if (name !== undefined) lowerStatement(b, declaration);
  else if (declaration.type !== 'FunctionDeclaration') {
    const isClass = declaration.type === 'ClassDeclaration';
    const value = isClass ? lowerClass(b, declaration, 'default') : lowerExpression(b, declaration, 'default');
    initialiseVariable(b, DEFAULT_EXPORT, value, node.start);
  }
  exportAs(b, 'default', name ?? DEFAULT_EXPORT);
}

function lowerAlias(b: Builder, node: ast.Node): Var {
  if (node.type === 'TSExternalModuleReference') {
    return b.emit({ op: 'import', style: 'require', specifier: node.expression.value, name: '' }, [], node.start);
  }
  if (node.type !== 'TSQualifiedName') return lowerExpression(b, node);
  return b.emit({ op: 'load', key: node.right.name }, [lowerAlias(b, node.left)], node.start);
}

/** The object of an enum or namespace: new for its first declaration, and shared by those that merge with it. */
function objectNamed(b: Builder, name: string, node: ast.Node): { object: Var; isNew: boolean } {
  const binding = b.scope.lookup(name);
  const isNew = binding?.pos === node.start;
  const make = (): Var => b.emit({ op: 'object', shape: 'object' }, [], node.start);
  const object = isNew ? make() : b.replacing(readVariable(b, name, node.start), UNDEFINED, 'internal', node, make);
  return { object, isNew };
}

function lowerEnum(b: Builder, node: ast.TSEnumDeclaration): void {
  const { object, isNew } = objectNamed(b, node.id.name, node);
  if (isNew) initialiseVariable(b, node.id.name, object, node.start);
  // A call in an initialiser may see the object before it is complete.
  const isPlain = !/\w\s*\(/.test(
    node.body.members.map(({ initializer }) => (initializer ? b.textOf(initializer) : '')).join(),
  );
  let previous: Constant = -1;
  for (const { id, initializer, start } of node.body.members) {
    const counted: Constant = typeof previous === 'number' ? previous + 1 : undefined;
    previous = initializer ? literalOf(initializer)?.value : counted;
    const value = previous === undefined ? computedMember(b, initializer, start) : b.constant(previous, start);
    const key = id.type === 'Identifier' ? id.name : String(literalOf(id)?.value);
    b.emit({ op: 'store', key, mode: isNew && isPlain ? 'birth' : 'assign' }, [object, value], start);
  }
  const names = [object, b.opaque('string', node.start), b.opaque('number', node.start)];
  b.emit({ op: 'store', key: undefined, mode: 'birth' }, names, node.start);
}

function computedMember(b: Builder, initializer: ast.Node | null, pos: number): Var {
  return initializer ? lowerExpression(b, initializer) : b.opaque('number', pos);
}

function lowerNamespace(b: Builder, node: ast.TSModuleDeclaration | ast.TSGlobalDeclaration): void {
  const [first, ...inner] = namespaceNames(node.id);
  const { body, start } = node;
  if (first === undefined || !body) return;
  const outermost = objectNamed(b, first, node);
  if (outermost.isNew) initialiseVariable(b, first, outermost.object, start);
  // Merged declarations reach each other's members by bare names, which look like globals here.
  else b.leak(outermost.object, start);
  const object = inner.reduce((parent, key) => {
    const known = b.emit({ op: 'load', key }, [parent], start);
    const child = b.replacing(known, UNDEFINED, 'internal', node, () =>
      b.emit({ op: 'object', shape: 'object' }, [], start),
    );
    b.emit({ op: 'store', key, mode: 'assign' }, [parent, child], start);
    return child;
  }, outermost.object);
  withinScope(b, scopeOf(b.unit.scopes.bodies, body), body.body, () => {
    for (const statement of body.body) lowerNamespaceMember(b, object, statement);
  });
}

function lowerNamespaceMember(b: Builder, object: Var, node: ast.Node): void {
  if (node.type !== 'ExportNamedDeclaration') return lowerStatement(b, node);
  const { declaration, start } = node;
  if (!declaration || isAmbient(declaration)) return;
  lowerStatement(b, declaration);
  for (const key of declaredNames(node)) {
    if (!b.scope.bindings.has(key)) continue;
    b.emit({ op: 'store', key, mode: 'assign' }, [object, readVariable(b, key, start)], start);
  }
}
