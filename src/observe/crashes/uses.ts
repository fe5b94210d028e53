/** What the syntax of a function tells of the state that it may change, and so of what is worth a copy. */
import type * as ast from 'oxc-parser';
import { findScopes } from '../../frontend/find-scopes.ts';
import type { Syntax } from '../../frontend/parse.ts';
import type { Scopes } from '../../frontend/scope.ts';
import { type FunctionNode, namesIn, partsOf, unwrap } from '../../frontend/syntax.ts';
import { isClass, isFunction, nodesOf, ownNodesOf, type Tree } from '../../instrument/rewrite/tree.ts';
import { append } from '../../ir/collections.ts';

const RUNS_OTHER_CODE =
  /^(?:(?:Call|New|TaggedTemplate|Await|Yield|Import)Expression|ForOfStatement|SpreadElement|Class(?:Declaration|Expression))$/;
const MAY_THROW = /^(?:ThrowStatement|(?:Array|Object)Pattern)$/;
const ONLY_LOOKS = /^(?:(?:Binary|Unary)Expression|TemplateLiteral|(?:If|Switch|While)Statement|SwitchCase)$/;
const CHANGING_METHOD = /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear)$/;

export class Uses {
  private readonly scopes: Scopes;
  /** By name: where some variable of that name is given a value, other than by `let` or `const`. */
  private readonly assigned = new Map<string, number[]>();

  constructor(
    private readonly tree: Tree,
    syntax: Syntax,
    text: string,
  ) {
    this.scopes = findScopes(syntax, text);
    for (const node of nodesOf(tree.program))
      for (const { name, start } of targetsOf(node, tree).flatMap(namesIn)) append(this.assigned, name, start);
  }

  isAssignedIn({ start, end }: FunctionNode, name: string): boolean {
    return this.assigned.get(name)?.some((pos) => start <= pos && pos < end) ?? false;
  }

  /** The paper's empty methods, getters and setters: what cannot throw on its own account. */
  isTrivial(nodes: readonly ast.Node[]): boolean {
    return nodes.every((node) => {
      if (node.type === 'MemberExpression') return node.optional || unwrap(node.object).type === 'ThisExpression';
      if (node.type === 'BinaryExpression') return node.operator !== 'in' && node.operator !== 'instanceof';
      return !RUNS_OTHER_CODE.test(node.type) && !MAY_THROW.test(node.type);
    });
  }

  /** It stores into no object, and runs no other function by name. */
  onlyReads(nodes: readonly ast.Node[]): boolean {
    return nodes.every((node) => !RUNS_OTHER_CODE.test(node.type) && !this.isStoredInto(node));
  }

  /** Whether a mention of a variable, or of `this`, may hand on or change the object or a part of it. */
  mayChange(mention: ast.Node): boolean {
    const last = this.endOfPath(mention);
    const user = this.tree.userOf(last);
    const isKey = user.type === 'MemberExpression' && user.computed && user.property === this.tree.dressed(last);
    return this.isStoredInto(last) || !(isKey || ONLY_LOOKS.test(user.type));
  }

  /** The field of a mention that is used right there. */
  fieldOf(mention: ast.Node): string[] {
    const user = this.tree.userOf(mention);
    if (user.type !== 'MemberExpression' || user.computed || user.property.type !== 'Identifier') return [];
    const call = this.tree.userOf(user);
    return call.type === 'CallExpression' && unwrap(call.callee) === user ? [] : [user.property.name];
  }

  /** The variables from around the function that may get another value, or whose object it changes on the spot. */
  outerVariables(fn: FunctionNode, mentions: readonly ast.Node[]): string[] {
    const body = this.scopes.bodies.get(fn);
    const names = mentions.flatMap((mention) => {
      const binding = mention.type === 'Identifier' ? body?.lookup(mention.name) : undefined;
      if (
        !binding ||
        binding.scope.owner === fn ||
        binding.isDynamic ||
        (binding.kind === 'given' && binding.pos === 0)
      )
        return [];
      const { name, pos } = binding;
      const mayBeAssigned = binding.kind !== 'const' && this.assigned.get(name)?.some((other) => other !== pos);
      return name !== 'arguments' && (mayBeAssigned || this.changesOnTheSpot(mention)) ? [name] : [];
    });
    return [...new Set(names)];
  }

