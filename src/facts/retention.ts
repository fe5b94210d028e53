/** The points-to graph as the garbage collector sees it: who keeps whom alive. */
import { cached } from '../ir/collections.ts';
import { INDEX, isIndexKey } from '../ir/instructions.ts';
import { type Cell, type Fn, instrsOf } from '../ir/program.ts';
import type { Node } from './node.ts';
import { runsOnce } from './structure.ts';
import { MAP_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

export type Holder = Value | Cell;

/** An edge of the graph. It has a key if it is a property or an element, and so the work of a store. */
export interface Hold {
  readonly from: Holder;
  readonly key: string | undefined;
  readonly to: Holder;
}

export const isCell = (holder: Holder): holder is Cell => 'writes' in holder;

export const isWeak = ({ collection }: Value): boolean => collection === 'WeakMap' || collection === 'WeakSet';

export class Retention {
  private readonly captures = new Map<Fn, Set<Cell>>();
  private readonly holds = new Map<Holder, readonly Hold[]>();
  private areCapturesFound = false;
  private weakMaps: readonly Value[] | undefined;

  constructor(private readonly w: World) {}

  /** The objects that the project makes. */
  get objects(): Value[] {
    return this.w.values.all.filter(({ sort }) => sort === 'object');
  }

  /** What lives as long as the program: the variables and the exports of modules, and the global object. */
  get roots(): Holder[] {
    const { program, values } = this.w;
    const cells = program.modules.flatMap((module) => module.cells.filter(({ owner }) => runsOnce(owner)));
    const ambients = program.functions
      .filter(({ kind }) => kind === 'module')
      .flatMap((fn) => instrsOf(fn).filter((instr) => instr.op === 'ambient' && instr.name !== 'globalThis'));
    return [...cells, values.builtin('globalThis'), ...ambients.flatMap((instr) => this.w.result(instr).values)];
  }

  heldBy(from: Holder): readonly Hold[] {
    return cached(this.holds, from, () => {
      const found: Hold[] = [];
      for (const [key, { values }] of this.partsOf(from))
        for (const value of values) {
          const to = value.accessor?.fn ?? value;
          if (to.sort === 'object') found.push({ from, key, to });
        }
      const fn = isCell(from) ? undefined : (from.fn ?? from.generator);
      for (const to of fn ? this.capturedBy(fn) : []) found.push({ from, key: undefined, to });
      return found;
    });
  }

  /** The variables of enclosing functions that a closure uses, or one inside it. Those of modules are roots already. */
  capturedBy(closure: Fn): ReadonlySet<Cell> {
    if (!this.areCapturesFound) this.findCaptures();
    return this.captures.get(closure) ?? new Set();
  }

  /**
   * Whether it may hold more than the graph shows. V8 gives the closures of one call a single record of variables, so each
   * keeps what the others capture.
   */
  isOpen(holder: Holder): boolean {
    const hasUnknown = this.partsOf(holder).some(([, { values }]) => values.some(isUnknown));
    if (hasUnknown || isCell(holder)) return hasUnknown;
    if (holder.fn) return holder.fn.parent !== undefined && !runsOnce(holder.fn.parent);
    const isPlatforms = holder.collection !== undefined && !['Array', 'Set', 'Map'].includes(holder.collection);
    return isUnknown(holder) || holder.isEscaped || isPlatforms || (holder.generator ?? holder.resolves) !== undefined;
  }

  private partsOf(holder: Holder): [key: string | undefined, Node][] {
    const { heap } = this.w;
    if (isCell(holder)) return [[undefined, this.w.cell(holder)]];
    const isKept = ([key]: [string, Node]): boolean => !isWeak(holder) || !(key === MAP_KEY || isIndexKey(key));
    const { bound } = holder;
    const others = [
      heap.prototypesOf(holder),
      ...this.keptUnder(holder),
      ...(heap.copiesOf(holder).length > 0 ? this.copiedInto(holder) : []),
      ...(bound ? [bound.target, bound.receiver, ...bound.args] : []),
    ];
    return [
      ...[...heap.fieldsOf(holder)]
        .filter(isKept)
        .map(([key, node]): [string, Node] => [isIndexKey(key) ? INDEX : key, node]),
      ...others.map((node): [undefined, Node] => [undefined, node]),
    ];
  }

  /** A weak map's value lives as long as its key. */
  private keptUnder(key: Value): Node[] {
    const { heap } = this.w;
    this.weakMaps ??= this.objects.filter(({ collection }) => collection === 'WeakMap');
    return this.weakMaps.flatMap((map) =>
      heap.fieldsOf(map).get(MAP_KEY)?.has(key) ? (heap.fieldsOf(map).get(INDEX) ?? []) : [],
    );
  }

  private copiedInto(object: Value): Node[] {
    const { heap } = this.w;
    const sources = new Set([object]);
    const copied: Node[] = [];
    for (const target of sources)
      for (const source of heap.copiesOf(target).flatMap((copy) => copy.source.values)) {
        if (sources.has(source) || source.sort === 'primitive') continue;
        sources.add(source);
        copied.push(...(source.sort === 'object' ? heap.fieldsOf(source).values() : [this.w.only(source)]));
      }
    return copied;
  }

  private findCaptures(): void {
    this.areCapturesFound = true;
    for (const [cell, reads] of this.w.cells.reads) {
      if (runsOnce(cell.owner)) continue;
      for (const { block } of [...reads, ...cell.writes])
        for (let fn: Fn | undefined = block.fn; fn && fn !== cell.owner; fn = fn.parent)
          cached(this.captures, fn, () => new Set<Cell>()).add(cell);
    }
  }
}

/** A prototype or a function of the platform holds nothing of the project's. */
const isUnknown = ({ sort, owner, name }: Value): boolean =>
  sort === 'foreign' || (sort === 'builtin' && owner !== undefined && owner !== name);
