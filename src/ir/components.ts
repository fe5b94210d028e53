import { at } from './collections.ts';

/**
 * The strongly connected components of a graph over the nodes 0 to `count` - 1, by Tarjan's algorithm without
 * recursion. A component comes after every component that it can reach.
 */
export function componentsOf(count: number, successors: (node: number) => ArrayLike<number>): number[][] {
  const DONE = count + 1;
  const order = new Int32Array(count);
  const low = new Int32Array(count);
  const open: number[] = [];
  const path: { node: number; edges: ArrayLike<number>; next: number }[] = [];
  const components: number[][] = [];
  let visited = 0;

  const enter = (node: number): void => {
    order[node] = low[node] = ++visited;
    open.push(node);
    path.push({ node, edges: successors(node), next: 0 });
  };
  const leave = (node: number): void => {
    path.pop();
    const parent = path.at(-1);
    if (parent) low[parent.node] = Math.min(at(low, parent.node), at(low, node));
    if (low[node] !== order[node]) return;
    const component = open.splice(open.lastIndexOf(node));
    for (const member of component) order[member] = DONE;
    components.push(component);
  };

  for (let root = 0; root < count; root++) {
    if (order[root] === 0) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const next = top.edges[top.next++];
      if (next === undefined) leave(top.node);
      else if (order[next] === 0) enter(next);
      else low[top.node] = Math.min(at(low, top.node), at(order, next));
    }
  }
  return components;
}
