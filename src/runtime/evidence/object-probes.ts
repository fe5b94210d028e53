/** The probes that ask how objects are compared, copied and converted. They keep to the convention of `probes.ts`. */
import { HIDDEN, holderOf, isObject, peek, prototypeOf, textOf } from '../peek.ts';
import type { Table } from '../tally.ts';
import type { Trials } from './trials.ts';

const { apply, construct } = Reflect;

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
  comparator(compare: unknown, probe: number, isPure: boolean, isOneSided: boolean): unknown;
  equatable<T>(value: T, probe: number, given: 'value' | 'elements' | 'entries'): T;
  key<T>(key: T, probe: number): T;
}

export function objectProbes(table: Table, trials: Trials): ObjectProbes {
  const tried: number[] = [];
  const tryOut = (
    probe: number,
    most: number,
    isPure: boolean,
    inputs: ArrayLike<unknown>,
    question: () => boolean,
  ): void => {
    const count = tried[probe] ?? 0;
    if (count >= most || !table.isWorthLooking(probe, Infinity)) return;
    tried[probe] = count + 1;
    if (trials.holds(question, inputs, isPure)) table.sign(probe);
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
        tryOut(probe, MOST_CLONES, isPure, args, clonesWrongly(made as Cloneable, args));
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
      tryOut(
        probe,
        MOST_COMPARISONS,
        isPure,
        [self, other],
        () => !apply(forth, self, [other]) !== !apply(back, other, [self]),
      );
      return self;
    },
    comparator(compare, probe, isPure, isOneSided) {
      if (typeof compare !== 'function' || !table.isCounting) return compare;
      return function (this: unknown, a: unknown, b: unknown): unknown {
        const answer: unknown = apply(compare, this, [a, b]);
        look(answer, probe, isOneSided && signOf(answer) !== 0);
        const disagrees = (): boolean => signOf(answer) + signOf(apply(compare, this, [b, a])) !== 0;
        if (!isObject(answer)) tryOut(probe, MOST_COMPARISONS, isPure, [a, b], disagrees);
        return answer;
      };
    },
    equatable: (value, probe, given) => look(value, probe, table.isCounting && IS_EQUATABLE[given](value)),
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

function signOf(answer: unknown): number {
  if (typeof answer !== 'number') return answer === true ? 1 : 0;
  return answer > 0 ? 1 : answer < 0 ? -1 : 0;
}

const hasEquals = (value: unknown): boolean => typeof peek(value, 'equals') === 'function';

const IS_EQUATABLE = {
  value: hasEquals,
  elements: (list: unknown) => hasElement(list, hasEquals),
  entries: (list: unknown) => hasElement(list, (entry) => hasEquals(peek(entry, 0))),
};

function hasElement(list: unknown, isWanted: (element: unknown) => boolean): boolean {
  const length = peek(list, 'length');
  if (typeof length !== 'number') return false;
  for (let index = 0; index < length && index < MOST_ELEMENTS; index++) if (isWanted(peek(list, index))) return true;
  return false;
}

/** Its `toString` is that of `Object.prototype`, of whichever realm. */
function hasNoText(key: object): boolean {
  const holder = holderOf(key, 'toString');
  const isDefault = prototypeOf(holder) === null && typeof peek(holder, 'isPrototypeOf') === 'function';
  const tag = peek(key, Symbol.toStringTag);
  return isDefault && peek(key, Symbol.toPrimitive) === undefined && tag !== HIDDEN;
}
