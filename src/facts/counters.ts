/** What the shape of the code shows of an index: that it counts in whole steps, and which lengths it stays below. */
import { at } from '../ir/collections.ts';
import { dominates, type Point } from '../ir/dominators.ts';
import type { Instr, InstrOf, Phi, Var } from '../ir/instructions.ts';
import { FALSY, TRUTHY } from '../ir/kinds.ts';
import { baseOf, type Block, defOf, type Fn } from '../ir/program.ts';

/** The operand and the constant of `x + 1`, `x - 1`, `x++` and `x--`. */
export function stepOf({ operator, args, block }: InstrOf<'operate'>): { operand: number; by: number } | undefined {
  const operand = at([...args, 0], 0);
  if (args.length === 1)
    return operator === '++' || operator === '--' || operator === 'numeric'
      ? { operand, by: { '++': 1, '--': -1, numeric: 0 }[operator] }
      : undefined;
  const amount = args.length === 2 && (operator === '+' || operator === '-') ? defOf(block.fn, at(args, 1)) : undefined;
  if (amount?.op !== 'const' || typeof amount.value !== 'number' || !Number.isSafeInteger(amount.value))
    return undefined;
  return { operand, by: operator === '+' ? amount.value : -amount.value };
}

export const isLength = (def: Instr | Phi | undefined): def is InstrOf<'load'> =>
  def?.op === 'load' && def.key === 'length';

/** In a generated `switch`, thousands of tests stand above a point. */
const FARTHEST = 500;

/** What the nearer branches that lead to a point have found to be truthy, or falsy. */
export function testsAbove({ block: start }: Point): { test: Instr | Phi; holds: boolean }[] {
  const found: { test: Instr | Phi; holds: boolean }[] = [];
  let room = FARTHEST;
  for (let block: Block | undefined = start; block && room-- > 0; block = block.dominator) {
    const end = block.preds.length === 1 ? at(block.preds, 0).end : undefined;
    if (end?.op !== 'branch' || end.kinds !== TRUTHY) continue;
    let [test, holds] = [defOf(start.fn, end.value), end.yes === block];
    while (test?.op === 'test' && test.kinds === FALSY) [test, holds] = [defOf(start.fn, at(test.args, 0)), !holds];
    if (test) found.push({ test, holds });
  }
  return found;
}

/** The reads of a length that a test above a point has found the index to be below. */
export function ceilingsOf(index: Var, point: Point): InstrOf<'load'>[] {
  const { fn } = point.block;
  return testsAbove(point).flatMap(({ test, holds }) => {
    if (!holds || test.op !== 'operate' || (test.operator !== '<' && test.operator !== '>')) return [];
    const sides = test.operator === '<' ? test.args : test.args.toReversed();
    const length = defOf(fn, at(sides, 1));
    return baseOf(fn, at(sides, 0)) === baseOf(fn, index) && isLength(length) ? [length] : [];
  });
}

/** The read of a length that a variable starts from and only ever counts down from. */
export function startOfDescent(fn: Fn, variable: Var): InstrOf<'load'> | undefined {
  const pending = new Set([baseOf(fn, variable)]);
  const lengths: InstrOf<'load'>[] = [];
  for (const next of pending) {
    const def = defOf(fn, next);
    const step = def?.op === 'operate' ? stepOf(def) : undefined;
    if (isLength(def)) lengths.push(def);
    else if (def?.op === 'phi') for (const arg of def.args) pending.add(baseOf(fn, arg));
    else if (step && step.by <= 0) pending.add(baseOf(fn, step.operand));
    else return undefined;
  }
  const [only, other] = lengths;
  // A length that is read again in a loop says nothing of a value from an earlier turn.
  const isReadFirst = (next: Var): boolean => {
    const def = defOf(fn, next);
    return def?.op !== 'phi' || (only !== undefined && only.block !== def.block && dominates(only.block, def.block));
  };
  return !other && [...pending].every(isReadFirst) ? only : undefined;
}

/** The head of the loop whose counter starts at 0 and goes up by one, in turns that have all passed a point. */
export function loopCountedAt(variable: Var, { block }: Point): Block | undefined {
  const { fn } = block;
  const phi = defOf(fn, variable);
  if (phi?.op !== 'phi') return undefined;
  const counts = phi.block.preds.every((pred, edge) => {
    const def = defOf(fn, at(phi.args, edge));
    if (pred.id < phi.block.id) return def?.op === 'const' && def.value === 0;
    const step = def?.op === 'operate' ? stepOf(def) : undefined;
    return step?.by === 1 && baseOf(fn, step.operand) === phi.dst && dominates(block, pred);
  });
  return counts ? phi.block : undefined;
}
