/** What may start what, at once or later: by calls, by imports, or by being handed to outside code. */
import { at, cached } from '../ir/collections.ts';
import { componentsOf } from '../ir/components.ts';
import type { Instr } from '../ir/instructions.ts';
import { type Fn, instrsOf } from '../ir/program.ts';
import type { Node } from './solver.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

/** A function that may run, or a value, or a set of values, that outside code has been handed. */
export type Vertex = Fn | Value | Node;

/** Vertices that all start each other. */
export interface Group {
  readonly next: readonly Group[];
  /** The top levels of the modules that it loads, which are no successors, so that a walk can leave them out. */
  readonly loads: readonly Fn[];
}

const isFunction = (vertex: Vertex): vertex is Fn => 'blocks' in vertex;
const isTop = (vertex: Vertex): vertex is Fn => isFunction(vertex) && vertex.kind === 'module';

export class Starts {
  private readonly groups = new Map<Vertex, Group>();
  private readonly tops: readonly Fn[];

  constructor(private readonly w: World) {
    this.tops = w.program.modules.map(({ functions }) => at(functions, 0));
    const ids = new Map<Vertex, number>(w.program.functions.map((fn) => [fn, fn.id]));
    const idOf = (vertex: Vertex): number => cached(ids, vertex, () => ids.size);
    const [edges, loads]: [number[][], Fn[][]] = [[], []];
    for (const vertex of ids.keys()) {
      const successors = [...new Set(this.successorsOf(vertex))];
      edges.push(successors.filter((next) => !isTop(next)).map(idOf));
      loads.push(successors.filter(isTop));
    }
    const vertices = [...ids.keys()];
    for (const members of componentsOf(vertices.length, (id) => at(edges, id))) {
      const next = new Set(
        members.flatMap((id) => at(edges, id).flatMap((to) => this.groups.get(at(vertices, to)) ?? [])),
      );
      const group = { next: [...next], loads: [...new Set(members.flatMap((id) => at(loads, id)))] };
      for (const id of members) this.groups.set(at(vertices, id), group);
    }
  }

  groupOf(vertex: Vertex): Group {
    const group = this.groups.get(vertex);
    if (!group) throw new Error('internal error: a vertex has no group');
    return group;
  }

  /** Adds to `reached`, with the mark given, all that the vertices may start. */
  follow<T>(from: readonly Vertex[], reached: Map<Group, T>, mark: T, isLoaded: (top: Fn) => boolean): void {
    const pending = from.filter((vertex) => !isTop(vertex) || isLoaded(vertex)).map((vertex) => this.groupOf(vertex));
    for (let group = pending.pop(); group; group = pending.pop()) {
      if (reached.has(group)) continue;
      reached.set(group, mark);
      for (const next of group.next) pending.push(next);
      for (const top of group.loads) if (isLoaded(top)) pending.push(this.groupOf(top));
    }
  }

  by(instr: Instr): Vertex[] {
    const { graph, values } = this.w;
    const started: Vertex[] = [
      ...graph.edgesFrom(instr).map(({ callee }) => callee),
      ...(graph.handsOut.get(instr) ?? []),
    ];
    if (instr.op === 'call' && this.w.operand(instr, 0).has(values.blurred)) started.push(values.blurred);
    return graph.loadsAnything.has(instr) ? [...started, ...this.tops] : started;
  }

  private successorsOf(vertex: Vertex): readonly Vertex[] {
    if ('values' in vertex) return vertex.values;
    return isFunction(vertex) ? [...instrsOf(vertex)].flatMap((instr) => this.by(instr)) : this.heldBy(vertex);
  }

  private heldBy(object: Value): Vertex[] {
    const { w } = this;
    if (object.accessor) return [object.accessor.fn];
    if (object === w.values.blurred) return [w.blurring.blurred];
    if (object.sort !== 'object') return [];
    const { bound } = object;
    const callee = object.fn ?? object.generator;
    const sets = [
      w.heap.prototypesOf(object),
      ...w.heap.fieldsOf(object).values(),
      ...w.heap.copiesOf(object).map(({ source }) => source),
      ...(bound ? [bound.target, bound.receiver, ...bound.args] : []),
      ...(callee ? [w.returned(callee)] : []),
    ];
    const held = sets.flatMap(({ values }) => values.filter(({ sort }) => sort !== 'primitive' && sort !== 'builtin'));
    return callee ? [...held, callee] : held;
  }
}
