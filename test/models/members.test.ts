import nodeConsole from 'node:console';
import { afterAll, describe, expect, test, vi } from 'vitest';
import type { Member } from '../../src/models/model.ts';
import { words } from '../../src/models/rows.ts';
import { CANVAS } from '../../src/models/web/canvas.ts';
import { DOM } from '../../src/models/web/dom.ts';
import { UI_EVENTS } from '../../src/models/web/events.ts';
import { LISTS } from '../../src/models/web/lists.ts';
import { NODES } from '../../src/models/web/nodes.ts';
import { WINDOW, WINDOW_MEMBERS } from '../../src/models/web/window.ts';
import { allows, NO_CALL } from './allows.ts';
import { startSamples } from './live.ts';
import { addSamples, isFunctionModel, OWNERS, realHolder, realOwner, rowOf } from './runtime.ts';

// The test runner puts a console of its own in place of Node's.
vi.stubGlobal('console', nodeConsole);

const live = await startSamples();
addSamples(live.samples);
afterAll(live.stop);

const BROWSER_ONLY = [
  ...words(`window self ${UI_EVENTS}`),
  ...[CANVAS, DOM, LISTS, NODES, WINDOW, WINDOW_MEMBERS].flatMap((table) => Object.keys(table)),
];

const NEWER_THAN_NODE_20 = words(
  `Iterator Object.groupBy Map.groupBy Array.fromAsync Promise.withResolvers Promise.try RegExp.escape Error.isError
   Math.f16round Map.prototype.getOrInsert Map.prototype.getOrInsertComputed WeakMap.prototype.getOrInsert
   WeakMap.prototype.getOrInsertComputed Set.prototype.union Set.prototype.intersection Set.prototype.difference
   Set.prototype.symmetricDifference Set.prototype.isSubsetOf Set.prototype.isSupersetOf Set.prototype.isDisjointFrom
   node:worker_threads.markAsUncloneable`,
);

const REMOVED_SINCE = /^node:util\.is(?!Array|Deep)/;

/** They describe objects that have no name and no prototype of their own. */
const NAMELESS = ['RegExp.groups', 'node:querystring.parsed'];

function mayBeAbsent(path: string): boolean {
  const name = path.replace(/^globalThis\./, '');
  const prefixes = [...BROWSER_ONLY, ...NEWER_THAN_NODE_20, ...NAMELESS];
  return REMOVED_SINCE.test(name) || prefixes.some((prefix) => name === prefix || name.startsWith(`${prefix}.`));
}

function isRight(owner: string, name: string, member: Member): boolean {
  const real = Object(realOwner(owner));
  if (!(name in real) && mayBeAbsent(`${owner}.${name}`)) return true;
  if (isFunctionModel(member)) return typeof read(owner, name) === 'function';
  if ((name === 'constructor' && owner.endsWith('.prototype')) || mayBeAbsent(`${owner}.${name}`)) return name in real;
  return allows(member.value, read(owner, name), NO_CALL);
}

function read(owner: string, name: string): unknown {
  const real = Object(realOwner(owner));
  const inherited: unknown = hasPlainMethod(real, name) ? real[name] : undefined;
  return inherited ?? Reflect.get(Object(realHolder(owner)), name);
}

function hasPlainMethod(object: object | null, name: string): boolean {
  if (object === null) return false;
  const descriptor = Object.getOwnPropertyDescriptor(object, name);
  return descriptor ? typeof descriptor.value === 'function' : hasPlainMethod(Object.getPrototypeOf(object), name);
}

const PRESENT = OWNERS.filter(([name]) => realOwner(name) !== undefined);

describe('against the running Node', () => {
  test('every owner exists', () => {
    expect(OWNERS.map(([name]) => name).filter((name) => !realOwner(name) && !mayBeAbsent(name))).toEqual([]);
  });

  test.each(PRESENT)('%s has its members, each of the listed sort', (owner, { members }) => {
    const wrong = Object.entries(members).filter(([name, member]) => !isRight(owner, name, member));
    expect(wrong.map(([name]) => name)).toEqual([]);
  });

  test.each(PRESENT.filter(([, owner]) => owner.others === 'none'))('%s lacks no member', (owner) => {
    const names = Object.getOwnPropertyNames(realOwner(owner));
    expect(names.filter((name) => name !== '__proto__' && !rowOf(owner, name))).toEqual([]);
  });

  test('every prototype inherits from the one that it names', () => {
    const wrong = PRESENT.filter(
      ([name, { inherits }]) =>
        inherits?.endsWith('.prototype') &&
        !(Object(realOwner(name)) instanceof Object(realOwner(inherits)).constructor),
    );
    expect(wrong.map(([name]) => name)).toEqual([]);
  });

  // Members of a function without an owner are looked up on `Function.prototype`, whose list is complete.
  test('no function hides members of its own', () => {
    const usual = ['length', 'name', 'prototype', 'arguments', 'caller'];
    const internal = ['withoutStackTrace', 'finished'];
    const hidden = PRESENT.flatMap(([owner, { members }]) =>
      Object.entries(members)
        .filter(([name, member]) => isFunctionModel(member) && hasPlainMethod(Object(realOwner(owner)), name))
        .flatMap(([name]) => Object.getOwnPropertyNames(read(owner, name)).map((key) => [owner, name, key]))
        .filter(([, , key = '']) => !usual.includes(key) && !internal.includes(key)),
    );
    expect(hidden.map((path) => path.join('.'))).toEqual([]);
  });
});
