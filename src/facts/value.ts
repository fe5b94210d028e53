import type { Instr } from '../ir/instructions.ts';
import { ANY, type Kinds } from '../ir/kinds.ts';
import type { Fn, Module } from '../ir/program.ts';
import type { Collection, FunctionModel } from '../models/model.ts';
import type { Pattern } from '../models/patterns.ts';
import { bitOf } from './bit-set.ts';
import type { Node } from './node.ts';

/** The kind of a getter or setter as it lies in a property. Ordinary edges do not carry it. */
export const ACCESSOR: Kinds = ANY + 1;
export const EVERYTHING: Kinds = ANY | ACCESSOR;

/** Keys that no program can spell. A collection keeps its elements, and a map its values, under `INDEX`. */
export const ANY_KEY = '\0any';
export const MAP_KEY = '\0key';
/** A write under this key stands for taking elements out of a collection. */
export const REMOVAL = '\0removal';
export const symbolKey = (name: string): string => `\0@${name}`;
export const ITERATOR = symbolKey('Symbol.iterator');
export const ASYNC_ITERATOR = symbolKey('Symbol.asyncIterator');

export type Sort =
  /** Made by the project, or by a built-in for the project: all of its properties are known. */
  | 'object'
  /** An object of the platform, described by a table. */
  | 'builtin'
  | 'primitive'
  /** Any value of outside code, which includes whatever object of the project has escaped to it. */
  | 'foreign'
  | 'accessor';

/** An abstract value that is neither null nor undefined. An object stands for all that one place allocates. */
export class Value {
  /** For `Node`: a bit of a small integer, which many values share, and the list of this value alone. */
  readonly bit: number;
  readonly alone: readonly Value[] = [this];
  /** The set of this value alone. */
  only: Node | undefined;
  /** The instruction that allocates it. */
  origin: Instr | undefined;
  /** Whether it stands for at most one object. */
  isSingle = false;
  /** The function that it is; for an instance, its constructor is `constructedBy`. */
  fn: Fn | undefined;
  constructedBy: Fn | undefined;
  /** The generator function whose body it runs. */
  generator: Fn | undefined;
  collection: Collection | undefined;
  /** A string literal's text; the key that a symbol is. */
  text: string | undefined;
  key: string | undefined;
  /** Its table, for a built-in or primitive; what calling it does, for a built-in function that has no table. */
  owner: string | undefined;
  model: FunctionModel | undefined;
  /** For a regular expression whose text is known. */
  pattern: Pattern | undefined;
  /** For a function that `bind` made. */
  bound: { target: Node; receiver: Node; args: Node[] } | undefined;
  /** For the `resolve` function of a promise. */
  resolves: Value | undefined;
  /** For an accessor. */
  accessor: { kind: 'getter' | 'setter'; fn: Value } | undefined;
  namespaceOf: Module | undefined;
  /** For a list of arguments. */
  argumentsOf: Fn | undefined;

  /** What the keys of its stores under unknown keys are computed from. */
  unknownKeys: Node[] | undefined;
  /** Some of those stores are definitions, which run no setter. */
  definesUnknownKeys = false;

  /** A typed array or a buffer. There are so many sorts that, like objects, they must find room in a set. */
  isBinary = false;
  isEscaped = false;
  isExposed = false;
  isBlurred = false;
  /** The project may write to it under any key, after it has come back from outside. */
  isOverwritten = false;
  isPrototype = false;
  /** The options of a Vue component, which stand for its instances too. */
  isComponent = false;
  /** What React's `useRef` gives. */
  isRef = false;
  /** Its properties change without a store, as a module namespace's do. */
  isLive = false;
  /** It may be frozen, or have a read-only property. */
  isLocked = false;
  /** Elements may have been removed from it; a regular expression may no longer match as its text says. */
  shrinks = false;
  /** It may list a key that has no value: by a descriptor, a new prototype or an array's method. */
  isReshaped = false;
  /** Properties may have been deleted from it. */
  loses = false;
  /** It has a `toString` or the like of the project, which the language calls unasked. */
  hooks: Fn[] | undefined;

  constructor(
    readonly id: number,
    readonly sort: Sort,
    readonly kinds: Kinds,
    readonly name: string,
  ) {
    this.bit = bitOf(id);
  }
}
