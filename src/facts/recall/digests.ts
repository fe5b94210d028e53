/**
 * Digests of the answers to sights, by names that outlast an edit.
 *
 * The *outline* of a function is its IR and its calls. Whoever looks at a function may read the outlines of its neighbours
 * without asking the facts, so the digest of its *body* has those too, beside the values of its variables.
 */
import { at, cached } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { type Cell, type Fn, instrsOf } from '../../ir/program.ts';
import { condense, Digraph } from '../digraph.ts';
import type { Facts } from '../facts.ts';
import type { Edge } from '../graph.ts';
import type { Node } from '../node.ts';
import { keyOf } from '../properties.ts';
import { originOf, usesOf } from '../structure.ts';
import type { World } from '../world.ts';
import { Hash, hashOf } from './hash.ts';
import { HeapDigests } from './heap-digests.ts';
import { Names } from './names.ts';
import { shapeOf } from './shapes.ts';

export class Digests {
  readonly names: Names;
  readonly heap: HeapDigests;
  private readonly outlines = new Map<Fn, number>();
  private readonly bodies = new Map<Fn, number>();
  private readonly others = new Map<Cell | Node | object, number>();
  private readonly reached: readonly number[];

  constructor(
    private readonly w: World,
    private readonly facts: Facts,
  ) {
    this.names = new Names(w);
    this.heap = new HeapDigests(w, facts, this.names);
    this.reached = this.sumUpCalls();
  }

  ofBody(fn: Fn): number {
    return cached(this.bodies, fn, () => {
      const hash = new Hash().number(this.ofOutline(fn)).number(at(this.reached, fn.id));
      this.addSurroundings(hash, fn);
      for (const node of this.w.variablesOf(fn)) hash.number(node ? this.ofNode(node) : 0);
      hash.number(this.ofNode(this.w.returned(fn)));
      for (const instr of instrsOf(fn)) this.addNeighbours(hash, instr);
      return hash.value;
    });
  }

  ofCallers(fn: Fn): number {
    const hash = new Hash();
    for (const { instr } of this.w.graph.edgesInto(fn)) hash.number(this.ofOutline(instr.block.fn)).number(instr.dst);
    return hash.value;
  }

  ofEvents(fn: Fn): number {
    const [registration, listening] = [this.facts.order.registrationOf(fn), this.facts.order.listeningOf(fn)];
    const hash = new Hash().text(registration?.event).text(registration?.builtin);
    for (const call of [registration?.call, listening]) hash.number(call ? this.ofBody(call.block.fn) : 0);
    return hash.value;
  }

  ofOutline(fn: Fn): number {
    return cached(this.outlines, fn, () => {
      const { graph } = this.w;
      const entry = graph.entries.get(fn);
      const hash = new Hash().number(this.names.ofFunction(fn)).number(shapeOf(fn));
      hash.flags(entry, entry?.isCalled, entry?.isConstructed, entry?.isCalledIndirectly, entry?.isAccessor);
      hash.flags(this.facts.effects.initialises(fn), this.facts.effects.isRunByOutside(fn));
      for (const instr of instrsOf(fn)) if (instr.op === 'call' || graph.runsCode(instr)) this.addCall(hash, instr);
      return hash.value;
    });
  }

  private addCall(hash: Hash, instr: Instr): void {
    const { facts, w } = this;
    hash.number(instr.dst).flags(w.graph.runsOutside.has(instr), w.graph.isRoundabout.has(instr));
    hash.flags(facts.neverReturns(instr), facts.isMeantToThrow(instr), facts.isCustomTest(instr));
    for (const edge of w.graph.edgesFrom(instr)) this.addEdge(hash, edge);
    for (const { callee, model, operands } of w.graph.builtinsAt(instr)) {
      hash.number(this.names.ofValue(callee)).flags(operands);
      hash.number(cached(this.others, model, () => hashOf(JSON.stringify(model))));
    }
  }

