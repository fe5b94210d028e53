/** Walks and changes syntax trees. */
import type * as ast from 'oxc-parser';
import { visitorKeys } from 'oxc-parser';

type Children = Record<string, ast.Node | (ast.Node | null)[] | null | undefined>;

/** Puts what `replace` gives in place of each node below this one, the innermost first. */
export function replaceBelow(node: ast.Node, replace: (node: ast.Node) => ast.Node): void {
  const visit = (child: ast.Node): ast.Node => {
    replaceBelow(child, replace);
    return replace(child);
  };
  const children = node as unknown as Children;
  for (const key of visitorKeys[node.type] ?? []) {
    const child = children[key];
    if (child) children[key] = Array.isArray(child) ? child.map((item) => item && visit(item)) : visit(child);
  }
}

/** Each node comes after those that it holds. */
export function nodesBelow(root: ast.Node): ast.Node[] {
  const nodes: ast.Node[] = [];
  replaceBelow(root, (node) => (nodes.push(node), node));
  return nodes;
}
