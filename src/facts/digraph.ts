/** Large graphs over the numbers 0 to `size` - 1, in typed arrays. */
import { componentsOf } from '../ir/components.ts';

export class Digraph {
  /** The successors of a vertex lie in `targets`, from its start up to that of the next vertex. */
  readonly starts: Int32Array;
  readonly targets: Int32Array;

  /** `pairs` has the source and then the target of each edge. Edges may repeat. */
  constructor(
    readonly size: number,
    pairs: readonly number[],
  ) {
    const starts = (this.starts = new Int32Array(size + 1));
    const targets = (this.targets = new Int32Array(pairs.length / 2));
    for (let index = 0; index < pairs.length; index += 2) (starts[pairs[index] as number] as number)++;
    for (let vertex = 1; vertex <= size; vertex++) (starts[vertex] as number) += starts[vertex - 1] as number;
    for (let index = pairs.length - 2; index >= 0; index -= 2)
      targets[--(starts[pairs[index] as number] as number)] = pairs[index + 1] as number;
  }

  successorsOf(vertex: number): Int32Array {
    return this.targets.subarray(this.starts[vertex], this.starts[vertex + 1]);
  }
}

export interface Condensed {
  /** By vertex. A component has a greater number than any other that it reaches. */
  readonly components: Int32Array;
  /** Of the components, without loops and with few repeated edges. */
  readonly graph: Digraph;
}

export function condense(graph: Digraph): Condensed {
  const { size, starts, targets } = graph;
  const components = new Int32Array(size);
  let count = 0;
  for (const members of componentsOf(size, (vertex) => graph.successorsOf(vertex))) {
    for (const vertex of members) components[vertex] = count;
    count++;
  }
  const latestSource = new Int32Array(count).fill(-1);
  const pairs: number[] = [];
  for (let vertex = 0; vertex < size; vertex++) {
    const from = components[vertex] as number;
    for (let edge = starts[vertex] as number; edge < (starts[vertex + 1] as number); edge++) {
      const to = components[targets[edge] as number] as number;
      if (to !== from && latestSource[to] !== from) pairs.push(from, to);
      latestSource[to] = from;
    }
  }
  return { components, graph: new Digraph(count, pairs) };
}
