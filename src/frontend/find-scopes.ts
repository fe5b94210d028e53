/** Finds every scope and declaration of a file, and decides which variables must become cells. */
import type * as ast from 'oxc-parser';
import { visitorKeys } from 'oxc-parser';
import { cached } from '../ir/collections.ts';
import { ArgumentsUses, exposeToArguments } from './arguments.ts';
import { docsByPosition } from './declared.ts';
import type { Syntax } from './parse.ts';
import { type Binding, DEFAULT_EXPORT, fieldKeyName, HOME, PARENT, Scope, type Scopes } from './scope.ts';
import {
  constructorOf,
  declaredNames,
  type FunctionNode,
  hasUseStrict,
  importedName,
  isAmbient,
  isField,
  isNamed,
  namesIn,
  namespaceNames,
  parametersOf,
  partsOf,
} from './syntax.ts';

/** The position of a reference that is in no dead zone. Unlike `Infinity`, V8 need not box it. */
const ANYWHERE = 2 ** 30 - 1;

const TYPE_KEYS = new Set(['typeAnnotation', 'typeArguments', 'typeParameters', 'returnType', 'label']);
/** A comment above one of these documents the function that it holds. */
const PASSES_DOC = /^(Export|Variable|Property$|MethodDefinition|PropertyDefinition|Assignment|ExpressionStatement)/;

/** By the type of a node: the keys of its children that exist at run time, and whether it passes a comment on to them. */
const SHAPES = new Map(
  Object.entries(visitorKeys).map(([type, keys]) => [
    type,
    { keys: keys.filter((key) => !TYPE_KEYS.has(key)), passesDoc: PASSES_DOC.test(type) },
  ]),
);

export function findScopes(syntax: Syntax, text: string): Scopes {
  // A name can also be spelt with escapes.
  const argumentsUses = text.includes('arguments') || text.includes('\\u') ? new ArgumentsUses() : undefined;
  return new ScopeFinder(docsByPosition(syntax.comments, text), argumentsUses, syntax.live).run(syntax);
}

class ScopeFinder {
  private readonly scopes: Scopes = {
    of: new Map(),
    bodies: new Map(),
    classes: new Map(),
    hoisted: new Map(),
    docs: new Map(),
    live: new Map(),
    hasNamespaces: false,
  };
  private readonly references: { scope: Scope; name: string; pos: number }[] = [];
  /** Work that needs every declaration to be known. */
  private readonly later: (() => void)[] = [];

  constructor(
    private readonly docs: ReadonlyMap<number, string>,
    private readonly argumentsUses: ArgumentsUses | undefined,
    private readonly live: Syntax['live'],
  ) {}

  run({ program, format }: Syntax): Scopes {
    const outer = this.open(program, undefined, program);
    outer.isStrict = format === 'module' || hasUseStrict(program.body);
    for (const name of format === 'module' ? ['this'] : ['this', 'module', 'exports']) outer.declare(name, 'given', 0);
    this.visitAll(program.body, this.openBody(program, outer));
    for (const work of this.later) work();
    outer.markComplete();
    for (const { scope, name, pos } of this.references) markUse(scope, name, pos);
    if (this.live) for (const { scope, name } of this.references) this.noteIfLive(scope, name);
    return this.scopes;
  }

  private noteIfLive(scope: Scope, name: string): void {
    const binding = scope.lookup(name);
    if (binding?.live) cached(this.scopes.live, scope.owner, () => new Set()).add(binding);
  }

  private open(node: ast.Node, parent: Scope | undefined, owner: ast.Node): Scope {
    const scope = new Scope(parent, owner);
    this.scopes.of.set(node, scope);
    return scope;
  }

  private openBody(node: ast.Node, parent: Scope): Scope {
    const body = new Scope(parent, parent.owner);
    body.holdsVars = true;
    this.scopes.bodies.set(node, body);
    return body;
  }

  private refer(scope: Scope, name: string, pos = ANYWHERE): void {
    this.references.push({ scope, name, pos });
  }

  private visitAll(nodes: readonly (ast.Node | null)[], scope: Scope): void {
    for (const node of nodes) this.visit(node, scope);
  }

