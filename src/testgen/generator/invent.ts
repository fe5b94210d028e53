/** Makes up a value of a shape. */
import { type Callback, type Entry, primitive, type Value } from '../../runtime/values/value.ts';
import { DATA } from '../executor/protocol.ts';
import { Guess } from '../sequences/sequence.ts';
import { isTypeParameter, resolved } from '../subject/resolve.ts';
import { ANYTHING, type Shape } from '../subject/shape.ts';
import type { Builder } from './builder.ts';
import { someNumber, someText } from './primitives.ts';

type ShapeOf<Of extends Shape['of']> = Shape & { readonly of: Of };

/** Below it, what may be left out is. */
const SHALLOW = 2;
const DEEPEST = 6;
const DAY = 86_400_000;
const BARE: Value = { is: 'object', entries: [], isBare: true };
const ERROR: Value = { is: 'error', name: 'Error', message: 'failed' };

export function invent(given: Shape, builder: Builder, depth = 0): Value {
  const { random, catalogue } = builder.stock;
  if (depth > DEEPEST || --builder.room < 0) return (builder.admit(Guess.blind), primitive('a'));
  const isProduced = given.of === 'named' && depth <= SHALLOW && random.chance(0.6);
  const produced = isProduced ? builder.stock.produce(given.name, builder) : undefined;
  if (produced) return produced;

  const shape = resolved(given, catalogue.subject.declared);
  const below = (inner: Shape): Value => invent(inner, builder, depth + 1);
  switch (shape.of) {
    case 'string':
      return primitive(someText(builder, shape.samples));
    case 'number':
      return primitive(someNumber(builder));
    case 'boolean':
      return primitive(random.chance(0.6));
    case 'bigint':
      return primitive(BigInt(random.pick([0, 1, -1, 10, 2 ** 53])));
    case 'symbol':
      return { is: 'symbol', description: 'tag' };
    case 'literal':
      return primitive(shape.value);
    case 'union':
      return invent(
        random.weighted(shape.parts, (part) => (catalogue.isUnread(part) ? 0.01 : 1)) ?? ANYTHING,
        builder,
        depth + 0.25,
      );
    case 'array':
      return { is: 'array', items: several(builder, depth, () => below(shape.element)) };
    case 'tuple':
      return { is: 'array', items: shape.items.map(below) };
    case 'object':
      return objectLike(shape, builder, depth);
    case 'function':
      return callbackOf(shape, builder, depth);
    case 'named':
      return (
        instanceOf(shape, builder, depth) ??
        builder.stock.produce(shape.name, builder) ??
        (builder.admit(Guess.blind), anything(builder, depth))
      );
    case 'unknown':
      // What a type parameter of an interface stands for is not known.
      if (given.of === 'named' && isTypeParameter(given.name)) builder.admit(Guess.blind);
      return anything(builder, depth, true);
    default:
      return anything(builder, depth);
  }
}

function several<T>({ stock: { random } }: Builder, depth: number, make: () => T): T[] {
  return Array.from({ length: depth > SHALLOW + 1 ? 0 : random.pick([0, 1, 1, 2, 2, 3]) }, make);
}

/** With `isAllowed`, a type says that every value will do. Even then, null is only put inside of something. */
function anything(builder: Builder, depth: number, isAllowed = false): Value {
  const { random, isStrict, catalogue } = builder.stock;
  const of = (shape: Shape) => (): Value => invent(shape, builder, depth);
  const [nested, odd] = [depth > SHALLOW ? 0 : 1, isStrict && !isAllowed ? 0 : 1];
  const inner: Shape = isAllowed ? { of: 'unknown' } : ANYTHING;
  builder.admit(isAllowed ? Guess.allowed : Guess.byUse);
  const value = random.firstOf<Value>([
    [5, of({ of: 'string' })],
    [3, of({ of: 'number' })],
    [odd, of({ of: 'boolean' })],
    [2.5 * nested, of({ of: 'object', fields: [], rest: inner })],
    [0.3 * odd, () => random.pick([BARE, { is: 'heir', of: BARE }])],
    [1.5 * nested * odd, of({ of: 'array', element: inner })],
    [(depth >= 1 ? 1.5 : isStrict ? 0 : 0.7) * odd, () => primitive(random.pick([null, null, undefined]))],
    [0.7 * odd * nested, of({ of: 'function', arity: random.below(3), calls: [], returns: undefined })],
    [0.5 * odd, of({ of: 'named', name: random.pick(['Date', 'RegExp', 'Buffer', 'Map', 'Set', 'Error']), args: [] })],
    [0.2 * odd, of({ of: random.pick(['symbol', 'bigint'] as const) })],
    [1.5 * odd * nested, () => builder.objectOf([DATA, ...catalogue.types.keys()])],
  ]);
  return value ?? primitive('a');
}

