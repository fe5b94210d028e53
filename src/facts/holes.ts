/** Stores into an array that leave no hole, because the index is not beyond its end. */
import { at } from '../ir/collections.ts';
import { type Point, precedes } from '../ir/dominators.ts';
import { type Instr, type InstrOf, successorsOf, type Var } from '../ir/instructions.ts';
import { baseOf, defOf } from '../ir/program.ts';
import { ceilingsOf, loopCountedAt, startOfDescent } from './counters.ts';
import { areSame, between, keepsElements, lookAlike, type Named, operandOf, type View } from './spans.ts';
import { usesOf } from './structure.ts';
import { methodOf } from './visits.ts';

type Store = InstrOf<'store'>;

/** From `since` on, `list` is long enough, unless elements are removed. */
interface Evidence {
  readonly list: Named;
  readonly since: Point;
}

/** The test that a store leaves no hole; undefined if nothing speaks for that. */
export function densityTestOf(store: Store): ((view: View) => boolean) | undefined {
  const target = operandOf(store, 0);
  const evidence = evidenceFor(store).filter(({ list }) => lookAlike(list, target));
  if (evidence.length === 0) return undefined;
  // An object may convert to one number for the test, and to another for the store.
  const isPlain = (view: View): boolean =>
    view.ofVariable(store.block.fn, indexOf(store)).values.every(({ sort }) => sort !== 'object');
  return (view) =>
    isPlain(view) &&
    evidence.some(
      ({ list, since }) => areSame(view, list, target) && keepsElements(view, between(since, store), target),
    );
}

/** The index, or the new length. */
const indexOf = ({ args, key }: Store): Var => at(args, key === undefined ? 2 : 1);

function evidenceFor(store: Store): Evidence[] {
  if (store.key !== undefined && store.key !== 'length') return [];
  const index = indexOf(store);
  const reads = [startOfDescent(store.block.fn, index) ?? [], ceilingsOf(index, store)].flat();
  const found = store.key === undefined ? [...reads, ...usedElements(store)] : reads;
  return [...found.map((read) => ({ list: operandOf(read, 0), since: read })), ...filledInOrder(store)];
}

/** The earlier reads under the same index that have found an element. */
function usedElements(store: Store): Instr[] {
  const { fn } = store.block;
  const index = baseOf(fn, at(store.args, 2));
  const isUsed = ({ dst }: Instr): boolean =>
    usesOf(fn, dst).some(({ instr }) => instr?.site && baseOf(fn, at(instr.args, 0)) === dst && precedes(instr, store));
  return usesOf(fn, index).flatMap(({ instr }) => {
    const isElement = instr?.op === 'load' && instr.key === undefined && baseOf(fn, at(instr.args, 1)) === index;
    return isElement && isUsed(instr) ? [instr] : [];
  });
}

/** As in `for (let i = 0; i < count; i++) list[i] = …`. */
function filledInOrder(store: Store): Evidence[] {
  const head = store.key === undefined ? loopCountedAt(at(store.args, 2), store) : undefined;
  const before = head?.dominator;
  const def = defOf(store.block.fn, at(store.args, 0));
  if (!head || !before || !successorsOf(before.end).includes(head) || (def && def.block.id >= head.id)) return [];
  return [{ list: operandOf(store, 0), since: { block: before, index: before.instrs.length } }];
}

/** As in `new Array(count).fill(0)`: the holes are gone before any code can see them. */
export function isFilledAtOnce({ block: { fn }, dst }: Instr): boolean {
  return usesOf(fn, dst).every(({ instr }) => {
    if (instr?.op === 'load') return instr.key === 'fill';
    if (instr?.op !== 'call' || instr.spread || instr.args.length !== 3) return false;
    return baseOf(fn, at(instr.args, 2)) !== dst && methodOf(instr) === 'fill';
  });
}