  private addEdge(hash: Hash, { callee, operands, receivers, isLater }: Edge): void {
    hash.number(this.names.ofFunction(callee)).flags(isLater, operands, receivers);
    if (receivers) this.heap.addNode(hash, receivers);
  }

  /** Of a module's top level, which every edit changes, only the uses of the closure count. */
  private addSurroundings(hash: Hash, fn: Fn): void {
    let outermost = fn;
    for (; outermost.parent && outermost.parent.kind !== 'module'; outermost = outermost.parent)
      hash.number(this.ofOutline(outermost.parent));
    for (const { block, dst } of outermost.creations) {
      for (const { instr } of usesOf(block.fn, dst))
        hash.text(instr?.op).number(instr?.op === 'call' ? this.ofOutline(block.fn) : 0);
    }
  }

  private addNeighbours(hash: Hash, instr: Instr): void {
    const { heap, w } = this;
    for (const { callee } of w.graph.edgesFrom(instr))
      if (callee.kind !== 'module') hash.number(this.ofOutline(callee));
    if (instr.op === 'closure') hash.number(this.ofOutline(instr.fn));
    else if (instr.op === 'read' || instr.op === 'write') hash.number(this.ofCell(instr.cell));
    else if (instr.op === 'const' && typeof instr.value === 'string') hash.number(heap.ofKey(instr.value));
    else if (instr.op === 'load' || instr.op === 'store' || instr.op === 'delete') {
      hash.flags(w.earlyReads.has(instr));
      if (instr.key !== undefined) hash.number(heap.ofKey(instr.key));
      else for (const key of w.operand(instr, instr.args.length - 1).values) hash.number(heap.ofKey(keyOf(key)));
    }
  }

  private ofNode(node: Node): number {
    const [only, other] = node.values;
    if (!other && node.nulls === 0) return only ? this.heap.ofValue(only) : 0;
    return cached(this.others, node, () => {
      const hash = new Hash().number(node.nulls);
      for (const value of node.values) hash.number(this.heap.ofValue(value));
      return hash.value;
    });
  }

  private ofCell(cell: Cell): number {
    return cached(this.others, cell, () => {
      const { facts } = this;
      const hash = new Hash().number(this.names.ofFunction(cell.owner)).text(cell.name);
      hash.number(this.ofNode(this.w.cell(cell)));
      hash.flags(cell.temporal, facts.isFixed(cell), facts.isSingle(cell), facts.mayBeUnset(cell));
      for (const { block, args } of cell.writes) {
        const origin = originOf(block.fn, at(args, 0));
        const isPlain = origin?.op === 'const' || origin?.op === 'closure';
        hash.text(origin?.op === 'const' ? `${typeof origin.value} ${origin.value}` : origin?.op);
        if (block.fn.kind !== 'module' || !isPlain) hash.number(this.ofOutline(origin?.block.fn ?? block.fn));
        if (block.fn.kind !== 'module') hash.number(this.ofOutline(block.fn));
      }
      return hash.value;
    });
  }

  /** By function: a digest of the names of all that its calls lead to. */
  private sumUpCalls(): number[] {
    const { graph, program } = this.w;
    const pairs: number[] = [];
    for (const instr of graph.from.keys)
      for (const { callee, isLater } of graph.edgesFrom(instr)) if (!isLater) pairs.push(instr.block.fn.id, callee.id);
    const { components, graph: calls } = condense(new Digraph(program.functions.length, pairs));
    const hashes = Array.from({ length: calls.size }, () => new Hash());
    const callsOutside = new Set([...graph.runsOutside].map(({ block }) => block.fn));
    for (const fn of program.functions)
      at(hashes, at(components, fn.id)).number(this.names.ofFunction(fn)).flags(callsOutside.has(fn));
    hashes.forEach((hash, component) => {
      for (const callee of calls.successorsOf(component)) hash.number(at(hashes, callee).value);
    });
    return program.functions.map(({ id }) => at(hashes, at(components, id)).value);
  }
}
