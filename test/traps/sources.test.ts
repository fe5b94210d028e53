/** Near misses of what the points-to analysis takes to be known where a value is read or stored. */
import { test } from 'vitest';
import { CALLER, expectNoProof, type Trap } from './trap.ts';

const TRAPS: Record<string, Trap> = {
  'a length that is tested after the list has grown': `
    const rows = [];
    const size = rows.length;
    rows.push({ size: 1 });
    if (rows.length > 0) for (const row of [rows[size - 1]]) row.size; // crashes .size`,
  'a count down that starts at the length': `
    const rows = [{ size: 1 }];
    for (let i = rows.length; i >= 0; i--) for (const row of [rows[i]]) row.size; // crashes .size`,
  'two elements taken under one test': `
    const rows = [{ size: 1 }];
    if (rows.length) for (const row of [rows.pop(), rows.pop()]) row.size; // crashes .size`,
  'a constructor that hands out its object before it uses the argument': `
    const all = [];
    class Reader {
      constructor(text) { this.text = text; all.push(this); this.size = text.length; }
    }
    try { new Reader(null); } catch {}
    for (const reader of all) reader.text.size; // crashes .size`,
  'a constructor whose setter hands out its object': `
    const all = [];
    class Reader {
      constructor(text) { this.text = text; this.seen = true; this.size = text.length; }
      set seen(value) { all.push(this); }
    }
    try { new Reader(null); } catch {}
    for (const reader of all) reader.text.size; // crashes .size`,
  'a constructor that is run on an old object': `
    function Reader(text) { this.text = text; this.size = text.length; }
    const reader = new Reader('a');
    try { Reader.call(reader, null); } catch {}
    reader.text.size; // crashes .size`,
  'a constructor that catches the failure': `
    class Reader {
      constructor(text) { this.text = text; try { this.size = text.length; } catch {} }
    }
    new Reader(null).text.size; // crashes .size`,
  'a tag that is assigned later': `
    const shape = { kind: 'point' };
    shape.kind = 'CIRCLE'.toLowerCase();
    if (shape.kind === 'circle') shape.radius.size; // crashes .size`,
  'a closure that a constructor hands out, and that hands out the object': `
    class Ticker {
      constructor(run) { run(() => this); this.log = { level: 1 }; }
    }
    new Ticker((get) => get().log.level); // crashes .level`,
  'a closure that finds the object in a field which is set after it is made': `
    class Ticker {
      constructor(use) {
        const show = () => use(this.self);
        this.self = this;
        show();
        this.log = { level: 1 };
      }
    }
    new Ticker((ticker) => ticker.log.level); // crashes .level`,
  'a bound method that runs before the constructor ends': `
    class Ticker {
      constructor() { [0].forEach(this.tick.bind(this)); this.log = { level: 1 }; }
      tick() {
        this.log.level; // crashes .level
      }
    }
    new Ticker();`,
  'a default that is set after a hoisted closure has run': `
    function start(options) {
      run();
      options ??= {};
      function run() { show(); }
      function show() {
        options.depth; // crashes .depth
      }
    }
    start(null);`,
  'a variable that is cleared for a moment after a closure is out': `
    function start(options) {
      const shows = [() => options.depth]; // crashes .depth
      options = null;
      shows[0]();
      options = {};
    }
    start({});`,
  'an assignment that a throw skips': `
    function start() {
      let log;
      try { log = { level: JSON.parse('{') }; } catch {}
      return () => log.level; // crashes .level
    }
    start()();`,
  'an omitted argument that is handed back': `
    const same = (value) => value;
    same({ size: 1 });
    same().size; // crashes .size`,
  'a helper that accepts null as an object': `
    const isObject = (value) => typeof value === 'object';
    for (const row of [null]) if (isObject(row)) row.size; // crashes .size`,
  'a field that a callback clears after it was filled': `
    class Lazy {
      fill() { this.cache = { size: 1 }; }
      clear() { this.cache = undefined; }
      size() {
        this.fill();
        [0].forEach(() => this.clear());
        this.cache.size; // crashes .size
      }
    }
    new Lazy().size();`,
  'a field that a callback deletes after it was filled': `
    const state = {};
    state.cache = { size: 1 };
    [0].forEach(() => delete state.cache);
    state.cache.size; // crashes .size`,
  'a null that is copied under a tested key': `
    const [from, to] = [{ log: null }, { log: { level: 1 } }];
    for (const key in from) {
      const value = from[key];
      if (key === 'log') to[key] = value;
    }
    to.log.level; // crashes .level`,
  'a pair without a value': `
    const table = Object.fromEntries([['a']]);
    for (const key in table) table[key].size; // crashes .size`,
  'an iterator that has ended': `new Set().values().next().value.size; // crashes .size`,
  'a map that comes back and is added to': {
    'index.mjs': `
      export const rows = new Map([['a', { size: 1 }]]);
      export function pad(map) { map.set('b', null); }
      export function use() {
        for (const row of rows.values()) row.size; // crashes .size
      }`,
    [CALLER]: `import * as all from './index.mjs';\nall.pad(all.rows); all.use();`,
  },
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
