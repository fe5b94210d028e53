/** Near misses of what the points-to analysis takes to be known where a value is read or stored. */
import { test } from 'vitest';
import { expectNoProof, type Trap } from './trap.ts';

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
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
