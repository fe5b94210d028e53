/** A syntax tree with the way up, and with its nodes by position. */
import type * as ast from 'oxc-parser';
import { visitorKeys } from 'oxc-parser';
import { type FunctionNode, namesIn, unwrap } from '../../frontend/syntax.ts';
import { append, NONE } from '../../ir/collections.ts';

const TRANSPARENT = new Set([
  'ParenthesizedExpression',
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSTypeAssertion',
  'TSNonNullExpression',
  'TSInstantiationExpression',
]);

export const isFunction = (node: ast.Node): node is FunctionNode =>
  node.type === 'FunctionDeclaration' || node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression';

export const isClass = (node: ast.Node): node is ast.Class =>
  node.type === 'ClassDeclaration' || node.type === 'ClassExpression';

export function childrenOf(node: ast.Node): ast.Node[] {
  const children: ast.Node[] = [];
  for (const key of visitorKeys[node.type] ?? []) {
    const value = (node as unknown as Record<string, ast.Node | (ast.Node | null)[] | null | undefined>)[key];
    for (const child of Array.isArray(value) ? value : [value]) if (child) children.push(child);
  }
  return children;
}

/** A node and all below it, but for what lies at or below one of `except`. */
export function nodesOf(top: ast.Node, except?: ReadonlySet<ast.Node>): ast.Node[] {
  const nodes = [top];
  for (const node of nodes) for (const child of childrenOf(node)) if (!except?.has(child)) nodes.push(child);
  return nodes;
}

/** A node and all below it that run as part of the same call: nothing inside a function or a class. */
export function ownNodesOf(top: ast.Node): ast.Node[] {
  const nodes = [top];
  for (const node of nodes)
    if (!isFunction(node) && !isClass(node)) for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

/** The outermost first. */
export function nodesAround(node: ast.Node, pos: number): ast.Node[] {
  const child = childrenOf(node).find(({ start, end }) => start <= pos && pos < end);
  return [node, ...(child ? nodesAround(child, pos) : [])];
}

export class Tree {
  private readonly parents = new Map<ast.Node, ast.Node>();
  private readonly byStart = new Map<number, ast.Node[]>();
  private readonly declared = new Set<string>();

  constructor(readonly program: ast.Program) {
    const nodes: ast.Node[] = [program];
    for (const node of nodes) {
      append(this.byStart, node.start, node);
      const patterns = node.type === 'VariableDeclarator' ? [node.id] : isFunction(node) ? node.params : NONE;
      for (const { name } of patterns.flatMap(namesIn)) this.declared.add(name);
      for (const child of childrenOf(node)) {
        this.parents.set(child, node);
        nodes.push(child);
      }
    }
  }

  /** Whether some variable or parameter has the name. Any other may be a global with a getter. */
  declares(name: string): boolean {
    return this.declared.has(name);
  }

  /** The outermost first. */
  startingAt(pos: number): readonly ast.Node[] {
    return this.byStart.get(pos) ?? [];
  }

  parentOf(node: ast.Node): ast.Node {
    return this.parents.get(node) ?? this.program;
  }

  /** The node with its casts and parentheses. */
  dressed(node: ast.Node): ast.Node {
    const parent = this.parentOf(node);
    return TRANSPARENT.has(parent.type) && unwrap(parent) === unwrap(node) ? this.dressed(parent) : node;
  }

  /** What the node is an operand or a part of. */
  userOf(node: ast.Node): ast.Node {
    return this.parentOf(this.dressed(node));
  }

  functionAt(pos: number): FunctionNode | undefined {
    return this.startingAt(pos).find(isFunction);
  }
}
