/**
 * Whether a write has certainly happened by the time another function reads.
 *
 * Code that runs once, such as a module's top level, has a *spine*: the blocks that every completed run passes. The
 * *rank* of an instruction counts the spine's instructions before it. A function is *early* for a write on the spine if
 * something of no greater rank may start it: by calls, by imports, or by handing it to outside code.
 */
import { at, cached } from '../ir/collections.ts';
import { commonDominator, dominates, type Point, precedes } from '../ir/dominators.ts';
import type { Instr } from '../ir/instructions.ts';
import { type Block, exitsOf, type Fn, instrsOf, isWithin } from '../ir/program.ts';
import { runsOnce } from './structure.ts';
import type { Node } from './solver.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

export class LoadOrder {
  private readonly timelines = new Map<Fn, Timeline>();

  constructor(private readonly w: World) {}

  isBefore(write: Point, read: Point): boolean {
    const [writer, reader] = [write.block.fn, read.block.fn];
    if (writer === reader) return precedes(write, read);
    if (!runsOnce(writer)) return false;
    return cached(this.timelines, writer, () => new Timeline(this.w, writer)).startsAfter(reader, write);
  }
}

class Timeline {
  /** The rank of the first instruction of each block of the spine. */
  private readonly spine = new Map<Block, number>();
  private readonly pending: { instr: Instr; rank: number }[] = [];
  private readonly started = new Map<Fn, number>();
  private readonly handed = new Set<Value>();

  constructor(
    private readonly w: World,
    private readonly fn: Fn,
  ) {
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
      this.follow(next.instr, next.rank);
    }
    return (this.started.get(reader) ?? Infinity) > rank;
  }

  private follow(start: Instr, rank: number): void {
    const { graph } = this.w;
    const instrs = [start];
    const nodes: Node[] = [];
    const run = (callee: Fn): void => {
      // What encloses this code is running already, and will not start again.
      if (this.started.has(callee) || isWithin(this.fn, callee)) return;
      this.started.set(callee, rank);
      for (const instr of instrsOf(callee)) instrs.push(instr);
    };
    while (instrs.length > 0 || nodes.length > 0) {
      const instr = instrs.pop();
      if (instr) {
        for (const edge of graph.edgesFrom(instr)) run(edge.callee);
        nodes.push(...(graph.handsOut.get(instr) ?? []));
      }
      for (const value of nodes.pop()?.values ?? []) this.hand(value, nodes, run);
    }
  }

  private hand(value: Value, nodes: Node[], run: (callee: Fn) => void): void {
    const object = value.accessor?.fn ?? value;
    if (object.sort !== 'object' || this.handed.has(object)) return;
    const { w } = this;
    this.handed.add(object);
    nodes.push(w.heap.prototypesOf(object));
    for (const field of w.heap.fieldsOf(object).values()) nodes.push(field);
    for (const copy of w.heap.copiesOf(object)) nodes.push(copy.source);
    if (object.bound) nodes.push(object.bound.target, object.bound.receiver, ...object.bound.args);
    const callee = object.fn ?? object.generator;
    if (!callee) return;
    run(callee);
    nodes.push(w.returned(callee));
  }
}
