/**
 * Which functions an instruction may run before it ends. Outside code counts as one more function.
 *
 * The components of the call graph are numbered depth first, so what one reaches lies in few runs of numbers. A *range* lists
 * the first and the last number of each run, in order. (Agrawal, Borgida and Jagadish, "Efficient Management of Transitive
 * Relationships in Large Data and Knowledge Bases".)
 */
import { at, cached } from '../ir/collections.ts';
import type { Instr } from '../ir/instructions.ts';
import type { Fn } from '../ir/program.ts';
import { type Condensed, condense, Digraph } from './digraph.ts';
import { flatMap, InstrTable, sparse } from './sparse.ts';
import type { World } from './world.ts';

type Range = readonly number[];

/** Outside code is the first vertex, so that all that it reaches is one run. */
const OUTSIDE = 0;
const FEW = 8;
const vertexOf = ({ id }: Fn): number => id + 1;

export class Reach {
  private readonly calls: Condensed;
  /** By component. */
  private readonly ranges: (Range | undefined)[];
  private readonly targets = new Map<readonly Fn[], Range>();
  private readonly starts: InstrTable<Range>;

  /** Without `throughOutside`, outside code calls nothing back. */
  constructor(
    private readonly w: World,
    throughOutside: boolean,
  ) {
    this.calls = condense(callGraphOf(w, throughOutside));
    this.starts = new InstrTable(w.program.counts);
    this.ranges = sparse(this.calls.graph.size);
  }

  runsOutside(instr: Instr): boolean {
    return includes(this.startOf(instr), this.componentOf(OUTSIDE));
  }

  runsAny(instr: Instr, functions: readonly Fn[]): boolean {
    if (functions.length === 0) return false;
    const range = this.startOf(instr);
    if (functions.length > FEW)
      return overlap(
        range,
        cached(this.targets, functions, () => this.rangeOfAll(functions)),
      );
    for (const fn of functions) if (includes(range, this.componentOf(vertexOf(fn)))) return true;
    return false;
  }

  private rangeOfAll(functions: readonly Fn[]): Range {
    const sorted = Int32Array.from(functions, (fn) => this.componentOf(vertexOf(fn))).toSorted();
    return merged(
      flatMap([...sorted], (component) => [component, component]),
      [],
    );
  }

  isRunByOutside(fn: Fn): boolean {
    return includes(this.rangeOf(this.componentOf(OUTSIDE)), this.componentOf(vertexOf(fn)));
  }

  areInCycle(a: Fn, b: Fn): boolean {
    return this.componentOf(vertexOf(a)) === this.componentOf(vertexOf(b));
  }

  private componentOf(vertex: number): number {
    return this.calls.components[vertex] as number;
  }

  private startOf(instr: Instr): Range {
    return this.starts.get(instr) ?? this.starts.set(instr, this.findStart(instr));
  }

  private findStart(instr: Instr): Range {
    const { graph } = this.w;
    const started = new Set<number>();
    for (const { callee, isLater } of graph.edgesFrom(instr))
      if (!isLater) started.add(this.componentOf(vertexOf(callee)));
    if (graph.runsOutside.has(instr)) started.add(this.componentOf(OUTSIDE));
    return unionOf([...started].map((component) => this.rangeOf(component)));
  }

  /** Without recursion, since a chain of calls may be long. */
  private rangeOf(first: number): Range {
    const { ranges, calls } = this;
    for (const pending = [first]; !ranges[first];) {
      const component = at(pending, pending.length - 1);
      const callees = ranges[component] ? [] : Array.from(calls.graph.successorsOf(component));
      const before = pending.length;
      for (const callee of callees) if (!ranges[callee]) pending.push(callee);
      if (pending.length > before) continue;
      ranges[component] ??= unionOf([[component, component], ...callees.map((callee) => at(ranges, callee))]);
      pending.pop();
    }
    return at(ranges, first);
  }
}

function callGraphOf({ graph, program }: World, throughOutside: boolean): Digraph {
  const pairs: number[] = [];
  for (const instr of graph.from.keys)
    for (const { callee, isLater } of graph.edgesFrom(instr))
      if (!isLater) pairs.push(vertexOf(instr.block.fn), vertexOf(callee));
  for (const instr of graph.runsOutside) pairs.push(vertexOf(instr.block.fn), OUTSIDE);
  for (const fn of throughOutside ? program.functions : []) {
    const entry = graph.entries.get(fn);
    const isEntered = entry && (entry.isCalled || entry.isConstructed || entry.isCalledIndirectly || entry.isResumed);
    if (isEntered || (fn.kind === 'module' && program.publicModules.has(fn.module))) pairs.push(OUTSIDE, vertexOf(fn));
  }
  return new Digraph(program.functions.length + 1, pairs);
}

function overlap(a: Range, b: Range): boolean {
  if (a.length > b.length) return overlap(b, a);
  for (let run = 0; run < a.length; run += 2) if (includes(b, a[run] as number, a[run + 1])) return true;
  return false;
}

/** Whether a range has any of the numbers from `first` to `last`. */
function includes(range: Range, first: number, last = first): boolean {
  let [low, high] = [0, range.length / 2];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((range[2 * middle + 1] as number) < first) low = middle + 1;
    else high = middle;
  }
  return 2 * low < range.length && (range[2 * low] as number) <= last;
}

function unionOf(ranges: readonly Range[], from = 0, to = ranges.length): Range {
  if (to - from <= 1) return ranges[from] ?? [];
  const middle = (from + to) >> 1;
  return merged(unionOf(ranges, from, middle), unionOf(ranges, middle, to));
}

function merged(a: Range, b: Range): Range {
  const both: number[] = [];
  for (let left = 0, right = 0; left < a.length || right < b.length;) {
    const isLeft = right === b.length || (left < a.length && (a[left] as number) < (b[right] as number));
    const first = (isLeft ? a[left++] : b[right++]) as number;
    const last = (isLeft ? a[left++] : b[right++]) as number;
    const end = both.length - 1;
    if (end < 0 || first > (both[end] as number) + 1) both.push(first, last);
    else both[end] = Math.max(both[end] as number, last);
  }
  return both;
}