  /** The commonest nodes come first, and have their children spelt out. */
  private visit(node: ast.Node | null | undefined, scope: Scope, doc?: string): void {
    if (!node) return;
    if (this.argumentsUses?.mayChangeParameters(node)) this.later.push(() => exposeToArguments(scope));
    switch (node.type) {
      case 'Identifier':
      case 'JSXIdentifier':
        return this.refer(scope, node.name, node.start);
      case 'MemberExpression':
        this.visit(node.object, scope);
        return this.visit(node.computed ? node.property : null, scope);
      case 'Literal':
        return;
      case 'CallExpression':
        if (isNamed(node.callee, 'eval')) this.later.push(() => exposeToEval(scope));
        this.visit(node.callee, scope);
        return this.visitAll(node.arguments, scope);
      case 'ThisExpression':
        return this.refer(scope, 'this');
      case 'BinaryExpression':
      case 'LogicalExpression':
        this.visit(node.left, scope);
        return this.visit(node.right, scope);
      case 'BlockStatement':
        return this.visitAll(node.body, this.open(node, scope, scope.owner));
      case 'Super':
        for (const name of ['this', HOME, PARENT]) this.refer(scope, name);
        return;
      case 'MetaProperty':
        if (node.meta.name === 'new') this.refer(scope, 'this');
        return;
      case 'TSInterfaceDeclaration':
      case 'TSTypeAliasDeclaration':
      case 'TSDeclareFunction':
        return;
      default:
        if (!isAmbient(node)) this.visitOther(node, scope, this.docs.get(node.start) ?? doc);
    }
  }

  private visitOther(node: ast.Node, outer: Scope, doc: string | undefined): void {
    const shape = SHAPES.get(node.type);
    if (this.visitDeclaration(node, outer, doc) || !shape) return;
    const scope = this.scopeWithin(node, outer);
    const passed = shape.passesDoc ? doc : undefined;
    for (const key of shape.keys) {
      if ((key === 'key' || key === 'property') && 'computed' in node && !node.computed) continue;
      const child = (node as unknown as Record<string, ast.Node | (ast.Node | null)[] | null | undefined>)[key];
      if (Array.isArray(child)) for (const item of child) this.visit(item, scope, passed);
      else this.visit(child, scope, passed);
    }
  }

  private scopeWithin(node: ast.Node, scope: Scope): Scope {
    switch (node.type) {
      case 'ForStatement':
        return this.open(node, scope, scope.owner);
      case 'ForInStatement':
      case 'ForOfStatement': {
        const loop = this.open(node, scope, scope.owner);
        // What is looped over lies in the dead zone of the loop's variables.
        this.later.push(() => loop.bindings.forEach((binding) => (binding.readyAt = node.right.end)));
        return loop;
      }
      case 'StaticBlock':
      case 'TSModuleBlock':
        return this.openBody(node, scope);
      case 'ObjectExpression': {
        if (!node.properties.some((item) => item.type === 'Property' && (item.method || item.kind !== 'init'))) break;
        const home = this.open(node, scope, scope.owner);
        home.declare(HOME, 'given', node.start);
        return home;
      }
      default:
    }
    return scope;
  }

  /** Returns whether the node and all below it are dealt with. */
  private visitDeclaration(node: ast.Node, scope: Scope, doc: string | undefined): boolean {
    switch (node.type) {
      case 'VariableDeclaration':
        for (const declarator of node.declarations) this.visitVariable(node.kind, declarator, scope, doc);
        return true;
      case 'FunctionDeclaration':
        this.declareFunction(node, scope);
        return this.visitFunction(node, scope, doc);
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.visitFunction(node, scope, doc);
      case 'ClassDeclaration':
        if (node.id) declareLexical(scope, node.id, 'let', node.end);
        return this.visitClass(node, scope);
      case 'ClassExpression':
        return this.visitClass(node, scope);
      case 'CatchClause':
        return this.visitCatch(node, scope);
      case 'SwitchStatement':
        return this.visitSwitch(node, scope);
      case 'WithStatement':
        this.visit(node.object, scope);
        this.visit(node.body, this.open(node, scope, scope.owner).markOpen());
        return true;
      default:
        return this.visitModuleItem(node, scope);
    }
  }

