/** A change between a test and a use that no plain store shows. */
import { test } from 'vitest';
import { called, expectNoProof, type Trap } from './trap.ts';

const TRAPS: Record<string, Trap> = {
  'a listener that unsubscribes while `find` runs': called(
    `const listeners = [];
    export function on(run) { listeners.push({ run }); return () => { listeners.pop(); }; }
    export const emit = () => listeners.find((listener) =>
      listener.run()); // crashes .run`,
    'const off = all.on(() => { off(); }); all.on(() => {}); all.emit();',
  ),
  'a list that comes back and shrinks while `map` runs': called(
    `export const sizes = [1, 2];
    export function wrap(list) {
      const rows = sizes.map((size) => { list.pop(); return { size }; });
      for (const row of rows) row.size; // crashes .size
    }`,
    'all.wrap(all.sizes);',
  ),
  'a bound `delete` that outside code calls': called(
    `const rows = new Map();
    export const drop = rows.delete.bind(rows);
    export function load(notify) {
      rows.set('a', { size: 1 });
      notify();
      rows.get('a').size; // crashes .size
    }`,
    `all.load(() => all.drop('a'));`,
  ),
  'a bound `shift` as a listener': `
    import { EventEmitter } from 'node:events';
    const [rows, bus] = [[{ size: 1 }], new EventEmitter()];
    bus.on('done', rows.shift.bind(rows));
    if (rows.length) {
      bus.emit('done');
      rows[0].size; // crashes .size
    }`,
  'a bound `pop` as a getter': `
    const rows = [{ size: 1 }];
    const queue = Object.defineProperty({}, 'next', { get: rows.pop.bind(rows) });
    if (rows.length) {
      queue.next;
      rows[0].size; // crashes .size
    }`,
  'a bound `Object.assign`': called(
    `const state = { log: { level: 1 } };
    export const update = Object.assign.bind(null, state);
    export function show(notify) {
      if (!state.log) return;
      notify();
      state.log.level; // crashes .level
    }`,
    'all.show(() => all.update({ log: null }));',
  ),
  "a map's method under a computed name": `
    const rows = new Map();
    rows.set('a', { size: 1 });
    rows['DELETE'.toLowerCase()]('a');
    rows.get('a').size; // crashes .size`,
  "an array's method that the caller names": called(
    `const rows = [{ size: 1 }];
    export function change(method, argument) {
      rows[method](argument);
      for (const row of rows) row.size; // crashes .size
    }`,
    `all.change('push', null);`,
  ),
  'a field that is enumerated before it is set': `
    class Pair {
      left = { size: 1 };
      right;
      constructor() {
        for (const key in this) this[key].size; // crashes .size
        this.right = { size: 2 };
      }
    }
    new Pair();`,
  'a key that is defined without a value': `
    const rows = { a: { size: 1 } };
    Object.defineProperty(rows, 'b'.trim(), { enumerable: true });
    for (const key in rows) rows[key].size; // crashes .size`,
  'a key that has only a setter': `
    const rows = { a: { size: 1 }, set ['B'.toLowerCase()](value) {} };
    for (const key in rows) rows[key].size; // crashes .size`,
  'a prototype that is replaced during a for-in': `
    const rows = Object.create({ a: { size: 1 } });
    for (const key in rows) {
      Object.setPrototypeOf(rows, {});
      rows[key].size; // crashes .size
    }`,
  'a key that a borrowed `pop` removes': `
    const rows = { 0: { size: 1 }, 1: { size: 2 }, length: 2 };
    for (const key of Object.keys(rows)) {
      [].pop.call(rows);
      rows[key].size; // crashes .size
    }`,
  'a text that changes between `test` and `exec`': called(
    `export function find(url) {
      if (!/a$/.test(url)) return;
      url.pathname = '/b';
      /a$/.exec(url).index; // crashes .index
    }`,
    `all.find(new URL('file:///a'));`,
  ),
  'a setter of the platform that changes another property': `
    const url = new URL('file:///a?b=1');
    if (url.search.length > 1) {
      url.href = 'file:///a';
      url.search[1].length; // crashes .length
    }`,
  'a parameter that is cleared through `arguments`': {
    'index.cjs': `
      function clear(list) { list[0] = null; }
      function show(log) {
        if (!log) return;
        clear(arguments);
        log.level; // crashes .level
      }
      show({ level: 1 });`,
  },
  'a list with a `filter` of its own': `
    const rows = [{ log: { level: 1 } }, { log: null }];
    rows.filter = function () { return this; };
    rows.filter((row) => row.log).map((row) => row.log.level); // crashes .level`,
  'an index that is one infinity less another': `
    const rows = [{ size: 1 }];
    let huge = 1;
    for (let turn = 0; turn < 1100; turn++) huge += huge;
    const index = huge - huge;
    if (!(index < 0 || index >= rows.length)) rows[index].size; // crashes .size`,
  'a length that converts to another number the second time': `
    const rows = [{ size: 1 }];
    let reads = 0;
    const length = { valueOf: () => (reads++ ? 5 : 0) };
    if (length < rows.length) rows.length = length;
    for (const row of rows) row.size; // crashes .size`,
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
