import type { Kinds } from '../../ir/kinds.ts';

/** The path is absolute. The text has no byte-order mark, and wins over what is on disk. */
export interface Source {
  readonly path: string;
  readonly text: string;
  /** Most questions will be about such files. It has no bearing on the answers. */
  readonly reported?: boolean;
}

export interface Question {
  /** Of one of the sources. */
  readonly path: string;
  /** The `pos` of a `load`, an `import` of a binding, a `call` or a parameter. */
  readonly pos: number;
  readonly about: 'property' | 'result' | 'parameter';
}

/** A declaration which says that a value may be null or undefined. */
export interface Declaration {
  /** A subset of `NULLISH`, never empty. */
  readonly kinds: Kinds;
  /** Of the property, the function or the parameter. Empty for a callee without a name. */
  readonly name: string;
  readonly by: 'project' | 'dependency' | 'platform';
  /** Undefined for a property that a mapped type makes up. */
  readonly place: { readonly module: Source; readonly pos: number } | undefined;
  /** The result is a promise, and `kinds` is about what it resolves to. */
  readonly isAwaited?: true;
}

/** In the order of the questions. */
export type Answers = readonly (Declaration | undefined)[];
