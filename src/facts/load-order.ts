/**
 * Whether a write has certainly happened by the time another function reads.
 *
 * Code that runs once, such as a module's top level, has a *spine*: the blocks that every completed run passes. The
 * *rank* of an instruction counts the spine's instructions before it. A function is *early* for a write on the spine if
 * something of no greater rank may start it: by calls, by imports, or by handing it to outside code.
 */
import { componentsOf } from '../ir/components.ts';
import { append, at, cached } from '../ir/collections.ts';
import { commonDominator, dominates, type Point, precedes } from '../ir/dominators.ts';
import type { Instr } from '../ir/instructions.ts';
import { type Block, exitsOf, type Fn, instrsOf, isWithin, type Module } from '../ir/program.ts';
import { runsOnce } from './structure.ts';
import type { Node } from './solver.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

/** A function that may run, or a value, or a set of values, that outside code has been handed. */
type Vertex = Fn | Value | Node;

export class LoadOrder {
  private readonly successors = new Map<Vertex, Vertex[]>();
  private readonly timelines = new Map<Fn, Timeline>();

  private readonly tops: readonly Fn[];
  /** Modules that import each other, directly or not, have the same number. */
  private readonly cycles = new Map<Module, number>();

  constructor(private readonly w: World) {
    const { modules, imports } = w.program;
    this.tops = modules.map(({ functions }) => at(functions, 0));
    const ids = new Map(modules.map((module, id) => [module, id]));
    const imported = new Map<Module, number[]>();
    for (const [{ block }, target] of imports) {
      if (target.kind === 'module') append(imported, block.fn.module, ids.get(target.module) ?? 0);
    }
    for (const { block } of w.graph.loadsAnything) imported.set(block.fn.module, [...ids.values()]);
    componentsOf(modules.length, (id) => imported.get(at(modules, id)) ?? []).forEach((members, cycle) => {
      for (const id of members) this.cycles.set(at(modules, id), cycle);
    });
  }

  areInCycle(a: Module, b: Module): boolean {
    return this.cycles.get(a) === this.cycles.get(b);
  }

  /** Whether an instruction loads a module that has no way to the importer's own objects but through its exports. */
  importsStranger(instr: Instr): boolean {
    const target = this.w.program.imports.get(instr);
    return target?.kind === 'module' && !this.areInCycle(target.module, instr.block.fn.module);
  }

  /** Whether an instruction may put an object of its own module where other modules can find it. */
  sharesOwn(instr: Instr): boolean {
    if (instr.op !== 'call' && instr.op !== 'store' && instr.op !== 'leak') return false;
    const { fn } = instr.block;
    const isOwn = (value: Value): boolean => (value.origin?.block.fn ?? value.constructedBy)?.module === fn.module;
    const operands = instr.args.map((arg) => this.w.variable(fn, arg).values);
    if (instr.op === 'store' && at(operands, 0).every(isOwn)) return false;
    return operands.some((values) => values.some(isOwn));
  }

  isBefore(write: Point, read: Point): boolean {
    const [writer, reader] = [write.block.fn, read.block.fn];
    if (writer === reader) return precedes(write, read);
    if (!runsOnce(writer)) return false;
    return cached(this.timelines, writer, () => new Timeline(this, writer)).startsAfter(reader, write);
  }

  startedBy(instr: Instr): Vertex[] {
    const { graph } = this.w;
    const loaded = graph.loadsAnything.has(instr) ? this.tops : [];
    return [...graph.edgesFrom(instr).map(({ callee }) => callee), ...loaded, ...(graph.handsOut.get(instr) ?? [])];
  }

  successorsOf(vertex: Vertex): readonly Vertex[] {
    if ('values' in vertex) return vertex.values;
    return cached(this.successors, vertex, () => [
      ...new Set(
        'blocks' in vertex ? [...instrsOf(vertex)].flatMap((instr) => this.startedBy(instr)) : this.heldBy(vertex),
      ),
    ]);
  }

  private heldBy(object: Value): Vertex[] {
    if (object.accessor) return [object.accessor.fn];
    if (object.sort !== 'object') return [];
    const { w } = this;
    const { bound } = object;
    const callee = object.fn ?? object.generator;
    const sets = [
      w.heap.prototypesOf(object),
      ...w.heap.fieldsOf(object).values(),
      ...w.heap.copiesOf(object).map(({ source }) => source),
      ...(bound ? [bound.target, bound.receiver, ...bound.args] : []),
      ...(callee ? [w.returned(callee)] : []),
    ];
    return [
      ...sets.flatMap(({ values }) => values.filter(({ sort }) => sort === 'object' || sort === 'accessor')),
      ...(callee ? [callee] : []),
    ];
  }
}

class Timeline {
  /** The rank of the first instruction of each block of the spine. */
  private readonly spine = new Map<Block, number>();
  private readonly pending: { instr: Instr; rank: number }[] = [];
  private readonly started = new Map<Vertex, number>();
  private hasShared: boolean;

  constructor(
    private readonly order: LoadOrder,
    private readonly fn: Fn,
  ) {
    this.hasShared = fn.kind !== 'module';
    const exits = exitsOf(fn);
    if (exits.length === 0) return;
    const last = exits.reduce(commonDominator);
    const ends: number[] = [];
    let count = 0;
    for (const block of fn.blocks) {
      const isOnSpine = dominates(block, last);
      const rank = isOnSpine ? count : at(ends, block.dominator?.id ?? 0);
      if (isOnSpine) {
        this.spine.set(block, rank);
        count += block.instrs.length;
      }
      ends[block.id] = isOnSpine ? count : rank;
      for (const instr of block.instrs) this.pending.push({ instr, rank: isOnSpine ? rank + instr.index : rank });
    }
    this.pending.sort((a, b) => b.rank - a.rank);
  }

  startsAfter(reader: Fn, write: Point): boolean {
    const first = this.spine.get(write.block);
    if (first === undefined) return false;
    const rank = first + write.index;
    for (let next = this.pending.at(-1); next && next.rank <= rank; next = this.pending.at(-1)) {
      this.pending.pop();
      this.hasShared ||= this.order.sharesOwn(next.instr);
      if (this.hasShared || !this.order.importsStranger(next.instr)) this.follow(next.instr, next.rank);
    }
    return (this.started.get(reader) ?? Infinity) > rank;
  }

  private follow(start: Instr, rank: number): void {
    const pending = this.order.startedBy(start);
    for (let next = pending.pop(); next; next = pending.pop()) {
      // What encloses this code is running already, and will not start again.
      if (this.started.has(next) || ('blocks' in next && isWithin(this.fn, next))) continue;
      this.started.set(next, rank);
      for (const further of this.order.successorsOf(next)) if (!this.started.has(further)) pending.push(further);
    }
  }
}
