/**
 * TypeScript narrows a path such as `a.b` by a test of `a.b.kind`, but only while both are written as paths. A rewritten file is
 * not checked; yet what its functions are inferred to return is, in the files that call them.
 */
import type * as ast from 'oxc-parser';
import { type FunctionNode, literalOf, unwrap } from '../../frontend/syntax.ts';
import { cached } from '../../ir/collections.ts';
import { childrenOf, isFunction, ownNodesOf, type Tree } from './tree.ts';

/** As source text: something that is harmless to read twice, and then keys. */
export type Path = readonly [root: string, ...keys: string[]];

const TESTING = /^(?:(?:If|While|DoWhile|For|Switch)Statement|(?:Logical|Unary)Expression)$/;
const ASKING = /^(?:[!=]==?|in|instanceof)$/;

export class Narrowing {
  /** The paths that a tested one begins with. */
  private readonly holders = new Set<string>();
  private readonly inferred = new Map<FunctionNode, boolean>();

  constructor(
    private readonly tree: Tree,
    private readonly text: string,
  ) {
    const nodes: ast.Node[] = [tree.program];
    for (const node of nodes) {
      for (const child of childrenOf(node)) nodes.push(child);
      const path = (node.type === 'MemberExpression' && this.isTested(node) && this.pathOf(node)) || [];
      for (let length = 1; length < path.length; length++) this.holders.add(path.slice(0, length).join());
    }
  }

  /** The path of an expression, if some narrowing may rest on it. */
  pathToKeep(node: ast.Node): Path | undefined {
    const path = this.pathOf(node);
    if (!path || path.length === 1) return path;
    return (this.holders.has(path.join()) || this.isTested(node)) && this.isInferredFrom(node) ? path : undefined;
  }

  /** A peek is slow, and blind to getters. There is no need of one in a function that declares its result, or has none. */
  private isInferredFrom(node: ast.Node): boolean {
    if (isFunction(node)) return cached(this.inferred, node, () => hasInferredResult(node));
    return node.type === 'Program' || this.isInferredFrom(this.tree.parentOf(node));
  }

  private pathOf(wrapped: ast.Node): Path | undefined {
    const node = unwrap(wrapped);
    if (node.type === 'ThisExpression') return ['this'];
    if (node.type === 'Identifier') return this.tree.declares(node.name) ? [node.name] : undefined;
    if (node.type !== 'MemberExpression') return undefined;
    const outer = this.pathOf(node.object);
    if (!outer) return undefined;
    if (node.property.type === 'PrivateIdentifier') {
      const { name } = node.property;
      return outer.join() === 'this' && !this.text.includes(`get #${name}`) ? [`this.#${name}`] : undefined;
    }
    const key = this.keyOf(node);
    return key === undefined ? undefined : [...outer, key];
  }

  private keyOf({ property, computed }: ast.MemberExpression): string | undefined {
    if (property.type !== 'Identifier') return JSON.stringify(literalOf(property)?.value);
    if (!computed) return `"${property.name}"`;
    return this.tree.declares(property.name) ? property.name : undefined;
  }

  /** An assignment narrows too, and so may a call that it is passed to. */
  private isTested(node: ast.Node): boolean {
    const [whole, user] = [this.tree.dressed(node), this.tree.userOf(node)];
    switch (user.type) {
      case 'ChainExpression':
        return this.isTested(user);
      case 'CallExpression':
        return user.callee !== whole && (this.isTested(user) || this.tree.userOf(user).type === 'ExpressionStatement');
      case 'ConditionalExpression':
        return user.test === whole;
      case 'AssignmentExpression':
        return user.left === whole;
      case 'BinaryExpression':
        return ASKING.test(user.operator);
      default:
        return TESTING.test(user.type);
    }
  }
}

function hasInferredResult({ returnType, body, generator }: FunctionNode): boolean {
  if (returnType || !body) return false;
  if (generator || body.type !== 'BlockStatement') return true;
  return ownNodesOf(body).some((node) => node.type === 'ReturnStatement' && node.argument !== null);
}
