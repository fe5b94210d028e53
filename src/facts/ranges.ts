/**
 * Elements that the tests just above a read show to be there. The search can prove more of a value that it follows, but
 * what is proved here is also kept out of every collection and field that the element goes on to.
 *
 * A *sum* is a variable plus a constant, or a constant alone. An *order* says that one sum is at most another, provided
 * that both are whole numbers.
 */
import { at } from '../ir/collections.ts';
import { type Point, precedes } from '../ir/dominators.ts';
import type { Instr, InstrOf, Phi, Var } from '../ir/instructions.ts';
import { baseOf, defOf, type Fn } from '../ir/program.ts';
import { isLength, stepOf, testsAbove } from './counters.ts';
import { areSame, between, keepsElements, lookAlike, type Named, operandOf, type View } from './spans.ts';

interface Sum {
  readonly base: Var | undefined;
  readonly offset: number;
}

interface Order {
  readonly low: Sum;
  readonly high: Sum;
}

const constant = (offset: number): Sum => ({ base: undefined, offset });
const plus = ({ base, offset }: Sum, more: number): Sum => ({ base, offset: offset + more });

/** Longer chains of steps, and more distant tests, would cost more than they prove. */
const MOST_STEPS = 32;
const MOST_TESTS = 32;

function sumOf(fn: Fn, variable: Var, steps = MOST_STEPS): Sum {
  const def = defOf(fn, variable);
  if (def?.op === 'const' && Number.isSafeInteger(def.value)) return constant(Number(def.value));
  const step = def?.op === 'operate' && steps > 0 ? stepOf(def) : undefined;
  return step ? plus(sumOf(fn, step.operand, steps - 1), step.by) : { base: baseOf(fn, variable), offset: 0 };
}

const ordersAbove = (point: Point): Order[] =>
  testsAbove(point)
    .slice(0, MOST_TESTS)
    .flatMap(({ test, holds }) => ordersFrom(test, holds));

function ordersFrom(def: Instr | Phi, holds: boolean): Order[] {
  const { fn } = def.block;
  if (def.op === 'load') return holds && def.key === 'length' ? [{ low: constant(1), high: sumOf(fn, def.dst) }] : [];
  if (def.op !== 'operate' || !/^(?:[<>]=?|===?)$/.test(def.operator)) return [];
  const [left, right] = [sumOf(fn, at(def.args, 0)), sumOf(fn, at(def.args, 1))];
  if (def.operator.startsWith('=')) {
    if (holds)
      return [
        { low: right, high: left },
        { low: left, high: right },
      ];
    const isZero = right.base === undefined && right.offset === 0;
    return isZero && isLength(defOf(fn, at(def.args, 0))) ? [{ low: constant(1), high: left }] : [];
  }
  const [low, high] = def.operator.startsWith('<') === holds ? [left, right] : [right, left];
  return [{ low: plus(low, def.operator.endsWith('=') === holds ? 0 : 1), high }];
}

/** Whether a load's index is within its list, given that the list is an array or a string. */
export function isWithinList(view: View, load: InstrOf<'load'>): boolean {
  const index = load.key === undefined ? sumOf(load.block.fn, at(load.args, 1)) : constant(Number(load.key));
  return Number.isSafeInteger(index.offset) && new Range(view, load, operandOf(load, 0)).has(index);
}

/** The test that a list has more than `count` elements at an instruction; undefined if nothing speaks for that. */
export function lengthTestOf(use: Instr, list: Named, count: number): ((view: View) => boolean) | undefined {
  const isTested = ordersAbove(use).some(({ low, high }) => {
    const def = low.base === undefined && high.base !== undefined ? defOf(list.fn, high.base) : undefined;
    return isLength(def) && lookAlike(operandOf(def, 0), list);
  });
  return isTested ? (view) => new Range(view, use, list).has(constant(count)) : undefined;
}

class Range {
  private readonly orders: readonly Order[];

  constructor(
    private readonly view: View,
    private readonly use: Instr,
    private readonly list: Named,
  ) {
    this.orders = ordersAbove(use);
  }

  has({ base, offset }: Sum): boolean {
    if (base === undefined) return offset >= 0 && this.leastLength(this.use) > offset;
    const length = this.lengthRead(base);
    if (length) return offset < 0 && this.leastLength(length) + offset >= 0;
    const [start, direction] = this.counting(base) ?? [];
    const extent = this.view.ofVariable(this.list.fn, base);
    const descends = direction === -1 && start !== undefined && this.lengthRead(start.base) !== undefined;
    if (!descends && !extent.isWhole) return false;
    const isBelowEnd =
      (descends && start.offset + offset < 0) ||
      this.orders.some(
        ({ low, high }) => low.base === base && high.offset - low.offset + offset < 0 && this.lengthRead(high.base),
      );
    const isAboveStart =
      (extent.isCount && offset >= 0) ||
      (direction === 1 && start !== undefined && start.base === undefined && start.offset + offset >= 0) ||
      this.orders.some(
        ({ low, high }) => low.base === undefined && high.base === base && low.offset - high.offset + offset >= 0,
      );
    return isBelowEnd && isAboveStart;
  }

  /** What tests have shown the length to be at least, at an instruction that comes no later than the use. */
  private leastLength(instr: Instr): number {
    return this.orders.reduce((least, { low, high }) => {
      const read = low.base === undefined ? this.lengthRead(high.base) : undefined;
      return read && (read === instr || precedes(read, instr)) ? Math.max(least, low.offset - high.offset) : least;
    }, 0);
  }

  /** The read that gave a variable the length of the list, if no element has been removed since. */
  private lengthRead(variable: Var | undefined): Instr | undefined {
    const { view, use, list } = this;
    const def = variable === undefined ? undefined : defOf(list.fn, variable);
    const isCurrent =
      isLength(def) &&
      precedes(def, use) &&
      areSame(view, operandOf(def, 0), list) &&
      keepsElements(view, between(def, use), list);
    return isCurrent ? def : undefined;
  }

  /** Where a loop's counter starts, and whether it only goes up or only goes down. */
  private counting(variable: Var): [start: Sum, direction: number] | undefined {
    const { fn } = this.list;
    const phi = defOf(fn, variable);
    if (phi?.op !== 'phi') return undefined;
    const sums = phi.args.map((arg) => sumOf(fn, arg));
    const [start, other] = sums.filter(({ base }) => base !== variable);
    const steps = sums.filter(({ base }) => base === variable).map(({ offset }) => offset);
    if (!start || other) return undefined;
    return steps.every((by) => by <= 0) ? [start, -1] : steps.every((by) => by >= 0) ? [start, 1] : undefined;
  }
}

/** How many elements lie between the one that a call of `pop`, `shift` or `at` takes and the end from which it counts. */
export function distanceFromEnd(method: string, { block, args, spread }: InstrOf<'call'>): number | undefined {
  if (method !== 'at') return method === 'pop' || method === 'shift' ? 0 : undefined;
  const { base, offset } = args[2] === undefined || spread ? { base: 0, offset: 0 } : sumOf(block.fn, args[2]);
  return base === undefined ? (offset < 0 ? -offset - 1 : offset) : undefined;
}
