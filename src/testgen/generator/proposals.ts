/** The ways to a new sequence that need no model: the paper's first phase, and changes of sequences that have paid. */
import { at, cached } from '../../ir/collections.ts';
import { primitive, type Value } from '../../runtime/values/value.ts';
import {
  hoisted,
  type Operation,
  resultOf,
  type Sequence,
  SLEEP,
  type Step,
  VALUE,
  without,
} from '../sequences/sequence.ts';
import { DATA } from '../executor/protocol.ts';
import type { Arguments } from './arguments.ts';
import { Builder, type Stock, type Words } from './builder.ts';

/** How far below a function its constants are looked for. */
const MOST_CALLEES = 12;
/** Calls that make arguments for calls that make arguments. */
const DEEPEST = 2;

export class Proposals {
  private readonly successes = new Map<Operation, number>();
  private readonly words = new Map<number, Words>();

  constructor(
    private readonly stock: Stock,
    readonly args: Arguments,
  ) {}

  /** Those of a function, of the nearest that it calls, and at times of its module. */
  wordsOf(fn: number | undefined): Words {
    const { functions } = this.stock.catalogue.subject;
    if (fn === undefined) return this.stock.random.pick(functions) ?? { constants: [], keys: [] };
    const routine = at(functions, fn);
    const choice = this.stock.random.next();
    if (choice < 0.1) return at(functions, routine.module);
    if (choice < 0.55 && routine.constants.length > 0) return routine;
    return cached(this.words, fn, () => {
      const near = new Set([fn]);
      for (const next of near)
        for (const callee of at(functions, next).callees) if (near.size < MOST_CALLEES) near.add(callee);
      const routines = [...near].map((number) => at(functions, number));
      return {
        constants: [...new Set(routines.flatMap(({ constants }) => constants))],
        keys: [...new Set(routines.flatMap(({ keys }) => keys))],
      };
    });
  }

  /** A call of the operation, after whatever makes its receiver and its arguments. */
  calling(op: Operation): Sequence | undefined {
    const builder = new Builder(this.stock, this.wordsOf(op.fn));
    return this.addCall(op, builder) ? builder.steps : undefined;
  }

  addCall(op: Operation, builder: Builder, receiver?: Value): boolean {
    const target = op.exported ?? receiver ?? builder.objectOf(this.stock.catalogue.receiversOf(op), 0.97);
    if (target)
      builder.add({
        op,
        target,
        args: op.does === 'get' || op.does === 'spread' ? [] : this.args.all(op, builder),
      });
    return target !== undefined && builder.room >= 0;
  }

  /** Adds a call of one of the operations, for the sake of its result. */
  addProducer(ops: readonly Operation[], builder: Builder): Value | undefined {
    const isSimple = (op: Operation): boolean => op.exported !== undefined;
    const op = this.stock.random.weighted(
      ops,
      (one) => (isSimple(one) ? 1 : 0.2) * (1 + (this.successes.get(one) ?? 0)) ** 0.5,
    );
    if (!op || builder.nesting >= DEEPEST || builder.room < 0) return undefined;
    const { guess, pending } = builder;
    builder.nesting++;
    const isAdded = this.addCall(op, builder);
    Object.assign(builder, { guess, pending, nesting: builder.nesting - 1 });
    return isAdded ? resultOf(builder.steps.length - 1) : undefined;
  }

  /** Its operations have helped to reach something new. */
  credit(sequence: Sequence): void {
    for (const { op } of sequence) this.successes.set(op, (this.successes.get(op) ?? 0) + 1);
  }

  /** With the words of the function that is aimed at. */
  changed(sequence: Sequence, fn: number | undefined): Sequence | undefined {
    const { random } = this.stock;
    const words = this.wordsOf(fn);
    const changed = random.firstOf<Sequence>([
      [12, () => this.withOtherArguments(sequence, words)],
      [
        sequence.at(-1)?.offers?.some(({ type, path }) => type !== DATA && path.length === 0) ? 10 : 2,
        () => this.withCall(sequence, sequence.length, words),
      ],
      [3, () => this.withCall(sequence, 1 + random.below(sequence.length - 1), words)],
      [1, () => this.withRepeat(sequence, words)],
      [0.7, () => without(sequence, random.below(sequence.length - 1))],
      [0.5, () => this.withSharedArgument(sequence, words)],
      [0.7, () => this.withOtherWaiting(sequence)],
    ]);
    if (!changed || changed.length === 0) return undefined;
    return random.chance(0.3) ? this.changed(changed, fn) : changed;
  }

