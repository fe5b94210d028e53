/** Small changes of a value, which keep most of what has made it legal. */
import { type Callback, type Entry, mapParts, partsOf, primitive, type Value } from '../../runtime/values/value.ts';
import { resolved } from '../subject/resolve.ts';
import { ANYTHING, type Shape } from '../subject/shape.ts';
import type { Builder } from './builder.ts';
import { invent, someKey } from './invent.ts';
import { someNumber, variedText } from './primitives.ts';

/** `donor` gives a value that has been used in the same place. */
export function varied(value: Value, given: Shape, builder: Builder, donor: () => Value | undefined): Value {
  const { random, catalogue } = builder.stock;
  const shape = resolved(given, catalogue.subject.declared);
  const parts = partsOf(value);
  const inside = (): Value | undefined => {
    const index = random.below(parts.length);
    const part = parts[index];
    const inner =
      part && varied(part, shapeOfPart(value, index, shape), builder, () => random.pick(partsOf(donor() ?? value)));
    return inner && mapParts(value, (old, at) => (at === index ? inner : old));
  };
  const changed = random.firstOf<Value>([
    [6, inside],
    [5, () => alike(value, shape, builder, donor)],
    [1, donor],
    [1, () => invent(shape, builder, 1)],
    [shape.of === 'unknown' ? 0 : 0.7, () => invent(ANYTHING, builder, 1)],
  ]);
  return changed ?? value;
}

function optionsIn(shape: Shape): readonly Shape[] {
  return shape.of === 'union' ? shape.parts : [shape];
}

function shapeOfPart(value: Value, index: number, shape: Shape): Shape {
  const key = value.is === 'object' ? value.entries[index]?.[0] : undefined;
  const found = optionsIn(shape).flatMap((option) => {
    if (option.of === 'array' && value.is === 'array') return [option.element];
    return option.of === 'object' ? (option.fields.find(({ name }) => name === key)?.shape ?? option.rest ?? []) : [];
  });
  return found[0] ?? (shape.of === 'unknown' ? shape : ANYTHING);
}

/** Another value of the same kind. */
function alike(value: Value, shape: Shape, builder: Builder, donor: () => Value | undefined): Value | undefined {
  const { random } = builder.stock;
  switch (value.is) {
    case 'primitive':
      return alikePrimitive(value, builder);
    case 'array':
    case 'set': {
      const item = (): Value =>
        (random.chance(0.6) && random.pick(partsOf(donor() ?? value))) ||
        invent(shapeOfPart(value, 0, shape), builder, 1);
      return { ...value, items: variedList(value.items, item, builder) };
    }
    case 'object':
      return {
        ...value,
        entries: [...new Map(variedList(value.entries, () => someEntry(shape, builder, donor()), builder))],
      };
    case 'bytes':
      return value.type.startsWith('Big')
        ? undefined
        : { ...value, items: variedList(value.items, () => someNumber(builder) & 255, builder) };
    case 'callback':
      return variedCallback(value, builder);
    default:
      return undefined;
  }
}

export function alikePrimitive(value: Value, builder: Builder): Value | undefined {
  const given = value.is === 'primitive' ? value.value : undefined;
  if (typeof given === 'string') return primitive(variedText(given, builder));
  if (typeof given === 'number')
    return primitive(builder.stock.random.pick([given + 1, given - 1, someNumber(builder), someNumber(builder)]));
  return typeof given === 'boolean' ? primitive(!given) : undefined;
}

export function variedList<T>(items: readonly T[], another: () => T, { stock: { random } }: Builder): T[] {
  const index = random.below(items.length + 1);
  const choice = items.length === 0 ? 0 : random.below(4);
  return choice === 3
    ? items.toSpliced(random.below(items.length), 1)
    : items.toSpliced(index, choice === 2 ? 1 : 0, another());
}

function someEntry(shape: Shape, builder: Builder, donor: Value | undefined): Entry {
  const { random } = builder.stock;
  const field = random.pick(optionsIn(shape).flatMap((option) => (option.of === 'object' ? option.fields : [])));
  const entry = random.firstOf<Entry>([
    [3, () => field && [field.name, invent(field.shape, builder, 1)]],
    [3, () => (donor?.is === 'object' ? random.pick(donor.entries) : undefined)],
    [2, () => [someKey(builder), invent(shape.of === 'unknown' ? shape : ANYTHING, builder, 1)]],
  ]);
  return entry as Entry;
}

function variedCallback(callback: Callback, builder: Builder): Value | undefined {
  const { random } = builder.stock;
  const isPlain = callback.body.length === 0;
  return random.firstOf<Value>([
    [isPlain ? 3 : 1, () => ({ ...callback, body: [], returns: invent(ANYTHING, builder, 1) })],
    [1, () => ({ ...callback, body: ["throw new Error('failed');"], returns: undefined })],
    [callback.body.some((line) => line.includes('await')) ? 0 : 1, () => ({ ...callback, isAsync: !callback.isAsync })],
    [isPlain ? 1 : 0, () => ({ ...callback, params: ['a', 'b', 'c'].slice(0, random.below(4)) })],
  ]);
}
