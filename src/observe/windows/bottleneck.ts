/**
 * The test of the paper's section 3.3: does every path to a site pass one of the enforcements that the run saw closest to it?
 * It searches backwards for a path that passes none, up to a function that outside code can call. Doubt counts as such a path.
 */
import type { CallGraph } from '../../facts/graph.ts';
import { append, cached } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { type Block, exitsOf, type Fn, functionAt, type Module, type Site } from '../../ir/program.ts';
import { isDirect } from '../../refute/frames.ts';

export interface Enforcement {
  readonly module: Module;
  readonly pos: number;
  readonly isCheck: boolean;
}

/** Control has passed it once it is beyond this index of the block. */
type Cut = readonly [Block, number];

export class Bottlenecks {
  private readonly callers = new Map<Fn, ReadonlySet<Fn>>();
  private readonly cuts = new Map<string, readonly Cut[]>();

  constructor(private readonly graph: CallGraph) {}

  isBottlenecked({ instrs }: Site, enforcements: readonly Enforcement[]): boolean {
    const cuts = enforcements.flatMap((one) =>
      cached(this.cuts, `${one.module.path} ${one.pos} ${one.isCheck}`, () => cutsOf(one)),
    );
    const search = new Search(
      this.graph,
      cuts,
      [...new Set(cuts.map(([{ fn }]) => fn))].map((fn) => this.callersOf(fn)),
    );
    return instrs.length > 0 && instrs.every((instr) => !search.isReached(instr));
  }

  /** With itself, and with theirs. */
  private callersOf(fn: Fn): ReadonlySet<Fn> {
    return cached(this.callers, fn, () => {
      const found = new Set([fn]);
      for (const callee of found)
        for (const edge of this.graph.edgesInto(callee)) if (isDirect(edge)) found.add(edge.instr.block.fn);
      return found;
    });
  }
}

export const isReceiverAt = ({ text }: Module, pos: number): boolean => /^this\b/.test(text.slice(pos, pos + 5));

/** A check is the branch that it decides. Anything else is the first instruction from its position on. */
function cutsOf({ module, pos, isCheck }: Enforcement): Cut[] {
  const inner = functionAt(module, pos);
  if (!isCheck && isReceiverAt(module, pos)) return inner.blocks.slice(0, 1).map((entry) => [entry, -1]);
  // A function is made by the one around it.
  const fn = inner.pos === pos && !isCheck ? (inner.parent ?? inner) : inner;
  const widthOf = ({ end }: Block): number =>
    isCheck && end.op === 'branch' && end.start <= pos && pos < end.end ? end.end - end.start : Infinity;
  const narrowest = fn.blocks.reduce((least, block) => Math.min(least, widthOf(block)), Infinity);
  if (narrowest < Infinity)
    return fn.blocks.filter((block) => widthOf(block) === narrowest).map((block) => [block, block.instrs.length]);
  const next = fn.instrs.reduce((least, instr) => (instr.pos >= pos ? Math.min(least, instr.pos) : least), Infinity);
  return fn.instrs.filter((instr) => instr.pos === next).map(({ block, index }) => [block, index - 1]);
}

class Search {
  private readonly cuts = new Map<Block, number[]>();
  private readonly passable = new Map<Fn, boolean>();
  private readonly entered = new Map<Fn, boolean>();

  /** `leading` are the sets of functions that may lead to a cut. */
  constructor(
    private readonly graph: CallGraph,
    cuts: readonly Cut[],
    private readonly leading: readonly ReadonlySet<Fn>[],
  ) {
    for (const [block, index] of cuts) append(this.cuts, block, index);
  }

  isReached({ block, index }: Instr): boolean {
    return this.leadsFromEntry([[block, index]]) && this.isEntered(block.fn);
  }

  /** A function must have been made before it is called. One that is being asked about adds no path of its own. */
  private isEntered(fn: Fn): boolean {
    const known = this.entered.get(fn);
    if (known !== undefined || fn.kind === 'module') return known ?? true;
    this.entered.set(fn, false);
    const edges = this.graph.edgesInto(fn);
    const isMade = fn.creations.length === 0 || fn.creations.some((instr) => this.isReached(instr));
    const isOpen =
      isMade && (this.graph.entries.has(fn) || edges.length === 0 || edges.some(({ instr }) => this.isReached(instr)));
    this.entered.set(fn, isOpen);
    return isOpen;
  }

  private leadsFromEntry(starts: Cut[]): boolean {
    const seen = new Set<Block>();
    for (const [block, index] of starts) {
      if (this.cuts.get(block)?.some((cut) => cut < index)) continue;
      if (block.instrs.some((instr) => instr.index < index && !this.canPass(instr))) continue;
      if (block.preds.length === 0) return true;
      for (const before of block.preds) if (!seen.has(before) && seen.add(before)) starts.push([before, Infinity]);
    }
    return false;
  }

  private canPass(instr: Instr): boolean {
    const { graph } = this;
    const edges = instr.op === 'call' && !graph.isRoundabout.has(instr) ? graph.edgesFrom(instr).filter(isDirect) : [];
    return (
      edges.length === 0 || graph.builtinsAt(instr).length > 0 || edges.some(({ callee }) => this.isPassable(callee))
    );
  }

  private isPassable(fn: Fn): boolean {
    if (fn.isAsync || fn.isGenerator || !this.leading.some((functions) => functions.has(fn))) return true;
    if (!this.passable.has(fn)) {
      this.passable.set(fn, true);
      this.passable.set(fn, this.leadsFromEntry(exitsOf(fn).map((block) => [block, Infinity])));
    }
    return this.passable.get(fn) ?? true;
  }
}
