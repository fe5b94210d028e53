/** A *sequence* is the body of a test without its assertions. Each *step* applies an *operation*, and may use earlier results. */
import { mapParts, partsOf, type Value, valuesIn } from '../../runtime/values/value.ts';
import type { Offer } from '../executor/protocol.ts';

export interface Operation {
  readonly key: string;
  /** `value` gives its argument a name, `spread` lists an iterable, and `sleep` lets time go by. */
  readonly does: 'call' | 'new' | 'get' | 'set' | 'value' | 'spread' | 'sleep';
  /** None where the target itself is called. */
  readonly member?: string;
  /** The target, where it is always the same. */
  readonly exported?: Value;
  readonly fn?: number;
  readonly arity: number;
}

export interface Step {
  readonly op: Operation;
  readonly target?: Value;
  readonly args: readonly Value[];
  /** Undecided until it is seen to give a promise. */
  readonly isAwaited?: boolean;
  readonly guess?: Guess;
  /** An argument breaks its declared type. */
  readonly isOffType?: boolean;
  /** An argument is not of a kind that the code seems to expect. */
  readonly isOdd?: boolean;
  /** A run made this very call. */
  readonly isObserved?: boolean;
  /** What to call its result. */
  readonly name?: string;
  /** What it gave when it was last run. */
  readonly offers?: readonly Omit<Offer, 'step'>[];
}

/**
 * What the least founded argument rests on: a run or a simple type; a type that allows much; the way that it is used, where it has
 * no type; or nothing, where its type could not be read.
 */
export const Guess = { none: 0, allowed: 1, byUse: 2, blind: 3 } as const;
export type Guess = number;

export type Sequence = readonly Step[];

const builtIn = (does: Operation['does']): Operation => ({ key: does, does, arity: 0 });
export const VALUE = builtIn('value');
export const SPREAD = builtIn('spread');
export const SLEEP = builtIn('sleep');

export const resultOf = (step: number, path: readonly string[] = []): Value => ({ is: 'result', step, path });

export const valuesOf = ({ target, args }: Step): Value[] => [...(target ? [target] : []), ...args].flatMap(valuesIn);

export const stepsUsedBy = (step: Step): number[] =>
  valuesOf(step).flatMap((value) => (value.is === 'result' ? [value.step] : []));

export function renumbered(step: Step, numberOf: (old: number) => number): Step {
  const change = (value: Value): Value =>
    value.is === 'result' ? resultOf(numberOf(value.step), value.path) : mapParts(value, change);
  return { ...step, target: step.target && change(step.target), args: step.args.map(change) };
}

/** What needs the step goes too, unless it only got back from it what the step was called on. */
export function without(sequence: Sequence, index: number, isChained = false): Sequence {
  const { target } = sequence[index] ?? {};
  const numbers: (number | undefined)[] = [];
  const kept: Step[] = [];
  sequence.forEach((step, old) => {
    const stays = old !== index && stepsUsedBy(step).every((used) => numbers[used] !== undefined);
    numbers[old] = stays ? kept.push(renumbered(step, (used) => numbers[used] ?? 0)) - 1 : undefined;
    if (old === index && isChained && target?.is === 'result' && target.path.length === 0)
      numbers[old] = numbers[target.step];
  });
  return kept;
}

/** Gives an argument a variable of its own, so that it can be looked at or passed again. */
export function hoisted(sequence: Sequence, index: number, position: number, name: string): Sequence {
  const shift = (step: Step): Step => renumbered(step, (old) => (old < index ? old : old + 1));
  return sequence.flatMap((step, at) => {
    if (at !== index) return [shift(step)];
    const value: Step = { op: VALUE, args: step.args.slice(position, position + 1), name, guess: step.guess };
    return [value, { ...step, args: step.args.with(position, resultOf(index)) }];
  });
}

/** About how much there is to read. An argument that is missing, empty or of the wrong type counts for more, since it makes a test say less. */
export function sizeOf(sequence: Sequence): number {
  const ofSteps = sequence.reduce(
    (size, { op, args, isOffType, isOdd, isObserved }) =>
      size + (isOffType ? 20 : isObserved ? 1.5 : isOdd ? 10 : 3) + 4 * Math.max(0, op.arity - args.length),
    0,
  );
  return sequence.flatMap(valuesOf).reduce((size, value) => size + sizeOfValue(value), ofSteps);
}

function sizeOfValue(value: Value): number {
  switch (value.is) {
    case 'primitive':
      if (typeof value.value === 'string' && value.value !== '')
        return (/^[ -~]+$/.test(value.value) ? 1 : 2) + value.value.length / 12;
      return typeof value.value === 'number' && value.value > 0 ? 1.2 : value.value ? 1.5 : 2.5;
    case 'callback':
      return 2 + 2 * value.body.length;
    case 'bytes':
      return 3 + value.items.length / 4;
    case 'result':
    case 'export':
      return 2;
    default:
      return partsOf(value).length > 0 ? 1 : 3;
  }
}