/** An object of the project that has all the members, or else a literal. */
function objectLike({ fields, rest }: ShapeOf<'object'>, builder: Builder, depth: number): Value {
  const { random, catalogue, isStrict } = builder.stock;
  const needed = fields.filter(({ isOptional }) => !isOptional);
  const fitting = [...catalogue.types.values()].filter(
    (type) =>
      needed.length > 0 &&
      needed.every(({ name }) => type.fields.includes(name) || type.members.some((member) => member.name === name)),
  );
  const hasMethods = needed.some(({ shape }) => shape.of === 'function');
  const own =
    fitting.length > 0 &&
    random.chance(hasMethods ? 0.9 : 0.4) &&
    builder.objectOf(
      fitting.map(({ key }) => key),
      0.5,
    );
  if (own) return own;
  builder.admit(Guess.allowed);
  const share = depth > SHALLOW ? 0 : Math.min(0.6, random.pick([1, 2, 4]) / fields.length);
  const isOnlyUsual = !isStrict && random.chance(0.3);
  const chosen = fields.filter(({ isOptional }) => (isOptional || isOnlyUsual ? random.chance(share) : true));
  const entries = chosen.map(({ name, shape }): Entry => [name, invent(shape, builder, depth + 1)]);
  const more = rest ? several(builder, depth, (): Entry => [someKey(builder), invent(rest, builder, depth + 1)]) : [];
  return { is: 'object', entries: [...new Map([...more, ...entries])] };
}

export function someKey(builder: Builder): string {
  const { random } = builder.stock;
  return (
    (random.chance(0.4) && random.pick(builder.words.keys)) ||
    (random.chance(0.7) ? random.pick(['a', 'b', 'id', 'name']) : someText(builder))
  );
}

function callbackOf({ arity, calls, returns }: ShapeOf<'function'>, builder: Builder, depth: number): Callback {
  const { random, isStrict } = builder.stock;
  const done = calls.at(-1);
  const count = done === undefined || random.chance(0.7) ? Math.min(arity, 4) : random.below(done + 1);
  const params = Array.from({ length: count }, (_, index) =>
    index === done ? 'done' : (['a', 'b', 'c', 'd'][index] ?? 'e'),
  );
  const answer = random.pick(['done();', 'done();', 'done();', "done(new Error('failed'));", 'done(null, 1);']);
  const body = params.includes('done') ? [answer] : random.chance(0.07) ? ["throw new Error('failed');"] : [];
  // What such a function wants to be given is not known.
  if (params.includes('done')) builder.admit(Guess.blind);
  const isEcho = count > 0 && body.length === 0 && returns?.of === 'anything' && random.chance(0.3);
  const gives = returns && !isEcho && !body[0]?.startsWith('throw');
  return {
    is: 'callback',
    form: 'arrow',
    isAsync: !isStrict && random.chance(0.1),
    params,
    body: isEcho ? ['return a;'] : body,
    ...(gives && { returns: invent(returns, builder, depth + 1) }),
  };
}

function instanceOf({ name, args }: ShapeOf<'named'>, builder: Builder, depth: number): Value | undefined {
  const { random, catalogue } = builder.stock;
  const types = [...catalogue.types.values()].filter(({ names }) => names.includes(name));
  if (types.length > 0)
    return builder.objectOf(
      types.map(({ key }) => key),
      0.5,
    );
  const inner = (index: number): Value => invent(args[index] ?? ANYTHING, builder, depth + 1);
  switch (name) {
    case 'Date':
      return { is: 'date', time: random.pick([0, 18_262 * DAY, 19_782.5 * DAY]) };
    case 'RegExp':
      return {
        is: 'regexp',
        source: random.pick(['a', '^a', '\\d+', '[,;]', '.*']),
        flags: random.pick(['', '', 'g']),
      };
    case 'URL':
      return { is: 'url', href: 'https://example.com/a?b=1' };
    case 'Error':
      return ERROR;
    case 'Promise':
    case 'PromiseLike':
      return { is: 'promise', of: inner(0) };
    case 'Set':
    case 'ReadonlySet':
      return { is: 'set', items: several(builder, depth, () => inner(0)) };
    case 'Map':
    case 'ReadonlyMap':
      return { is: 'map', pairs: several(builder, depth, () => [inner(0), inner(1)]) };
    default:
      return /^(?:Buffer|ArrayBuffer|(?:Uint|Int|Float)\d+Array)$/.test(name)
        ? { is: 'bytes', type: name, items: someBytes(builder) }
        : undefined;
  }
}

function someBytes(builder: Builder): number[] {
  const { random } = builder.stock;
  if (random.chance(0.5)) return [...Buffer.from(someText(builder))];
  return Array.from({ length: random.pick([0, 1, 2, 4, 8, 16]) }, () => someNumber(builder) & 255);
}
