/** The probes that ask how objects are compared, copied and converted. They keep to the convention of `probes.ts`. */
import { HIDDEN, holderOf, isObject, peek, prototypeOf } from '../peek.ts';
import type { Table } from '../tally.ts';
import type { Trials } from './trials.ts';

const { apply, construct } = Reflect;
const textOf = Function.prototype.call.bind(Reflect.get(Function.prototype, 'toString')) as (fn: unknown) => string;

const MOST_CLONES = 3;
const MOST_COMPARISONS = 200;
const MOST_ELEMENTS = 100;

type Cloneable = new (...args: unknown[]) => { clone(): unknown };
type Callable = (this: unknown, ...args: unknown[]) => unknown;

export interface ObjectProbes {
  built(made: unknown, probe: number, args: ArrayLike<unknown>, isPure: boolean): unknown;
  cloned<T>(copy: T, probe: number, original: unknown): T;
  /** `pair` is a text that stands in the source of both methods. */
  equals(self: unknown, probe: number, other: unknown, pair: string, isPure: boolean): unknown;
  comparator(compare: unknown, probe: number, isPure: boolean): unknown;
  equatable<T>(value: T, probe: number, isList: boolean): T;
  key<T>(key: T, probe: number): T;
}

export function objectProbes(table: Table, trials: Trials): ObjectProbes {
  const tried = new Map<number, number>();
  const tryOut = (probe: number, most: number, isPure: boolean, question: () => boolean): void => {
    const count = tried.get(probe) ?? 0;
    if (count >= most || !table.isWorthLooking(probe, Infinity)) return;
    tried.set(probe, count + 1);
    if (trials.holds(question, isPure)) table.sign(probe);
  };
  const look = <T>(value: T, probe: number, isSign: boolean): T => {
    table.run(probe);
    if (isSign) table.sign(probe);
    return value;
  };
  return {
    built(made, probe, args, isPure) {
      if (typeof made !== 'function' || !table.isCounting) return made;
      table.run(probe);
      if (table.isWorthLooking(probe, MOST_CLONES))
        tryOut(probe, MOST_CLONES, isPure, clonesWrongly(made as Cloneable, args));
      return made;
    },
    cloned(copy, probe, original) {
      const [wanted, got] = [prototypeOf(original), prototypeOf(copy)];
      return look(copy, probe, got !== HIDDEN && wanted !== got && inherits(wanted, got));
    },
    equals(self, probe, other, pair, isPure) {
      if (!table.isCounting) return self;
      table.run(probe);
      const [forth, back] = [peek(self, 'equals'), peek(other, 'equals')];
      if (forth === back || !isOfPair(forth, pair) || !isOfPair(back, pair)) return self;
      tryOut(probe, MOST_COMPARISONS, isPure, () => !apply(forth, self, [other]) !== !apply(back, other, [self]));
      return self;
    },
    comparator(compare, probe, isPure) {
      if (typeof compare !== 'function' || !table.isCounting) return compare;
      return function (this: unknown, a: unknown, b: unknown): unknown {
        const answer: unknown = apply(compare, this, [a, b]);
        // No boolean is the opposite of `true`.
        look(answer, probe, answer === true);
        tryOut(
          probe,
          MOST_COMPARISONS,
          isPure,
          () => signOf(answer) + signOf(apply(compare, this, [b, a])) !== 0 && !isObject(answer),
        );
        return answer;
      };
    },
    equatable: (value, probe, isList) =>
      look(value, probe, table.isCounting && (isList ? holdsEquatable(value) : hasEquals(value))),
    key: (key, probe) =>
      look(key, probe, typeof key === 'object' && key !== null && table.isCounting && hasNoText(key)),
  };
}

function clonesWrongly(Made: Cloneable, args: ArrayLike<unknown>): () => boolean {
  const Fresh = class extends Made {};
  return () => {
    const copy = construct(Made, args, Fresh).clone();
    return copy instanceof Made && !(copy instanceof Fresh);
  };
}

function inherits(heir: unknown, ancestor: unknown): boolean {
  for (let link = heir; isObject(link); link = prototypeOf(link)) if (link === ancestor) return true;
  return false;
}

const isOfPair = (method: unknown, pair: string): method is Callable =>
  typeof method === 'function' && textOf(method).includes(pair);

const signOf = (answer: unknown): number =>
  typeof answer === 'number' ? Math.sign(answer) || 0 : Number(answer === true);

const hasEquals = (value: unknown): boolean => typeof peek(value, 'equals') === 'function';

function holdsEquatable(list: unknown): boolean {
  const length = peek(list, 'length');
  const count = typeof length === 'number' ? Math.min(length, MOST_ELEMENTS) : 0;
  return Array.from({ length: count }, (_, index) => peek(list, index)).some(hasEquals);
}

/** Its `toString` is that of `Object.prototype`, of whichever realm. */
function hasNoText(key: object): boolean {
  const holder = holderOf(key, 'toString');
  const isDefault = prototypeOf(holder) === null && typeof peek(holder, 'isPrototypeOf') === 'function';
  const tag = peek(key, Symbol.toStringTag);
  return isDefault && peek(key, Symbol.toPrimitive) === undefined && tag !== HIDDEN;
}
