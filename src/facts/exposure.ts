/**
 * What closures can find in a cell. A closure is *exposed* where its function first puts it to use. A value that the
 * function replaces before that, as `options ??= {}` does, or that a test has turned away, is never seen by it.
 */
import { at, cached } from '../ir/collections.ts';
import { blocksBefore, type Point, precedes } from '../ir/dominators.ts';
import { type InstrOf, successorsOf, type Var } from '../ir/instructions.ts';
import { ANY, type Kinds, PRESENT } from '../ir/kinds.ts';
import { baseOf, type Block, type Cell, defOf, type Fn } from '../ir/program.ts';
import { childToward, kindsAlong, usesOf } from './structure.ts';

type Start = InstrOf<'write' | 'declare'>;

export class Exposure {
  /** By block: the positions at which some closure that reads the cell is exposed. */
  private readonly points = new Map<Cell, Map<Block, Set<number>>>();

  constructor(private readonly reads: ReadonlyMap<Cell, readonly InstrOf<'read'>[]>) {}

  /** The kinds that a closure may find of the value which the cell's own function puts there. */
  kindsSeen(start: Start): Kinds {
    const { cell } = start;
    if (cell.isExported || start.block.fn !== cell.owner) return ANY;
    const points = cached(this.points, cell, () => this.findPoints(cell));
    if (comesAfterAny(start, points)) return ANY;
    let seen = 0;
    const reached = new Map<Block, Kinds>();
    const pending: [Block, from: number, Kinds][] = [[start.block, start.index + 1, ANY]];
    for (let next = pending.pop(); next && seen !== ANY; next = pending.pop()) {
      const [block, from] = next;
      const holdsIt = (variable: Var): boolean => isValueOf(start, variable, block);
      let [, , kinds] = next;
      for (let index = from; kinds !== 0 && index <= block.instrs.length; index++) {
        const instr = block.instrs[index];
        if (points.get(block)?.has(index)) seen |= kinds;
        if (instr?.op === 'write' && instr.cell === cell) kinds = 0;
        if (instr?.site && holdsIt(at(instr.args, 0))) kinds &= PRESENT;
      }
      for (const successor of successorsOf(block.end)) {
        const added = kinds & kindsAlong(block, successor, holdsIt) & ~(reached.get(successor) ?? 0);
        if (added === 0) continue;
        reached.set(successor, (reached.get(successor) ?? 0) | added);
        pending.push([successor, 0, added]);
      }
    }
    return seen;
  }

  private findPoints(cell: Cell): Map<Block, Set<number>> {
    const { owner } = cell;
    const points = new Map<Block, Set<number>>();
    const add = ({ block, index }: Point): void => void cached(points, block, () => new Set<number>()).add(index);
    const closures = new Set<Fn>();
    const addReaders = (kept: Cell, onOwnRead: (read: Point) => void): void => {
      for (const read of this.reads.get(kept) ?? []) {
        const child = childToward(owner, read.block.fn);
        if (child) closures.add(child);
        else onOwnRead(read);
      }
    };
    addReaders(cell, () => {});
    for (const { creations } of closures) {
      for (const use of creations.flatMap(({ dst }) => usesOf(owner, dst))) {
        const keeper = use.instr?.op === 'write' ? use.instr.cell : undefined;
        if (keeper?.owner === owner && !keeper.isExported) addReaders(keeper, add);
        else add(use);
      }
    }
    return points;
  }
}

function comesAfterAny({ block: start, index }: Point, points: ReadonlyMap<Block, ReadonlySet<number>>): boolean {
  if ([...(points.get(start) ?? [])].some((other) => other <= index)) return true;
  const earlier = new Set(blocksBefore(start));
  for (const block of earlier) {
    if (points.has(block)) return true;
    for (const pred of blocksBefore(block)) earlier.add(pred);
  }
  return false;
}

/** Whether a variable has, in a block, what `start` put into the cell, if that is still there. */
function isValueOf(start: Start, variable: Var, block: Block): boolean {
  const { fn } = block;
  if (!precedes(start, { block, index: block.instrs.length }) || start.block.inLoop) return false;
  const def = defOf(fn, variable);
  if (def?.op === 'read' && def.cell === start.cell) return precedes(start, def);
  return start.op === 'write' && baseOf(fn, variable) === baseOf(fn, at(start.args, 0));
}
