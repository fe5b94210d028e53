/** Finds out what can be done with an object. Objects that offer the same are of one *type*. */
import { createHash } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { Readable, Stream } from 'node:stream';
import { types } from 'node:util';
import { isObject, peek } from '../../../runtime/peek.ts';
import { classNameOf, isPlain } from '../../../runtime/values/encode.ts';
import {
  inheritedBy,
  isClass,
  isPublicName,
  type Member,
  membersOf,
  numberOf,
} from '../../../runtime/values/members.ts';
import { DATA, type Offer, type Type } from '../protocol.ts';

const MOST_PARTS = 12;
const MOST_FIELDS = 40;

/** The methods of Node's classes by which users drive a subclass of the project's. */
const PLATFORM: readonly (readonly [(object: object) => boolean, Readonly<Record<string, number>>])[] = [
  [(object) => object instanceof EventEmitter, { on: 2 }],
  [(object) => object instanceof Stream && typeof peek(object, 'write') === 'function', { write: 1, end: 0 }],
  [(object) => object instanceof Readable, { read: 0, resume: 0, destroy: 0 }],
  [types.isGeneratorObject, { next: 0 }],
];

export class Types {
  /** Those that have not been told of. */
  fresh: Type[] = [];
  private readonly keys = new Map<string, string>();
  private readonly inherited = new WeakMap<readonly Member[], string>();

  /** The result of a step, and its nearest parts. */
  offersOf(result: unknown, step: number): Offer[] {
    if (!isObject(result)) return typeof result === 'string' && result !== '' ? [{ step, path: [], type: DATA }] : [];
    const whole = { step, path: [], type: this.keyOf(result) ?? DATA };
    const parts = partsOf(result).flatMap(([key, part]) => {
      const [first] = Array.isArray(part) ? partsOf(part) : [];
      const type = this.keyOf(first?.[1] ?? part);
      return type === undefined
        ? []
        : [{ step, path: first ? [key, first[0]] : [key], type, isInside: whole.type !== DATA }];
    });
    return [whole, ...parts];
  }

  /** None for an object on which nothing can be called. */
  keyOf(object: object): string | undefined {
    if (types.isProxy(object) || (typeof object === 'function' && isClass(object))) return undefined;
    const [members, above] = [membersOf(object), inheritedBy(object)];
    const fn = numberOf(object);
    if (members.length === 0 && fn === undefined && platformMembersOf(object).length === 0) return undefined;
    if (!this.inherited.has(above)) this.inherited.set(above, digestOf(above));
    const own = members === above ? '' : digestOf(members);
    const signature = `${classNameOf(object)} ${fn} ${this.inherited.get(above)} ${own}`;
    if (!this.keys.has(signature)) this.keys.set(signature, this.describe(object, signature, members));
    return this.keys.get(signature);
  }

  private describe(object: object, key: string, members: readonly Member[]): string {
    const platform = platformMembersOf(object).filter(({ name }) => !members.some((member) => member.name === name));
    const isField = (name: string): boolean => isPublicName(name) && typeof peek(object, name) !== 'function';
    this.fresh.push({
      key,
      names: namesOf(object),
      members: [...members, ...platform],
      fields: Object.keys(object).filter(isField).slice(0, MOST_FIELDS),
      ...(typeof object === 'function' && { callable: { fn: numberOf(object), arity: object.length } }),
      isIterable: types.isGeneratorObject(object)
        ? Symbol.iterator in object
        : numberOf(peek(object, Symbol.iterator)) !== undefined,
    });
    return key;
  }
}

function digestOf(members: readonly Member[]): string {
  const text = members.map(({ name, fn }) => `${name} ${fn}`).join();
  return createHash('md5').update(text).digest('base64').slice(0, 8);
}

function platformMembersOf(object: object): Member[] {
  const tables = PLATFORM.flatMap(([applies, table]) => (applies(object) ? Object.entries(table) : []));
  return tables.map(([name, arity]) => ({ name, arity, does: 'call', fn: undefined }));
}

function partsOf(object: object): [string, object][] {
  if (types.isProxy(object) || ArrayBuffer.isView(object)) return [];
  const keys = Array.isArray(object) ? ['0'] : Object.keys(object).filter(isPublicName).slice(0, MOST_PARTS);
  return keys.flatMap((key): [string, object][] => {
    const part = peek(object, key);
    return typeof part === 'object' && part !== null ? [[key, part]] : [];
  });
}

function namesOf(object: object): string[] {
  if (typeof object === 'function' || isPlain(object)) return [];
  const prototype: unknown = Object.getPrototypeOf(object);
  return [...new Set([classNameOf(object), ...(isObject(prototype) ? namesOf(prototype) : [])])].filter(Boolean);
}
