/** Looks through the names of types, and tells whether a value keeps to one. */
import type { Entry, Value } from '../../runtime/values/value.ts';
import { ANYTHING, type Field, type Shape } from './shape.ts';

type Table = ReadonlyMap<string, Shape>;

const MOST_ALIASES = 8;
const NO_TYPES: Table = new Map();

/** By custom. */
export const isTypeParameter = (name: string): boolean => /^[A-Z]\d?$|^T[A-Z][a-z]/.test(name);

/** What is left named is a class, a built-in, or not known. */
export function resolved(shape: Shape, table: Table, aliases = 0): Shape {
  const inner = (next: Shape | undefined): Shape =>
    next && aliases < MOST_ALIASES ? resolved(next, table, aliases + 1) : ANYTHING;
  if (shape.of === 'intersection') return joined(shape.parts.map(inner));
  if (shape.of !== 'named') return shape;
  const [first, second] = shape.args;
  switch (shape.name) {
    case 'String':
    case 'Number':
    case 'Boolean':
      return { of: shape.name.toLowerCase() as 'string' | 'number' | 'boolean' };
    case 'Array':
    case 'array':
    case 'ReadonlyArray':
    case 'Iterable':
      return { of: 'array', element: first ?? ANYTHING };
    case 'Record':
    case 'Object':
      return { of: 'object', fields: [], rest: second ?? ANYTHING };
    case 'Function':
      return { of: 'function', arity: 1, calls: [], returns: undefined };
    case 'Partial':
    case 'Omit':
    case 'Pick':
      return withFields(inner(first), (field) => ({
        ...field,
        isOptional: field.isOptional || shape.name === 'Partial',
      }));
    case 'Readonly':
    case 'Required':
    case 'NonNullable':
      return inner(first);
    default:
      if (table.has(shape.name)) return inner(table.get(shape.name));
      return isTypeParameter(shape.name) ? { of: 'unknown' } : shape;
  }
}

function withFields(shape: Shape, change: (field: Field) => Field): Shape {
  return shape.of === 'object' ? { ...shape, fields: shape.fields.map(change) } : shape;
}

function joined(parts: readonly Shape[]): Shape {
  const objects = parts.filter((part) => part.of === 'object');
  const plain = parts.find(({ of }) => of === 'string' || of === 'number' || of === 'function');
  if (plain || objects.length === 0) return plain ?? parts[0] ?? ANYTHING;
  const fields = new Map(objects.flatMap((object) => object.fields).map((field) => [field.name, field]));
  return { of: 'object', fields: [...fields.values()], rest: objects.find(({ rest }) => rest)?.rest };
}

/** Whether a declared type tells more than that the value is an object, a function, or anything at all. */
export function isTelling(given: Shape | undefined, table: Table): given is Shape {
  const shape = given && resolved(given, table);
  if (given?.of === 'named' && /^(?:Function|Object|[Aa]rray)$/.test(given.name) && given.args.length === 0)
    return false;
  return shape !== undefined && shape.of !== 'anything' && shape.of !== 'unknown';
}

/** The name of a type, and those that it extends or stands for. */
export function namesOf(shape: Shape | undefined, table: Table, aliases = 0): string[] {
  if (aliases > MOST_ALIASES || !shape) return [];
  if (shape.of === 'intersection') return shape.parts.flatMap((part) => namesOf(part, table, aliases + 1));
  return shape.of === 'named' ? [shape.name, ...namesOf(table.get(shape.name), table, aliases + 1)] : [];
}

/** Only literals are judged. An object that a step gave is taken to fit. */
export function fits(value: Value, given: Shape, table: Table, depth = 0): boolean {
  const shape = depth > 2 * MOST_ALIASES ? ANYTHING : resolved(given, table);
  const below = (part: Value, inner: Shape | undefined): boolean => fits(part, inner ?? ANYTHING, table, depth + 1);
  if (value.is === 'result' || value.is === 'export') return true;
  switch (shape.of) {
    case 'union':
      return shape.parts.some((part) => below(value, part));
    case 'literal':
      return value.is === 'primitive' && value.value === shape.value;
    case 'array':
      return value.is === 'array' && value.items.every((item) => below(item, shape.element));
    case 'tuple':
      return (
        value.is === 'array' &&
        value.items.length === shape.items.length &&
        value.items.every((item, at) => below(item, shape.items[at]))
      );
    case 'object': {
      const entries = new Map(value.is === 'object' ? value.entries : []);
      const hasField = ({ name, shape: inner, isOptional }: Field): boolean => {
        const part = entries.get(name);
        return part ? below(part, inner) : isOptional;
      };
      return value.is === 'object' && shape.fields.every(hasField);
    }
    case 'function':
      return value.is === 'callback' || value.is === 'global';
    case 'unknown':
      return true;
    case 'anything':
    case 'named':
    case 'intersection':
      return value.is !== 'primitive' || (value.value !== null && value.value !== undefined);
    default:
      return value.is === 'primitive' ? typeof value.value === shape.of : value.is === shape.of;
  }
}

/** Whether a value is of a kind that the code seems to expect, also in the fields that it has. */
export function resembles(value: Value, used: Shape): boolean {
  switch (used.of) {
    case 'union':
      return used.parts.some((part) => resembles(value, part));
    case 'object': {
      const isLike = ([key, part]: Entry): boolean =>
        resembles(part, used.fields.find(({ name }) => name === key)?.shape ?? ANYTHING);
      return value.is === 'object' ? value.entries.every(isLike) : value.is === 'result';
    }
    case 'array':
      return value.is === 'array' ? value.items.every((item) => resembles(item, used.element)) : value.is === 'result';
    default:
      return used.of === 'anything' || fits(value, used, NO_TYPES);
  }
}
