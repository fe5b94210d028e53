/**
 * Which functions may run while code that runs once, such as a module's top level, is under way.
 *
 * Such code has a *spine*: the blocks that every completed run passes. The *rank* of an instruction counts the spine's
 * instructions before it. A function is *early* for a write on the spine if something of no greater rank may start it.
 * Once the code has *shared* an object of its module with other modules, any turn of outside code may lead to it.
 */
import { at } from '../ir/collections.ts';
import { commonDominator, dominates, type Point } from '../ir/dominators.ts';
import type { Instr } from '../ir/instructions.ts';
import { type Block, exitsOf, type Fn } from '../ir/program.ts';
import { feasiblePartOf } from './feasible.ts';
import type { LoadOrder } from './load-order.ts';
import type { Reached, Vertex } from './starts.ts';

export class Timeline {
  /** The rank of the first instruction of each block of the spine. */
  private readonly spine = new Map<Block, number>();
  private readonly pending: { instr: Instr; rank: number }[] = [];
  private readonly started: Reached;
  /** The functions of which only a part has been followed. */
  private readonly entered = new Map<Fn, number>();
  /** The rank from which any function may have run. */
  private openFrom = Infinity;
  private hasShared = false;
  /** A module of its import cycle has run, and may have passed its exports on. */
  private isSeen: boolean;

  constructor(
    private readonly order: LoadOrder,
    private readonly fn: Fn,
  ) {
    this.started = order.starts.nothing();
    this.isSeen = fn.kind !== 'module';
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
    for (
      let next = this.pending.at(-1);
      next && next.rank <= rank && this.openFrom === Infinity;
      next = this.pending.at(-1)
    ) {
      this.pending.pop();
      this.step(next.instr, next.rank);
    }
    const entered = this.entered.get(reader) ?? Infinity;
    return Math.min(this.openFrom, entered, this.started.markOf(reader)) > rank;
  }

  private step(instr: Instr, rank: number): void {
    const { order, fn } = this;
    const isStranger = order.importsStranger(instr);
    this.isSeen ||= instr.op === 'import' && order.importsCycle(instr);
    this.hasShared ||= order.shares(instr);
    if (!isStranger || this.hasShared || this.isSeen) this.follow(instr, rank);
    // Whoever catches a failure of this code goes on with what it has left behind.
    const mayFailUnnoticed =
      instr.op === 'call' && order.isFailureCaught(fn) && (this.hasShared || fn.kind !== 'module');
    if (instr.op === 'suspend' || mayFailUnnoticed || (this.hasShared && order.runsOutside(instr)))
      this.openFrom = rank;
  }

  /** A call with constant arguments, as in `static empty = new List([], 0)`, may leave most of its callee out. */
  private startedBy(instr: Instr, rank: number): Vertex[] {
    const { order } = this;
    const edge = order.soleEdgeFrom(instr);
    const part = edge && feasiblePartOf(edge);
    if (!edge || !part) return order.starts.by(instr);
    if (!this.entered.has(edge.callee)) this.entered.set(edge.callee, rank);
    this.hasShared ||= edge.callee.module === this.fn.module && part.some((inner) => order.shares(inner));
    return part.flatMap((inner) => order.starts.by(inner));
  }

  private follow(instr: Instr, rank: number): void {
    const { order, fn, started } = this;
    const before = started.size;
    // What encloses this code is running already, and will not start again.
    order.starts.follow(this.startedBy(instr, rank), started, rank, (top) => top.module !== fn.module);
    if (started.size === before) return;
    this.hasShared ||= order.sharersIn(fn.module).some((sharer) => started.has(sharer));
  }
}
