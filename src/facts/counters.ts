/** What the shape of the code shows of an index: that it counts in whole steps, and which lengths it stays below. */
import { at } from '../ir/collections.ts';
import { dominates, type Point } from '../ir/dominators.ts';
import type { Instr, InstrOf, Phi, Var } from '../ir/instructions.ts';
import { TRUTHY } from '../ir/kinds.ts';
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

/** The reads of a length that a test above a point has found the index to be below. */
export function ceilingsOf(index: Var, { block: start }: Point): InstrOf<'load'>[] {
  const { fn } = start;
  const found: InstrOf<'load'>[] = [];
  for (let block: Block | undefined = start; block; block = block.dominator) {
    const end = block.preds.length === 1 ? at(block.preds, 0).end : undefined;
    const test = end?.op === 'branch' && end.yes === block && end.kinds === TRUTHY ? defOf(fn, end.value) : undefined;
    if (test?.op !== 'operate' || (test.operator !== '<' && test.operator !== '>')) continue;
    const sides = test.operator === '<' ? test.args : test.args.toReversed();
    const length = defOf(fn, at(sides, 1));
    if (baseOf(fn, at(sides, 0)) === baseOf(fn, index) && isLength(length)) found.push(length);
  }
  return found;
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
