import { test } from 'vitest';
import { expectNoProof, type Trap } from './trap.ts';

const TRAPS: Record<string, Trap> = {
  'an object that comes back from an iterator and is cleared': `
    const state = { log: { level: 1 } };
    const same = new Map([['key', state]]).values().next().value;
    for (const key in same) same[key] = null;
    state.log.level; // crashes .level`,
  'an object that comes back to a listener and is cleared': `
    import { EventEmitter } from 'node:events';
    const state = { log: { level: 1 } };
    const bus = new EventEmitter();
    bus.on('close', (same) => { for (const key of Object.keys(same)) same[key] = null; });
    bus.emit('close', state);
    state.log.level; // crashes .level`,
  'an object that is thrown and cleared': `
    const state = { log: { level: 1 } };
    try { throw state; } catch (same) { for (const key in same) delete same[key]; }
    state.log.level; // crashes .level`,
  'a search whose callback shortens the array': `
    const items = [{ size: 1 }, { size: 2 }];
    items.findIndex((item, index) => {
      item.size; // crashes .size
      items.splice(index, 1);
    });`,
  'a map whose callback shortens the array': `
    const sizes = [1, 2, 3];
    const items = sizes.map((size) => (sizes.pop(), { size }));
    for (const item of items) item.size; // crashes .size`,
  '`arguments`, which is no array': `
    const listOf = (value) => (Array.isArray(value) ? value : [value]);
    function each() {
      for (const item of listOf(arguments)) item.log.level; // crashes .level
    }
    each({ log: { level: 1 } });`,
  'a shift of sloppy `arguments`': {
    'index.cjs': `
      function second(item) {
        [].shift.call(arguments);
        return item.size; // crashes .size
      }
      second({ size: 1 }, null);`,
  },
  'a primitive receiver that sloppy code boxes': {
    'index.cjs': `
      function boxed() {
        const item = typeof this === 'object' ? null : { size: 1 };
        item.size; // crashes .size
      }
      boxed.call('text');`,
  },
  'a thenable that nobody awaits': `
    class Query {
      then(resolve, options) {
        options.log.level; // crashes .level
      }
    }
    new Query().then(1, { log: { level: 1 } });
    (async () => new Query())();`,
  'a promise that resolves to itself': `
    const promise = Promise.resolve(1);
    const item = Promise.resolve(promise) === promise ? null : { size: 1 };
    item.size; // crashes .size`,
  'a listener that runs when another is added': `
    import { EventEmitter } from 'node:events';
    let item = { size: 1 };
    const bus = new EventEmitter();
    bus.on('newListener', () => { item = null; });
    if (item) {
      bus.on('data', () => {});
      item.size; // crashes .size
    }`,
  'a hook that printing runs': `
    import util from 'node:util';
    let item = { size: 1 };
    class Noisy { [util.inspect.custom]() { item = null; return ''; } }
    if (item) {
      console.log(new Noisy());
      item.size; // crashes .size
    }`,
  'a built-in that is patched in a loop': `
    let item;
    for (const key of Object.keys(console)) console[key] = () => { item = null; };
    item = { size: 1 };
    console.log(1);
    item.size; // crashes .size`,
  'a group among the rest parameters of a replacer': `
    'b'.replace(/(a)?b/, (...all) => all.slice(1, -2).map((group) => group.length)); // crashes .length`,
  'a pattern that `RegExp` gives back': `
    const pattern = /a/;
    const item = RegExp(pattern) === pattern ? null : { size: 1 };
    item.size; // crashes .size`,
  'a reversal of an array that is also truncated': `
    const items = [{ size: 1 }, null];
    export function clear() { items.length = 0; }
    function turn(list) { list.reverse(); }
    turn(items);
    if (items.length > 0) items[0].size; // crashes .size`,
  '`process` under both of its names': `
    import same from 'node:process';
    same.argv = null;
    process.argv.length; // crashes .length`,
  'an output stream that is patched': `
    const state = { log: { level: 1 } };
    process.stdout.write = () => ((state.log = null), true);
    if (state.log) {
      console.log('text');
      state.log.level; // crashes .level
    }`,
  'a stream that was started by a constructor that threw': `
    import { Readable } from 'node:stream';
    function demand(options) { if (!options) throw new Error('no options'); }
    class Source extends Readable {
      constructor(options) {
        super();
        this.on('data', () => {});
        demand(options);
        this.log = { level: 1 };
      }
      _read() {
        this.log.level; // crashes .level
      }
    }
    try { new Source(); } catch {}`,
  'the receiver of `Reflect.set`': `
    const state = { log: { level: 1 } };
    Reflect.set({}, 'log', null, state);
    state.log.level; // crashes .level`,
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