  private visitModuleItem(node: ast.Node, scope: Scope): boolean {
    switch (node.type) {
      case 'ImportDeclaration':
        for (const item of node.specifiers) {
          const binding = scope.declare(item.local.name, 'import', item.start);
          binding.imported = { specifier: node.source.value, name: importedName(item) };
          this.scopes.hasNamespaces ||= binding.imported.name === '*';
        }
        return true;
      case 'ExportDefaultDeclaration':
        scope.declare(DEFAULT_EXPORT, 'const', node.start);
        this.later.push(() => keepInCells(scope, [DEFAULT_EXPORT, ...declaredNames(node)]));
        return false;
      case 'ExportNamedDeclaration':
        if (!node.source) this.later.push(() => keepInCells(scope, declaredNames(node)));
        // A variable that a namespace exports is really its property, and can be assigned under either name.
        if (
          scope.parent?.parent &&
          node.declaration?.type === 'VariableDeclaration' &&
          node.declaration.kind !== 'const'
        ) {
          this.later.push(() => giveUpOn(scope, declaredNames(node)));
        }
        return node.source !== null;
      case 'TSEnumDeclaration':
      case 'TSImportEqualsDeclaration':
      case 'TSModuleDeclaration':
        for (const name of namespaceNames(node.id).slice(0, 1)) declareVar(scope, name, node.start);
        return false;
      default:
        return false;
    }
  }

  private visitVariable(kind: string, node: ast.VariableDeclarator, scope: Scope, doc: string | undefined): void {
    for (const id of namesIn(node.id)) {
      const binding =
        kind === 'var'
          ? declareVar(scope, id.name, id.start)
          : declareLexical(scope, id, kind === 'let' ? 'let' : 'const', node.end);
      binding.isRequire = node.init?.type === 'CallExpression' && isNamed(node.init.callee, 'createRequire');
      binding.live ??= this.live?.get(id);
      if (kind === 'var') this.refer(scope, id.name);
    }
    this.visitPattern(node.id, scope);
    this.visit(node.init, scope, doc);
  }

  /** Visits the expressions inside a pattern, but not the names that it declares. */
  private visitPattern(node: ast.Node | null, scope: Scope): void {
    if (!node) return;
    if ('decorators' in node) this.visitAll(node.decorators ?? [], scope.parent ?? scope);
    if (node.type === 'AssignmentPattern') this.visit(node.right, scope);
    if (node.type === 'Property' && node.computed) this.visit(node.key, scope);
    for (const part of partsOf(node)) this.visitPattern(part, scope);
  }

  private declareFunction(node: ast.Function, scope: Scope): void {
    if (!node.id) return;
    const { name, start } = node.id;
    if (scope.holdsVars) declareVar(scope, name, start);
    else scope.declare(name, 'var', start);
    if (scope.holdsVars || scope.isStrict) return;
    this.later.push(() => {
      const outer = scope.parent?.lookup(name);
      const isTaken = outer && outer.kind !== 'var' && outer.scope.owner === scope.owner;
      if (!isTaken) this.scopes.hoisted.set(node, declareVar(scope, name, start));
    });
  }

  private visitFunction(node: FunctionNode, parent: Scope, doc: string | undefined): true {
    if (!node.body) return true;
    if (doc !== undefined) this.scopes.docs.set(node, doc);
    const statements = node.body.type === 'BlockStatement' ? node.body.body : [node.body];
    const scope = this.scopes.of.get(node) ?? this.openFunction(node, parent);
    scope.isStrict ||= hasUseStrict(statements);
    for (const param of parametersOf(node)) {
      for (const id of namesIn(param)) scope.declare(id.name, 'given', id.start).readyAt = id.end;
    }
    if (node.type !== 'ArrowFunctionExpression') scope.declare('arguments', 'given', node.start);
    for (const param of node.params) this.visitPattern(param, scope);
    this.visitAll(statements, this.openBody(node, scope));
    return true;
  }

  private openFunction(node: FunctionNode | ast.Class, parent: Scope): Scope {
    const named = new Scope(parent, node);
    if (node.type === 'FunctionExpression' && node.id) named.declare(node.id.name, 'const', node.id.start);
    const scope = this.open(node, named, node);
    if (node.type !== 'ArrowFunctionExpression') scope.declare('this', 'given', node.start);
    return scope;
  }