  private withOtherArguments(sequence: Sequence, words: Words): Sequence | undefined {
    const indexes = sequence.flatMap(({ op, args }, index) =>
      op !== SLEEP && args.length + this.args.parametersOf(op).length > 0 ? [index] : [],
    );
    const index = this.stock.random.chance(0.3) ? indexes.at(-1) : this.stock.random.pick(indexes);
    const step = sequence[index ?? -1];
    if (!step || index === undefined || (step.op === VALUE && this.stock.isStrict)) return undefined;
    const builder = new Builder(this.stock, words, sequence.slice(0, index));
    builder.add({ ...step, args: this.args.changed(step, builder), isObserved: false });
    builder.resume(sequence, index + 1, index);
    return builder.steps;
  }

  /** Mostly on an object that is there. */
  private withCall(sequence: Sequence, index: number, words: Words): Sequence | undefined {
    const { random, catalogue } = this.stock;
    const builder = new Builder(this.stock, words, sequence.slice(0, index));
    const objects = builder.objects.filter(({ type }) => catalogue.types.has(type));
    const object = random.chance(0.5)
      ? objects.findLast(({ value }) => value.is === 'result' && value.path.length === 0)
      : random.pick(objects);
    const ops = object && random.chance(0.85) ? catalogue.operationsOn(object.type) : catalogue.operations;
    const isLast = index >= sequence.length;
    const op = random.weighted(ops, (candidate) =>
      isLast || catalogue.routineOf(candidate)?.self !== 'immutable' ? 1 : 0.2,
    );
    const target = op && object && catalogue.receiversOf(op).includes(object.type) ? object.value : undefined;
    if (!op || !this.addCall(op, builder, target)) return undefined;
    builder.resume(sequence, index, index);
    return builder.steps;
  }

  private withRepeat(sequence: Sequence, words: Words): Sequence | undefined {
    const index = this.stock.random.below(sequence.length);
    const step = at(sequence, index);
    if (step.op === VALUE || step.op === SLEEP) return undefined;
    const builder = new Builder(this.stock, words, sequence.slice(0, index + 1));
    builder.add({
      ...step,
      args: this.stock.random.chance(0.6) ? this.args.changed(step, builder) : step.args,
      isObserved: false,
    });
    builder.resume(sequence, index + 1, index + 1);
    return builder.steps;
  }

  /** The same object or callback is passed twice, as to `on` and to `off`. */
  private withSharedArgument(sequence: Sequence, words: Words): Sequence | undefined {
    const { random } = this.stock;
    const places = sequence.flatMap(({ op, args }, index) =>
      args.flatMap(({ is }, position) =>
        op !== VALUE && (is === 'callback' || is === 'object') ? [{ op, index, position, is }] : [],
      ),
    );
    const first = random.pick(places);
    if (!first) return undefined;
    const named = hoisted(sequence, first.index, first.position, this.args.parameterOf(first.op, first.position).name);
    const longer = this.withCall(named, named.length, words);
    const last = longer?.at(-1);
    const position = last?.args.findIndex(({ is }) => is === first.is) ?? -1;
    const isAllowed = !this.stock.isStrict || first.is === 'callback';
    return last && position >= 0 && isAllowed
      ? longer?.with(-1, { ...last, args: last.args.with(position, resultOf(first.index)) })
      : undefined;
  }

  /** Something else happens while a promise is pending, or only after the timers have run. */
  private withOtherWaiting(sequence: Sequence): Sequence | undefined {
    const { random } = this.stock;
    const index = random.below(sequence.length);
    const step = at(sequence, index);
    const builder = new Builder(this.stock, { constants: [], keys: [] }, sequence.slice(0, index + 1));
    if (step.isAwaited && step.op !== SLEEP && index < sequence.length - 1)
      return [...sequence.with(index, { ...step, isAwaited: false }), awaiting(index)];
    if (index === sequence.length - 1 || !this.stock.isStrict) return undefined;
    builder.add(sleeping(random.pick([1, 20])));
    builder.resume(sequence, index + 1, index + 1);
    return builder.steps;
  }
}

export const awaiting = (step: number): Step => ({ op: VALUE, args: [resultOf(step)], isAwaited: true });
export const sleeping = (milliseconds: number): Step => ({
  op: SLEEP,
  args: [primitive(milliseconds)],
  isAwaited: true,
});
