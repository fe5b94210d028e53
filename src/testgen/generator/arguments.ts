/** Chooses the arguments of a call: from those that a run showed, by the declared types, or by what the code does with them. */
import { primitive, type Value } from '../../runtime/values/value.ts';
import { Guess, type Operation, type Step } from '../sequences/sequence.ts';
import { fits, isTelling, resolved } from '../subject/resolve.ts';
import { ANYTHING, loosened, type Shape } from '../subject/shape.ts';
import type { Parameter } from '../subject/subject.ts';
import type { Builder, Stock } from './builder.ts';
import { invent } from './invent.ts';
import type { Model } from './model.ts';
import { alikePrimitive, varied, variedList } from './vary.ts';

const UNKNOWN: Parameter = {
  name: 'input',
  declared: undefined,
  used: ANYTHING,
  isOptional: false,
  isTested: false,
  isRest: false,
  mutability: 'unknown',
};
const usedAs = (used: Shape): Parameter => ({ ...UNKNOWN, used });

/** Of the methods that a class gets from Node. */
const INHERITED: ReadonlyMap<string | undefined, readonly Parameter[]> = new Map([
  ['on', [usedAs({ of: 'string' }), usedAs({ of: 'function', arity: 1, calls: [], returns: undefined })]],
  ['write', [usedAs({ of: 'string' })]],
]);

export class Arguments {
  constructor(
    private readonly stock: Stock,
    private readonly model: Model,
  ) {}

  parametersOf(op: Operation): readonly Parameter[] {
    const params = this.stock.catalogue.routineOf(op)?.params ?? (op.exported ? undefined : INHERITED.get(op.member));
    return params ?? Array.from({ length: op.arity }, () => UNKNOWN);
  }

  parameterOf(op: Operation, position: number): Parameter {
    const params = this.parametersOf(op);
    const last = params.at(-1);
    return params[position] ?? (last?.isRest ? last : UNKNOWN);
  }

  all(op: Operation, builder: Builder): readonly Value[] {
    const { random } = this.stock;
    const example = random.chance(0.7) ? this.model.exampleFor(op, builder) : undefined;
    if (example) return random.chance(0.5) ? example : this.changed({ op, args: example }, builder);
    const params = this.parametersOf(op);
    let count = params.length + (params.at(-1)?.isRest ? random.below(3) - 1 : 0);
    const fewest = random.chance(0.3) ? count : random.pick([1, random.below(count + 1)]);
    while (count > fewest && op.does !== 'set' && this.mayOmit(op, count - 1)) count--;
    const args: Value[] = [];
    while (args.length < count) {
      builder.pending = args;
      args.push(this.one(op, args.length, builder));
    }
    if (params.slice(count).some(({ isOptional }) => !isOptional)) builder.admit(Guess.byUse);
    return args;
  }

  /** With one of them varied, added or left out. */
  changed({ op, args }: Pick<Step, 'op' | 'args'>, builder: Builder): readonly Value[] {
    const { random } = this.stock;
    const params = this.parametersOf(op);
    builder.pending = args;
    const position = random.below(args.length);
    const arg = args[position];
    const mayAdd = args.length < params.length || params.at(-1)?.isRest;
    const changed = random.firstOf<readonly Value[]>([
      [8, () => arg && args.with(position, this.like(arg, op, position, builder))],
      [mayAdd ? 2 : 0, () => [...args, this.one(op, args.length, builder)]],
      [
        args.length > 0 && op.does === 'call' && this.mayOmit(op, args.length - 1) ? 0.5 : 0,
        () => (builder.admit(Guess.byUse), args.slice(0, -1)),
      ],
    ]);
    return changed ?? args;
  }

  one(op: Operation, position: number, builder: Builder): Value {
    const { random, isStrict } = this.stock;
    const param = this.parameterOf(op, position);
    const { declared, used } = param;
    const shown = (): Value | undefined => this.model.exampleAt(op, position, builder);
    const isDeclared = this.isDeclared(op, position);
    const byType = (): Value | undefined => declared && invent(declared, builder);
    if (isStrict)
      return (
        random.firstOf([
          [2, shown],
          [isDeclared ? 3 : 0, () => this.typed(param, builder)],
        ]) ?? this.byUse(param, builder)
      );
    const value = random.firstOf<Value>([
      [3, shown],
      [isDeclared ? 6 : 1, byType],
      [3, () => invent(used, builder)],
      [isDeclared ? 0.2 : 0.7, () => invent(ANYTHING, builder)],
    ]);
    return value ?? primitive(undefined);
  }

