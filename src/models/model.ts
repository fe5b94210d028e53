/**
 * The language of the library tables.
 *
 * An *owner* is a built-in object, named by its path: `Math`, `Array.prototype`, `node:path`, `globalThis`.
 * Its *members* are values or functions. A *flow* says where a value comes from, in terms of one call.
 * Whatever a table does not list is unknown to the analysis, so a missing row costs a proof and a wrong row gives a
 * false one.
 */

export type Flow =
  | 'string'
  | 'number'
  | 'boolean'
  | 'bigint'
  /** A new symbol. */
  | 'symbol'
  /** The `undefined` of a function that has no result. */
  | 'void'
  /** A documented "nothing found". These two are sources of null for a witness, where the row has a `when`. */
  | 'null'
  | 'undefined'
  /** An element that may not be there, as from `pop`; no source for a witness. */
  | 'missing'
  /** A gap in a new array. */
  | 'hole'
  /** An object or function that is never null and of which nothing more is known. */
  | 'object'
  /** Data from outside the program, null included, as from `JSON.parse`. */
  | 'outside'
  /** Anything. */
  | 'unknown'
  | 'this'
  /** What the function in `calls` returned. */
  | 'result'
  /** The argument at an index; nothing if it is omitted. */
  | { readonly argument: number }
  /** Every argument from an index on. */
  | { readonly argumentsFrom: number }
  /** What iterating gives: an array's or set's elements, a map's `[key, value]` pairs, a string's characters. */
  | { readonly elementsOf: Flow }
  /** The keys or the values of a `Map` or `WeakMap`. */
  | { readonly keysOf: Flow }
  | { readonly valuesOf: Flow }
  /** The values of an object's own properties. */
  | { readonly propertiesOf: Flow }
  /** The element at a fixed index. */
  | { readonly at: number; readonly of: Flow }
  /** An array's elements, or the value itself if it is no array, as `concat` takes its arguments. */
  | { readonly flattened: Flow }
  | { readonly awaited: Flow }
  /** The value, where it is neither null nor undefined. */
  | { readonly present: Flow }
  /** A new collection. A map's `holding` are its values. */
  | { readonly fresh: Collection; readonly holding: readonly Flow[]; readonly keys?: readonly Flow[] }
  /** A new array that has a first element for certain, and may have others. */
  | { readonly first: readonly Flow[]; readonly others: readonly Flow[] }
  /** A new array with exactly these elements. */
  | { readonly tuple: readonly (readonly Flow[])[] }
  /** An object whose prototype is this owner, such as `Date.prototype`. */
  | { readonly instance: string }
  /** A well-known symbol, by its path; or one from the registry, as `for` and its key. */
  | { readonly symbol: string }
  /** The owner itself. */
  | { readonly builtin: string };

export type Collection = 'Array' | 'Set' | 'WeakSet' | 'Map' | 'WeakMap' | 'Promise' | 'Iterator';

/** Functions whose effect on objects and calls no table can express; the points-to analysis implements them. */
export type Intrinsic =
  | 'call'
  | 'apply'
  | 'bind'
  | 'Reflect.apply'
  | 'assign'
  | 'create'
  | 'defineProperty'
  | 'defineProperties'
  | 'getPrototypeOf'
  | 'setPrototypeOf'
  | 'inherits'
  | 'Promise'
  | 'require'
  /** `eval`, `Function`, `Proxy` and `vm`: the result is beyond analysis. */
  | 'dynamic'
  /** May write or delete any property of its first argument, as `Reflect.set` does. */
  | 'overwrite';

/** Unless a field here says otherwise, the function keeps no argument, changes nothing and runs no code of the user. */
export interface FunctionModel {
  readonly returns: readonly Flow[];
  /** Adds to the collection that is the receiver. */
  readonly adds?: { readonly values: readonly Flow[]; readonly keys?: readonly Flow[] };
  /** Removes or moves elements of the receiver. */
  readonly rearranges?: true;
  /** Calls the argument at index `callee`: during this call or, with `later`, after the current turn. */
  readonly calls?: readonly Callback[];
  /** Hands its receiver and arguments to code that is not modelled, which may call them now or at any later time. */
  readonly escapes?: true;
  /** Keeps its receiver and arguments like `escapes`, but runs none of the user's code during this call. */
  readonly keeps?: true;
  /** Reads the properties of its arguments, deeply, and so may run their getters and `toJSON`. */
  readonly inspects?: true;
  /** Iterates over its first argument, and so may run the code of an iterator. */
  readonly iterates?: true;
  /** Throws on input that a program can expect to meet, as `JSON.parse` does. */
  readonly throws?: true;
  readonly neverReturns?: true;
  /** Returns only if its first argument is truthy. */
  readonly asserts?: true;
  /** A truthy result means that the first argument is neither null nor undefined. */
  readonly rejectsNullish?: true;
  /** Completes "`name` returns null …" in a witness, where `returns` has `null` or `undefined`. */
  readonly when?: string;
  readonly intrinsic?: Intrinsic;
}

export interface Callback {
  readonly callee: number;
  readonly with: readonly (readonly Flow[])[];
  /** After those, it passes on its own arguments from this index. */
  readonly forwards?: number;
  /** What every further parameter receives. */
  readonly rest?: readonly Flow[];
  /** Its `this`; undefined if absent or if the flow gives nothing. */
  readonly receiver?: Flow;
  readonly later?: true;
}

export type Member = FunctionModel | { readonly value: readonly Flow[]; readonly when?: string };

export interface Owner {
  /** For a function or class: what calling it does. */
  readonly call?: FunctionModel;
  /**
   * What `new` does, where that differs from `call`. As the `super(…)` of a subclass, `this` is the new object.
   * A class lists `prototype` among its members, as `{ value: [{ builtin: 'Date.prototype' }] }`.
   */
  readonly construct?: FunctionModel;
  /** Where members that are not listed are looked up. By default `Function.prototype` or `Object.prototype`. */
  readonly inherits?: string;
  /** What a member that is listed nowhere gives. By default `unknown`; `none` where the list is complete. */
  readonly others?: readonly Flow[] | 'none';
  /** Completes "`name` is undefined …" in a witness, where `others` has `null` or `undefined`. */
  readonly when?: string;
  /** What a numeric index gives, for strings, buffers and other lists that hold no objects of the project. */
  readonly indexed?: readonly Flow[];
  readonly members: Readonly<Record<string, Member>>;
}

export type Table = Readonly<Record<string, Owner>>;