  private visitClass(node: ast.Class, parent: Scope): true {
    const outer = new Scope(parent, parent.owner);
    outer.isStrict = true;
    if (node.id) declareLexical(outer, node.id, 'const', node.body.end);
    outer.declare(PARENT, 'given', node.start).needsCell = node.superClass !== null;
    const [instance, statics] = [new Scope(outer, outer.owner), new Scope(outer, outer.owner)];
    for (const side of [instance, statics]) side.declare(HOME, 'given', node.start);
    const frame = this.openFunction(constructorOf(node) ?? node, instance);
    const fields = new Scope(instance, frame.owner);
    fields.add(frame.declare('this', 'given', node.start));
    const staticFields = new Scope(statics, outer.owner);
    staticFields.declare('this', 'given', node.start);
    this.scopes.classes.set(node, { outer, instance, statics, fields, staticFields });

    this.visitAll(node.decorators, parent);
    this.visit(node.superClass, outer);
    for (const member of node.body.body) {
      if (member.type === 'StaticBlock') this.visit(member, staticFields);
      if (member.type === 'StaticBlock' || member.type === 'TSIndexSignature') continue;
      this.visitAll(member.decorators, outer);
      if (member.key.type === 'PrivateIdentifier') (outer.privateNames ??= new Set()).add(member.key.name);
      if (member.computed) this.visit(member.key, outer);
      if (member.computed && isField(member))
        outer.declare(fieldKeyName(member), 'given', member.start).needsCell = true;
      const [forInstances, forClass] = isField(member) ? [fields, staticFields] : [instance, statics];
      this.visit(member.value, member.static ? forClass : forInstances, this.docs.get(member.start));
    }
    return true;
  }

  private visitCatch(node: ast.CatchClause, parent: Scope): true {
    const scope = this.open(node, parent, parent.owner);
    for (const id of namesIn(node.param)) scope.declare(id.name, 'given', id.start).readyAt = id.end;
    this.visitPattern(node.param, scope);
    this.visit(node.body, scope);
    return true;
  }

  private visitSwitch(node: ast.SwitchStatement, parent: Scope): true {
    this.visit(node.discriminant, parent);
    const scope = this.open(node, parent, parent.owner);
    const firstReference = this.references.length;
    this.visitAll(node.cases, scope);
    if (scope.bindings.size === 0) return true;
    const inside = this.references.slice(firstReference).filter(({ pos }) => pos < node.end);
    const lastSeen = new Map(inside.map(({ name, pos }) => [name, pos]));
    // A later case can jump past a declaration, into its dead zone.
    let index = 0;
    for (const binding of scope.bindings.values()) {
      while (binding.pos >= (node.cases[index]?.end ?? ANYWHERE)) index++;
      if ((lastSeen.get(binding.name) ?? 0) > (node.cases[index]?.end ?? ANYWHERE)) binding.needsCell = true;
    }
    return true;
  }
}

function markUse(scope: Scope, name: string, pos: number): void {
  const binding = scope.lookup(name);
  if (!binding) return;
  binding.isUsed = true;
  if (binding.scope.owner !== scope.owner || pos < binding.readyAt) binding.needsCell = true;
  if (scope.isUncertain(name)) binding.isDynamic = true;
}

function declareLexical(scope: Scope, id: ast.BindingIdentifier, kind: 'let' | 'const', readyAt: number): Binding {
  const binding = scope.declare(id.name, kind, id.start);
  binding.readyAt = readyAt;
  return binding;
}

/** A `var` with the name of a parameter is that parameter. */
function declareVar(scope: Scope, name: string, pos: number): Binding {
  const body = scope.varScope();
  const given = body.parent?.bindings.get(name);
  return given?.kind === 'given' && given.scope.owner === body.owner ? given : body.declare(name, 'var', pos);
}

function exposeToEval(scope: Scope): void {
  if (scope.lookup('eval')) return;
  if (!scope.isStrict) scope.varScope().markOpen();
  for (let visible: Scope | undefined = scope; visible; visible = visible.parent) {
    for (const binding of visible.bindings.values()) binding.isDynamic = binding.isUsed = true;
  }
}

function giveUpOn(scope: Scope, names: readonly string[]): void {
  for (const name of names) {
    const binding = scope.bindings.get(name);
    if (binding) binding.isDynamic = true;
  }
}

function keepInCells(scope: Scope, names: readonly string[]): void {
  for (const name of names) {
    const binding = scope.lookup(name);
    if (binding) binding.needsCell = binding.isUsed = binding.isExported = true;
  }
}
