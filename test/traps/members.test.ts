/** A member that the tables do not list. A test or a call of it must not make the code behind it look dead. */
import { test } from 'vitest';
import { expectNoProof, type Trap } from './trap.ts';

/** The crash is behind a condition that holds. */
const behind = (setUp: string, condition: string): string => `
  ${setUp}
  const nothing = { log: null };
  if (${condition}) nothing.log.level; // crashes .level`;

const TRAPS: Record<string, Trap> = {
  "an array's iterator": behind('const rows = [];', `typeof rows[Symbol.iterator] === 'function'`),
  "a map's tag": behind('const rows = new Map();', `rows[Symbol.toStringTag] === 'Map'`),
  "a string's iterator": behind(`const text = 'a';`, 'text[Symbol.iterator]'),
  "a string's prototype": behind(`const text = 'a';`, 'text.__proto__'),
  "a pattern's matcher": behind('const pattern = /a/;', 'pattern[Symbol.match]'),
  'a captured stack': behind('const error = {}; Error.captureStackTrace(error);', 'error.stack'),
  "the state that an emitter's constructor leaves": behind(
    `import { EventEmitter } from 'node:events'; function Bus() { EventEmitter.call(this); } const bus = new Bus();`,
    'bus._events',
  ),
  'a length that a borrowed push gives': behind('const list = {}; Array.prototype.push.call(list, 1);', 'list.length'),
  'an element of a typed array that is extended': behind(
    'class Bytes extends Uint8Array {} const bytes = new Bytes([1]);',
    'bytes[0]',
  ),
  'a character of a spread string': behind(`const letters = { ...'ab' };`, 'letters[0]'),
  'a built-in method that a computed key hides': behind(
    `const rows = []; rows['KEYS'.toLowerCase()] = 'all';`,
    `rows.keys === 'all'`,
  ),
  'what the project adds to all arrays': behind('Array.prototype.isList = true; const rows = [];', 'rows.isList'),
  'an element of an iterator that is asked for by its symbol': `
    const rows = [null];
    rows[Symbol.iterator]().next().value.size; // crashes .size`,
  "an object that borrows an array's iterator": `
    const list = { 0: null, length: 1, [Symbol.iterator]: [][Symbol.iterator] };
    for (const row of list) row.size; // crashes .size`,
  'a computed key that is one of two': `
    const make = (key) => ({ [key]: { size: 1 } });
    make('log');
    make('other').log.size; // crashes .size`,
  'a method that a loop adds to all strings': `
    function extend(target, source) { for (const key in source) target[key] = source[key]; }
    extend(String.prototype, { isBlank() { return false; } });
    const text = 'a';
    if (!text.isBlank()) text.match(/b/).index; // crashes .index`,
  'a method that the project adds to all objects': `
    Object.prototype.tap = function () {};
    const rows = [null];
    rows.tap();
    rows[0].size; // crashes .size`,
  'a function that calls itself through `arguments`': {
    'index.cjs': `
      [{ log: { level: 1 } }].filter((row) => row.log).map(function (row) {
        row.log.level; // crashes .level
        arguments.callee({ log: null });
      });`,
  },
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
