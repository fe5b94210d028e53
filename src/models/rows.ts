import type { Flow, FunctionModel, Member, Owner, Table } from './model.ts';

export type Members = Readonly<Record<string, Member>>;

export const FIRST: Flow = { argument: 0 };
export const SECOND: Flow = { argument: 1 };
export const ELEMENTS: Flow = { elementsOf: 'this' };
/** For a result that is never null but may be a primitive, which `object` would rule out. */
export const NOT_NULL: Flow = { present: 'unknown' };
/** Never null, but of a type that depends on an option, as when an encoding chooses between text and bytes. */
export const DATA: Flow = { present: 'outside' };
export const BUFFER: Flow = instanceOf('Buffer');

export function arrayOf(...holding: Flow[]): Flow {
  return { fresh: 'Array', holding };
}

export function iteratorOf(...holding: Flow[]): Flow {
  return { fresh: 'Iterator', holding };
}

export function promiseOf(...holding: Flow[]): Flow {
  return { fresh: 'Promise', holding };
}

export function pairOf(key: Flow, element: Flow): Flow {
  return { tuple: [[key], [element]] };
}

export function instanceOf(className: string): Flow {
  return { instance: `${className}.prototype` };
}

export function value(...flows: Flow[]): Member {
  return { value: flows };
}

/** Null only in a state that a program is seldom in, or knows of. That blocks a proof, and starts no witness. */
export function seldomNull(...flows: Flow[]): Member {
  return { value: [...flows, 'null'], when: undefined };
}

/** The same for a result. `missing` will not do, because a test for undefined would then rule the null out. */
export function quietly(model: FunctionModel): FunctionModel {
  return { ...model, when: undefined };
}

export function builtin(name: string): Member {
  return value({ builtin: name });
}

export function pure(...returns: Flow[]): FunctionModel {
  return { returns };
}

export function throwing(...returns: Flow[]): FunctionModel {
  return { returns, throws: true };
}

export function inspecting(...returns: Flow[]): FunctionModel {
  return { returns, inspects: true };
}

export function iterating(...returns: Flow[]): FunctionModel {
  return { ...inspecting(...returns), iterates: true };
}

export function keeping(...returns: Flow[]): FunctionModel {
  return { returns, keeps: true };
}

export function escaping(...returns: Flow[]): FunctionModel {
  return { returns, escapes: true };
}

/** Changes its receiver without storing any of the project's objects there. */
export function changing(...returns: Flow[]): FunctionModel {
  return { returns, rearranges: true };
}

export const TYPE_TEST: FunctionModel = { returns: ['boolean'], rejectsNullish: true };
export const DYNAMIC: FunctionModel = { returns: ['unknown'], escapes: true, intrinsic: 'dynamic' };

export function words(names: string): string[] {
  return names.trim().split(/\s+/);
}

/** One row for each of the names, which are separated by white space. */
export function each(names: string, member: Member): Members {
  return Object.fromEntries(words(names).map((name) => [name, member]));
}

/** Members whose values are the owners `prefix + name`. */
export function builtins(names: string, prefix = ''): Members {
  return Object.fromEntries(words(names).map((name) => [name, builtin(prefix + name)]));
}

export interface ClassRows extends Pick<Owner, 'call' | 'construct' | 'others' | 'when' | 'indexed'> {
  readonly parent?: string;
  readonly statics?: Members;
  readonly members?: Members;
}

/** The two owners of a class. `members`, `others`, `when` and `indexed` describe its instances. */
export function defineClass(name: string, rows: ClassRows): Table {
  const { call, construct, parent, statics, members, others, when, indexed } = rows;
  const prototype = `${name}.prototype`;
  return {
    [name]: {
      call,
      construct,
      inherits: parent ?? 'Function.prototype',
      members: { prototype: builtin(prototype), ...statics },
    },
    [prototype]: {
      inherits: parent && `${parent}.prototype`,
      others,
      ...(when && { when }),
      indexed,
      members: { constructor: builtin(name), ...members },
    },
  };
}

/** A class whose constructor, unless the rows say otherwise, may do anything with its arguments. */
export function openClass(name: string, rows: ClassRows = {}): Table {
  return defineClass(name, { construct: escaping(instanceOf(name)), ...rows });
}

export function tableOfEach(names: string, tableOf: (name: string) => Table): Table {
  return Object.fromEntries(words(names).flatMap((name) => Object.entries(tableOf(name))));
}

export function openClasses(names: string, prefix = '', rows: ClassRows = {}): Table {
  return tableOfEach(names, (name) => openClass(prefix + name, rows));
}

/** An object without a prototype, where even `toString` is a key like any other. */
export function dictionaryOf(...flows: Flow[]): Owner {
  const shadowed = Object.getOwnPropertyNames(Object.prototype).join(' ');
  return { others: flows, members: each(shadowed, value(...flows)) };
}

/** A function that has members of its own. */
export function callable(call: FunctionModel, members: Members): Owner {
  return { call, inherits: 'Function.prototype', members };
}
