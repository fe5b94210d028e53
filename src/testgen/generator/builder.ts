/** A sequence in the making. */
import type { Constant } from '../../ir/kinds.ts';
import { type Value, valuesIn } from '../../runtime/values/value.ts';
import type { Random } from '../random.ts';
import {
  Guess,
  type Operation,
  renumbered,
  resultOf,
  type Sequence,
  type Step,
  valuesOf,
} from '../sequences/sequence.ts';
import { resembles } from '../subject/resolve.ts';
import { ANYTHING } from '../subject/shape.ts';
import type { Catalogue } from './catalogue.ts';
import type { Pool } from './pool.ts';

/** What all parts of the generator share. */
export interface Stock {
  readonly catalogue: Catalogue;
  readonly pool: Pool;
  readonly random: Random;
  /** Arguments must keep to the declared types, and to the shapes that a run showed. */
  readonly isStrict: boolean;
  /** The operations that have been seen to give a promise. */
  readonly promising: Set<Operation>;
  /** Adds a call that is declared to give a value of a named type, and gives that. */
  readonly produce: (name: string, builder: Builder) => Value | undefined;
}

/** What the code that is aimed at spells out. */
export interface Words {
  readonly constants: readonly Constant[];
  readonly keys: readonly string[];
}

export class Builder {
  readonly steps: Step[];
  /** Set by whoever makes up an argument, until its step is added. */
  guess: Guess = Guess.none;
  /** The arguments so far of the call that is being made. */
  pending: readonly Value[] = [];
  /** How many calls are waiting for the argument that is being made. */
  nesting = 0;
  /** How many more values may be made up. Types that name each other would have no end. */
  room = 200;

  constructor(
    readonly stock: Stock,
    public words: Words,
    start: Sequence = [],
  ) {
    this.steps = [...start];
  }

  admit(guess: Guess): void {
    this.guess = Math.max(this.guess, guess);
  }

  /** Gives its result. */
  add(step: Step): Value {
    const { promising, random, catalogue } = this.stock;
    const params = catalogue.routineOf(step.op)?.params ?? [];
    const isOdd = step.args.some((arg, position) => !resembles(arg, params[position]?.used ?? ANYTHING));
    const isOffType = !step.args.every((arg, position) => catalogue.accepts(step.op, position, arg));
    const isAwaited = step.isAwaited ?? (promising.has(step.op) ? random.chance(0.9) : undefined);
    this.steps.push({ ...step, isAwaited, guess: Math.max(step.guess ?? Guess.none, this.guess), isOffType, isOdd });
    this.guess = Guess.none;
    return resultOf(this.steps.length - 1);
  }

  /** Adds the steps of another sequence from `start` on. It began like this one, up to `common`. The last step added stands for those between. */
  resume(sequence: Sequence, start: number, common: number): void {
    const shift = this.steps.length - start;
    for (const step of sequence.slice(start))
      this.steps.push(renumbered(step, (old) => (old < common ? old : old + shift)));
  }

  /** An object of one of the types: mostly one that is there already, or else an exported one or a new component. */
  objectOf(types: readonly string[], reuse = 0.8): Value | undefined {
    const { random, catalogue } = this.stock;
    const singletons = catalogue.singletons.filter(({ type }) => types.includes(type));
    return random.firstOf<Value>([
      [reuse, () => random.pick(this.objects.filter(({ type }) => types.includes(type)))?.value],
      [0.1, () => random.pick(singletons)?.value],
      [1 - reuse, () => this.componentOf(types)],
    ]);
  }

  get objects(): { value: Value; type: string }[] {
    return this.steps.flatMap(({ offers = [] }, step) =>
      offers.map(({ type, path }) => ({ type, value: resultOf(step, path) })),
    );
  }

  /** What was passed before is often what is to be found again. */
  get primitives(): Constant[] {
    return [...this.steps.flatMap(valuesOf), ...this.pending.flatMap(valuesIn)].flatMap((value) => {
      if (value.is === 'object') return value.entries.map(([key]) => key);
      return value.is === 'primitive' && typeof value.value !== 'bigint' ? [value.value] : [];
    });
  }

  private componentOf(types: readonly string[]): Value | undefined {
    const { random, pool } = this.stock;
    const type = random.pick(types.filter((candidate) => pool.has(candidate)));
    const component = type === undefined ? undefined : pool.pick(type);
    if (!component) return undefined;
    const first = this.steps.length;
    this.resume(component.sequence, 0, 0);
    return resultOf(first + component.step, component.path);
  }
}