  private changesOnTheSpot(mention: ast.Node): boolean {
    const last = this.endOfPath(mention);
    if (last.type !== 'MemberExpression') return false;
    const isCalled = this.tree.userOf(last).type === 'CallExpression' && last.property.type === 'Identifier';
    return this.isStoredInto(last) || (isCalled && CHANGING_METHOD.test((last.property as ast.IdentifierName).name));
  }

  /** Of `a` in `a.b.c`, the whole. */
  private endOfPath(node: ast.Node): ast.Node {
    const user = this.tree.userOf(node);
    return user.type === 'MemberExpression' && unwrap(user.object) === node ? this.endOfPath(user) : node;
  }

  private isStoredInto(node: ast.Node): boolean {
    if (node.type !== 'MemberExpression') return false;
    const user = this.tree.userOf(node);
    if (user.type === 'UnaryExpression') return user.operator === 'delete';
    if (user.type === 'Property') return this.tree.parentOf(user).type === 'ObjectPattern';
    return [...targetsOf(user, this.tree), ...partsOf(user)].some((target) => target && unwrap(target) === node);
  }
}

function targetsOf(node: ast.Node, tree: Tree): ast.Node[] {
  switch (node.type) {
    case 'AssignmentExpression':
    case 'ForInStatement':
    case 'ForOfStatement':
      return [unwrap(node.left)];
    case 'UpdateExpression':
      return [unwrap(node.argument)];
    case 'VariableDeclaration':
      if (node.kind !== 'var') return [];
      return node.declarations.flatMap(({ id, init }) => (init || 'left' in tree.parentOf(node) ? [id] : []));
    default:
      return [];
  }
}

/** The syntax that runs as part of a call of the function, without that of its parameters. */
export const bodyNodesOf = ({ body }: FunctionNode): ast.Node[] => (body ? ownNodesOf(body) : []);

/** The variables and the `this` that some nodes name, also in the arrows among them. */
export function mentionsIn(nodes: readonly ast.Node[], tree: Tree): ast.Node[] {
  return nodes.flatMap((node) => {
    if (node.type === 'ArrowFunctionExpression') return mentionsIn(bodyNodesOf(node), tree);
    if (node.type === 'ThisExpression' || node.type === 'Super') return [node];
    if (node.type !== 'Identifier') return [];
    const user = tree.parentOf(node);
    const isKey =
      user.type === 'MemberExpression' ? user.property === node : user.type === 'Property' && user.value !== node;
    return isKey && !(user as ast.MemberExpression).computed ? [] : [node];
  });
}

/** What gives a node its `this`: a function that is no arrow, a member of a class, or the program. */
export function ownerOfThis(node: ast.Node, tree: Tree): ast.Node {
  const parent = tree.parentOf(node);
  if (parent.type === 'Program' || (isFunction(parent) && parent.type !== 'ArrowFunctionExpression')) return parent;
  const isMember = parent.type === 'StaticBlock' || (parent.type === 'PropertyDefinition' && parent.value === node);
  return isMember ? parent : ownerOfThis(parent, tree);
}

/** The private fields that the receiver of a method has, by the class that it stands in. */
export function privateFieldsOf(owner: ast.Node, tree: Tree): string[] {
  const member = isFunction(owner) ? tree.parentOf(owner) : owner;
  const type = tree.parentOf(tree.parentOf(member));
  if (!isClass(type) || (member.type !== 'MethodDefinition' && member.type !== 'PropertyDefinition')) return [];
  return type.body.body.flatMap((field) =>
    field.type === 'PropertyDefinition' && field.key.type === 'PrivateIdentifier' && field.static === member.static
      ? [`#${field.key.name}`]
      : [],
  );
}
