/** Tells which of the project's functions an object offers, by the probes in their text. */
import { isObject, textOf } from '../peek.ts';

const { isProxy } = process.getBuiltinModule('node:util').types;
const { getOwnPropertyDescriptor, getOwnPropertyNames, getPrototypeOf } = Object;

export interface Member {
  readonly name: string;
  readonly does: 'call' | 'get' | 'set';
  /** None for a bound function. */
  readonly fn: number | undefined;
  readonly arity: number;
}

const probeOf = (hook: string): RegExp => new RegExp(`__nullius[\\d_]+\\.${hook}\\((\\d+)`);
/** The executor's come first, since beside them `enter` has another runtime's numbers. */
const PROBES = { ofFunction: ['began', 'enter'].map(probeOf), ofClass: ['builds'].map(probeOf) };
/** A table with more keys is data. */
const MOST_KEYS = 2000;

const numbers = new WeakMap<object, number | undefined>();
const inherited = new WeakMap<object, readonly Member[]>();

export const isClass = (fn: unknown): boolean => /^class\b/.test(textOf(fn));

/** The number of a function of the project. In the executor, a class has that of its constructor, or of the one that it inherits. */
export function numberOf(fn: unknown): number | undefined {
  if (typeof fn !== 'function') return undefined;
  if (numbers.has(fn)) return numbers.get(fn);
  const text = textOf(fn);
  const probes = isClass(fn) ? PROBES.ofClass : PROBES.ofFunction;
  const found = probes.reduce<string | undefined>((digits, probe) => digits ?? probe.exec(text)?.[1], undefined);
  const number = found !== undefined ? Number(found) : isClass(fn) ? numberOf(getPrototypeOf(fn)) : undefined;
  numbers.set(fn, number);
  return number;
}

export const isPublicName = (name: string): boolean => !/^[_$#]/.test(name) || /^[_$]$/.test(name);

/** Its public methods and accessors. It runs none of them. */
export function membersOf(object: object): readonly Member[] {
  if (isProxy(object)) return [];
  const above = inheritedBy(object);
  const own = ownMembersOf(object).filter(({ fn, name }) => fn !== undefined || !above.some((m) => m.name === name));
  return own.length === 0 ? above : overlaid(own, above);
}

export function inheritedBy(object: object): readonly Member[] {
  const prototype: unknown = getPrototypeOf(object);
  if (!isObject(prototype)) return [];
  let members = inherited.get(prototype);
  if (!members) inherited.set(prototype, (members = membersOf(prototype)));
  return members;
}

function overlaid(own: readonly Member[], above: readonly Member[]): Member[] {
  const names = new Set(own.map(({ name }) => name));
  return [...own, ...above.filter(({ name }) => !names.has(name))];
}

export function ownMembersOf(object: object): Member[] {
  if (isProxy(object) || ArrayBuffer.isView(object) || (Array.isArray(object) && object.length > 0)) return [];
  const names = getOwnPropertyNames(object).slice(0, MOST_KEYS);
  return names.flatMap((name) => (isPublicName(name) && name !== 'constructor' ? membersNamed(object, name) : []));
}

function membersNamed(object: object, name: string): Member[] {
  const found: { value?: unknown; get?: unknown; set?: unknown } = getOwnPropertyDescriptor(object, name) ?? {};
  const roles = { call: found.value, get: found.get, set: found.set };
  return (['call', 'get', 'set'] as const).flatMap((does) => {
    const code = roles[does];
    if (typeof code !== 'function' || isProxy(code) || isClass(code)) return [];
    const fn = numberOf(code);
    const isBound = fn === undefined && String(getOwnPropertyDescriptor(code, 'name')?.value).startsWith('bound ');
    return fn !== undefined || isBound ? [{ name, does, fn, arity: code.length }] : [];
  });
}
