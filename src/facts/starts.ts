/** What may start what, at once or later: by calls, by imports, or by being handed to outside code. */
import { at, NONE } from '../ir/collections.ts';
import type { Instr } from '../ir/instructions.ts';
import { type Fn, instrsOf } from '../ir/program.ts';
import { type Condensed, condense, Digraph } from './digraph.ts';
import type { Node } from './node.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

/** A function that may run, by its id; then the call graph's crowd; and then each value that outside code has been handed. */
export type Vertex = number;

/** Vertices that all start each other. */
type Group = number;

type Visit = (vertex: Vertex) => void;

const INERT = new Set<Instr['op']>(['const', 'test', 'object', 'closure', 'declare', 'read', 'write']);

/** For each group that a walk has reached, the mark that it had then. */
export class Reached {
  size = 0;
  /** Most walks reach few groups. A dense table has each mark plus one. */
  private marks: Map<Group, number> | Int32Array = new Map();

  constructor(private readonly groups: Condensed) {}

  markOf({ id }: Fn): number {
    const group = at(this.groups.components, id);
    const mark = this.marks instanceof Map ? (this.marks.get(group) ?? -1) : at(this.marks, group) - 1;
    return mark < 0 ? Infinity : mark;
  }

  has(fn: Fn): boolean {
    return this.markOf(fn) < Infinity;
  }

  /** Returns whether the group is new. */
  add(group: Group, mark: number): boolean {
    const { marks } = this;
    if (marks instanceof Map ? marks.has(group) : marks[group] !== 0) return false;
    this.size++;
    if (!(marks instanceof Map)) marks[group] = mark + 1;
    else if (marks.set(group, mark).size > this.groups.graph.size / 32) {
      const dense = (this.marks = new Int32Array(this.groups.graph.size));
      for (const [known, given] of marks) dense[known] = given + 1;
    }
    return true;
  }
}

export class Starts {
  private readonly crowd: Vertex;
  private readonly groups: Condensed;
  /** From a group to the top levels of the modules that it loads. These are no successors, so that a walk can leave them out. */
  private readonly loads: Digraph;

  constructor(private readonly w: World) {
    const { values, program } = w;
    const [pairs, loads]: [number[], number[]] = [[], []];
    this.crowd = program.functions.length;
    let from: Vertex = 0;
    const add: Visit = (to) => void (this.topAt(to) ? loads : pairs).push(from, to);
    for (const fn of program.functions) {
      from = fn.id;
      for (const instr of instrsOf(fn)) if (!INERT.has(instr.op)) this.eachStartedBy(instr, add);
    }
    for (const value of values.all) {
      from = this.vertexOf(value);
      this.eachHeldBy(value, add);
    }
    for (const { id } of w.graph.crowd) pairs.push(this.crowd, id);
    this.groups = condense(new Digraph(this.vertexOf(at(values.all, values.all.length - 1)) + 1, pairs));
    const byGroup = loads.map((vertex, index) => (index % 2 === 0 ? at(this.groups.components, vertex) : vertex));
    this.loads = new Digraph(this.groups.graph.size, byGroup);
  }

  nothing(): Reached {
    return new Reached(this.groups);
  }

  /** Adds to `reached`, with the mark given, all that the vertices may start. */
  follow(from: readonly Vertex[], reached: Reached, mark: number, isLoaded: (top: Fn) => boolean): Reached {
    const { components, graph } = this.groups;
    const pending: Group[] = [];
    const enter: Visit = (vertex) => {
      const [top, group] = [this.topAt(vertex), components[vertex]];
      // A value that is newer than the graph holds nothing that the graph knows of.
      if (group !== undefined && (!top || isLoaded(top)) && reached.add(group, mark)) pending.push(group);
    };
    from.forEach(enter);
    for (let group = pending.pop(); group !== undefined; group = pending.pop()) {
      for (let edge = graph.starts[group] as number; edge < (graph.starts[group + 1] as number); edge++)
        if (reached.add(graph.targets[edge] as number, mark)) pending.push(graph.targets[edge] as number);
      if (this.loads.starts[group] !== this.loads.starts[group + 1]) this.loads.successorsOf(group).forEach(enter);
    }
    return reached;
  }

  by(instr: Instr): Vertex[] {
    const started: Vertex[] = [];
    this.eachStartedBy(instr, (vertex) => void started.push(vertex));
    return started;
  }

  private vertexOf({ id }: Value): Vertex {
    return this.crowd + 1 + id;
  }

  private topAt(vertex: Vertex): Fn | undefined {
    const { functions } = this.w.program;
    const fn = vertex < functions.length ? functions[vertex] : undefined;
    return fn?.kind === 'module' ? fn : undefined;
  }

  private eachStartedBy(instr: Instr, visit: Visit): void {
    const { graph, values, program } = this.w;
    for (const { callee } of graph.edgesFrom(instr)) visit(callee.id);
    for (const node of graph.handsOut.get(instr) ?? NONE) this.eachIn(node, visit);
    if (instr.op === 'call' && this.w.operand(instr, 0).has(values.blurred)) visit(this.vertexOf(values.blurred));
    if (graph.runsCrowd.has(instr)) visit(this.crowd);
    if (graph.loadsAnything.has(instr)) for (const { functions } of program.modules) visit(at(functions, 0).id);
  }

  private eachIn({ values }: Node, visit: Visit): void {
    for (const value of values) if (value.sort !== 'primitive' && value.sort !== 'builtin') visit(this.vertexOf(value));
  }

  private eachHeldBy(object: Value, visit: Visit): void {
    const { w } = this;
    if (object.accessor) visit(this.vertexOf(object.accessor.fn));
    if (object === w.values.blurred) this.eachIn(w.blurring.blurred, visit);
    if (object.sort !== 'object') return;
    const { bound } = object;
    const callee = object.fn ?? object.generator;
    this.eachIn(w.heap.prototypesOf(object), visit);
    for (const field of w.heap.fieldsOf(object).values()) this.eachIn(field, visit);
    for (const { source } of w.heap.copiesOf(object)) this.eachIn(source, visit);
    for (const node of bound ? [bound.target, bound.receiver, ...bound.args] : []) this.eachIn(node, visit);
    if (!callee) return;
    this.eachIn(w.returned(callee), visit);
    visit(callee.id);
  }
}
