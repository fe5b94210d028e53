/**
 * A constructor that stores an argument and then uses or tests it, as in `this.text = text; this.size = text.length`.
 * If that throws before any other code has seen the new object, nobody ever finds the bad value in the field.
 */
import { at } from '../ir/collections.ts';
import { precedes } from '../ir/dominators.ts';
import { type Instr, type InstrOf, successorsOf, type Var } from '../ir/instructions.ts';
import { ANY, type Kinds, NULLISH, PRESENT } from '../ir/kinds.ts';
import { baseOf, type Block, defOf, type Fn, instrsOf, THIS } from '../ir/program.ts';
import { Node } from './node.ts';
import { kindsAlong, usesOf } from './structure.ts';
import type { World } from './world.ts';

type Store = InstrOf<'store'>;

/** Each store is followed through the whole constructor, which only generated code makes this long. */
const MOST_USES = 2000;

/** What other code may find of the value that a store puts into a field. */
export function admittedBy(w: World, store: Store): Node {
  const { fn } = store.block;
  const value = w.operand(store, 1);
  const isCandidate =
    fn.kind === 'constructor' ? !fn.isDerived : fn.kind === 'function' && !fn.isAsync && !fn.isGenerator;
  if (!isCandidate || store.key === undefined || baseOf(fn, at(store.args, 0)) !== THIS) return value;
  if (store.block.inLoop || defOf(fn, at(store.args, 1))?.op === 'const') return value;
  if (usesOf(fn, THIS).length > MOST_USES) return value;
  const { kinds, accesses } = follow(store);
  if ((kinds & NULLISH) === NULLISH) return value;
  const admitted = new Node();
  for (const access of accesses.filter((other) => isReread(store, other))) {
    w.earlyReads.add(access);
    w.solver.flow(value, w.result(access));
  }
  w.solver.flow(value, admitted, kinds | PRESENT);
  w.provisos.push({
    holds: ({ effects }) => isOnlyConstructed(w, fn) && !accesses.some((access) => effects.runsCode(access)),
    withdraw: () => w.solver.flow(value, admitted),
  });
  return admitted;
}

const isReread = ({ key }: Store, instr: Instr): boolean =>
  instr.op === 'load' && instr.key === key && baseOf(instr.block.fn, at(instr.args, 0)) === THIS;

/** The kinds that the value can have where the object may first be seen, and the accesses to the object until then. */
function follow(store: Store): { kinds: Kinds; accesses: Instr[] } {
  const { fn } = store.block;
  const isOnlyStore = usesOf(fn, THIS).every(
    ({ instr }) => instr === store || instr?.op !== 'store' || instr.key !== store.key,
  );
  const holdsIt = (variable: Var): boolean => {
    const def = defOf(fn, variable);
    const isReadBack = isOnlyStore && def?.op === 'load' && isReread(store, def) && precedes(store, def);
    return isReadBack || baseOf(fn, variable) === baseOf(fn, at(store.args, 1));
  };
  const isCaptured = usesOf(fn, THIS).some(({ instr }) => instr?.op === 'write');
  const accesses: Instr[] = [];
  const shows = (instr: Instr): boolean => {
    if (instr.op === 'closure') return isCaptured;
    const uses = instr.args.map((arg) => baseOf(fn, arg) === THIS);
    if (!uses.includes(true) || instr.op === 'test') return false;
    if (instr.op === 'write') return instr.cell.owner !== fn || instr.cell.writes.length > 1;
    if ((instr.op !== 'store' && instr.op !== 'load') || instr.key === undefined || uses.includes(true, 1)) return true;
    accesses.push(instr);
    return false;
  };
  const isEarlier = ({ block, index }: Instr): boolean =>
    block.id < store.block.id || (block === store.block && index <= store.index);
  const isMerged = usesOf(fn, THIS).some(({ instr, block }) => !instr && block.end.op !== 'return');
  if (isMerged || [...instrsOf(fn)].some((instr) => isEarlier(instr) && shows(instr))) return { kinds: ANY, accesses };

  const reached = new Map<Block, Kinds>([[store.block, ANY]]);
  let seen = 0;
  // The value never changes, so a loop adds nothing to what its first turn allows.
  for (const block of fn.blocks.slice(store.block.id)) {
    let kinds = reached.get(block) ?? 0;
    for (const instr of block.instrs.slice(block === store.block ? store.index + 1 : 0)) {
      if (kinds & NULLISH && shows(instr)) seen |= kinds;
      if (instr.site && holdsIt(at(instr.args, 0))) kinds &= PRESENT;
    }
    if (block.end.op === 'return') seen |= kinds;
    for (const next of successorsOf(block.end))
      reached.set(next, (reached.get(next) ?? 0) | (kinds & kindsAlong(block, next, holdsIt)));
  }
  return { kinds: seen, accesses };
}

/** Whether `this` is always an object that has just been made. */
function isOnlyConstructed({ graph }: World, fn: Fn): boolean {
  if (fn.kind === 'constructor') return true;
  const entry = graph.entries.get(fn);
  return (
    !(entry?.isCalled || entry?.isCalledIndirectly || entry?.isAccessor) &&
    graph.edgesInto(fn).every(({ instr, operands }) => operands && instr.op === 'call' && instr.kind !== 'call')
  );
}