  /** Whether a changed argument, or its absence, keeps to what is known of the parameter. */
  allows(op: Operation, position: number, value: Value | undefined): boolean {
    const { declared } = this.parameterOf(op, position);
    const table = this.stock.catalogue.subject.declared;
    if (!value) return this.parameterOf(op, position).isOptional;
    if (isTelling(declared, table)) return fits(value, declared, table);
    return value.is === 'primitive' || value.is === 'array';
  }

  mayBeLeftOut(op: Operation, position: number): boolean {
    const { isOptional, isTested } = this.parameterOf(op, position);
    return isOptional || isTested;
  }

  isDeclared(op: Operation, position: number): boolean {
    return isTelling(this.parameterOf(op, position).declared, this.stock.catalogue.subject.declared);
  }

  /** The type allows every value. */
  private isOpen(declared: Shape | undefined): declared is Shape {
    return declared !== undefined && resolved(declared, this.stock.catalogue.subject.declared).of === 'unknown';
  }

  /** Where the type cannot be read, the use of the parameter is all that there is. */
  private typed(param: Parameter, builder: Builder): Value | undefined {
    const { declared } = param;
    if (!declared || !this.stock.catalogue.isUnread(declared)) return declared && invent(declared, builder);
    builder.admit(Guess.blind);
    return this.byUse(param, builder);
  }

  private byUse({ declared, used }: Parameter, builder: Builder): Value {
    const { random, catalogue } = this.stock;
    const isOpen = this.isOpen(declared);
    builder.admit(isOpen ? Guess.allowed : Guess.byUse);
    if (isOpen) return invent(random.chance(0.7) ? loosened(used) : { of: 'unknown' }, builder);
    for (let tries = 0; tries < 3; tries++) {
      const value = invent(used, builder);
      if (fits(value, declared ?? ANYTHING, catalogue.subject.declared)) return value;
    }
    return primitive('a');
  }

  private mayOmit(op: Operation, position: number): boolean {
    return this.mayBeLeftOut(op, position) || (!this.stock.isStrict && this.stock.random.chance(0.1));
  }

  private like(value: Value, op: Operation, position: number, builder: Builder): Value {
    const { random, isStrict, catalogue } = this.stock;
    const { declared, used } = this.parameterOf(op, position);
    const donor = (): Value | undefined => this.model.exampleAt(op, position, builder);
    const isDeclared = isTelling(declared, catalogue.subject.declared);
    if (!isStrict) return varied(value, isDeclared && random.chance(0.7) ? declared : used, builder, donor);
    const fresh = this.one(op, position, builder);
    const near =
      this.isOpen(declared) && random.chance(0.7)
        ? varied(value, declared, builder, donor)
        : crossed(value, fresh, builder);
    const isNull = near?.is === 'primitive' && (near.value === null || near.value === undefined);
    const isLegal = near && !isNull && (!isDeclared || fits(near, declared, catalogue.subject.declared));
    return isLegal && random.chance(0.7) ? near : fresh;
  }
}

/** A value with one part taken from another of its shape, or else changed within its kind. */
function crossed(value: Value, other: Value, builder: Builder): Value | undefined {
  const { random } = builder.stock;
  if (value.is === 'object' && other.is === 'object') {
    const entries = random.shuffled(other.entries).slice(0, 1 + random.below(2));
    return { ...value, entries: [...new Map([...value.entries, ...entries])] };
  }
  const item =
    value.is === 'array' ? random.pick([...value.items, ...(other.is === 'array' ? other.items : [])]) : undefined;
  return value.is === 'array' && item
    ? { ...value, items: variedList(value.items, () => item, builder) }
    : alikePrimitive(value, builder);
}
