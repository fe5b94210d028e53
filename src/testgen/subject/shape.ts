import type { Constant } from '../../ir/kinds.ts';

/** What a value should be like, by a declared type or by its use. */
export type Shape =
  /** Of `anything`, nothing is known; `unknown` is declared to take every value. */
  | { readonly of: 'anything' | 'unknown' | 'number' | 'boolean' | 'bigint' | 'symbol' }
  /** `samples` are known to get past a test. */
  | { readonly of: 'string'; readonly samples?: readonly string[] }
  | { readonly of: 'literal'; readonly value: Constant }
  | { readonly of: 'union' | 'intersection'; readonly parts: readonly Shape[] }
  | { readonly of: 'array'; readonly element: Shape }
  | { readonly of: 'tuple'; readonly items: readonly Shape[] }
  /** `rest` is for the values of a dictionary. */
  | { readonly of: 'object'; readonly fields: readonly Field[]; readonly rest?: Shape }
  /** `calls` are the indexes of its parameters that are functions. */
  | {
      readonly of: 'function';
      readonly arity: number;
      readonly calls: readonly number[];
      readonly returns: Shape | undefined;
    }
  /** A declared type, a class of the project, or a built-in. */
  | { readonly of: 'named'; readonly name: string; readonly args: readonly Shape[] };

export interface Field {
  readonly name: string;
  readonly shape: Shape;
  readonly isOptional: boolean;
}

export const ANYTHING: Shape = { of: 'anything' };

export function unionOf(parts: readonly Shape[]): Shape {
  return parts.length > 1 ? { of: 'union', parts } : (parts[0] ?? ANYTHING);
}

/** A type that takes the compiler to understand, such as a conditional one. */
export const UNREAD: Shape = { of: 'named', name: '', args: [] };

/** With each type parameter replaced by what it extends. */
export function withBounds(shape: Shape, bounds: ReadonlyMap<string, Shape>): Shape {
  const inner = (part: Shape): Shape => withBounds(part, bounds);
  switch (shape.of) {
    case 'named':
      return bounds.get(shape.name) ?? { ...shape, args: shape.args.map(inner) };
    case 'union':
    case 'intersection':
      return { ...shape, parts: shape.parts.map(inner) };
    case 'array':
      return { ...shape, element: inner(shape.element) };
    case 'function':
      return { ...shape, returns: shape.returns && inner(shape.returns) };
    default:
      return shape;
  }
}

/** A shape by use, for a value whose type allows everything: each of its parts may be something else too. */
export function loosened(shape: Shape): Shape {
  const part = (inner: Shape): Shape => unionOf([loosened(inner), { of: 'unknown' }]);
  switch (shape.of) {
    case 'anything':
      return { of: 'unknown' };
    case 'union':
      return unionOf(shape.parts.map(loosened));
    case 'array':
      return { of: 'array', element: part(shape.element) };
    case 'object':
      return {
        of: 'object',
        fields: shape.fields.map((field) => ({ ...field, shape: part(field.shape) })),
        rest: shape.rest && part(shape.rest),
      };
    default:
      return shape;
  }
}
