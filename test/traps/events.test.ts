/** Near misses of what jumping takes from the order of events. */
import { test } from 'vitest';
import { called, expectNoProof, type Trap } from './trap.ts';

/** A field that is null only in the middle of `swap`. */
const swapping = (middle: string, caller: string, head = 'export class Slot {'): Trap =>
  called(
    `import { EventEmitter } from 'node:events';
    ${head}
      #item = { size: 1 };
      size() {
        return this.#item.size; // crashes .size
      }
      swap(given) { this.#item = null; ${middle}; this.#item = { size: 2 }; }
    }`,
    `const slot = new all.Slot(); ${caller}`,
  );

const failing = (argument: string): string => `try { slot.swap(${argument}); } catch {} slot.size();`;

/** A timer's callback uses what `stop` takes away. */
const timed = (start: string, stop: string, caller: string): Trap =>
  called(
    `export class Clock {
      face = { ticks: 0 };
      start() {
        ${start}(() => {
          this.face.ticks; // crashes .ticks
        });
      }
      stop(notify) { ${stop} }
    }`,
    `const clock = new all.Clock(); ${caller}`,
  );

const STOP = 'clearTimeout(this.timer); this.face = null;';

const TRAPS: Record<string, Trap> = {
  'a callback between two writes': swapping('given()', 'slot.swap(() => slot.size());'),
  'a throw between two writes': swapping('given.size', failing('null')),
  'a store into a frozen argument': swapping('if (given) given.isUsed = true', failing('Object.freeze({})')),
  'a bigint in a sum': swapping('1n + 1', failing('')),
  'a listener for new listeners': swapping(
    `this.on('change', () => {})`,
    `slot.on('newListener', () => slot.size()); slot.swap();`,
    'export class Slot extends EventEmitter {',
  ),
  'a handle that is overwritten': timed(
    'this.face = { ticks: 0 }; this.timer = setTimeout',
    STOP,
    'clock.start(); clock.start(); clock.stop();',
  ),
  'a handle of another family': timed(
    'clearImmediate(this.timer); this.face = { ticks: 0 }; this.timer = setImmediate',
    STOP,
    'clock.start(); clock.stop();',
  ),
  'a timer that is started again after it was cleared': timed(
    'clearTimeout(this.timer); this.face = { ticks: 0 }; this.timer = setTimeout',
    'clearTimeout(this.timer); notify(); this.face = null;',
    'clock.stop(() => clock.start());',
  ),
  'a flag that is set on another object': called(
    `export class Link {
      socket = { size: 1 };
      isClosed = false;
      twin = this;
      pair() { this.twin = new Link(); }
      close() { this.twin.isClosed = true; this.socket = null; }
      size() {
        if (!this.isClosed) this.socket.size; // crashes .size
      }
    }`,
    'const link = new all.Link(); link.pair(); link.close(); link.size();',
  ),
  'a write in the handler of the call that registers': `
    const tasks = [];
    function add(task) { tasks.push(task); throw new Error('full'); }
    function watch() {
      let state = { size: 1 };
      try {
        add(() => state.size); // crashes .size
      } catch { state = null; }
    }
    watch();
    tasks.forEach((task) => task());`,
  'an element that is taken by the call that throws': `
    const rows = [{ size: 1 }];
    function fail() { rows.pop(); throw new Error('failed'); }
    if (rows.length > 0) {
      try { fail(); } catch {
        for (const row of [rows[0]]) row.size; // crashes .size
      }
    }`,
  'a listener that is removed during the same `emit`': `
    import { EventEmitter } from 'node:events';
    function watch(bus) {
      let state = { size: 1 };
      const show = () => state.size; // crashes .size
      bus.on('tick', () => { bus.off('tick', show); state = null; });
      bus.on('tick', show);
    }
    const bus = new EventEmitter();
    watch(bus);
    bus.emit('tick');`,
  'a one-shot timer that is refreshed': `
    function start() {
      let job = { size: 1 };
      const timer = setTimeout(() => {
        job.size; // crashes .size
        job = null;
        timer.refresh();
      });
    }
    start();`,
  'a hook under a second name': called(
    `import { Writable } from 'node:stream';
    export class Log extends Writable {
      file = { size: 1 };
      _write(chunk, encoding, done) {
        done(this.file.size); // crashes .size
      }
      _destroy() { this.file = null; }
    }
    Log.prototype.close = Log.prototype._destroy;`,
    `const log = new all.Log(); log.close(); log.write('a');`,
  ),
  'a hook that an option replaces': called(
    `import { Writable } from 'node:stream';
    export class Log extends Writable {
      file = null;
      constructor() { super({ construct(done) { done(); } }); }
      _construct(done) { this.file = { size: 1 }; done(); }
      _write(chunk, encoding, done) {
        done(this.file.size); // crashes .size
      }
    }`,
    `new all.Log().write('a');`,
  ),
  'a connection that the project feeds to its own server': `
    import { createServer } from 'node:net';
    function serve() {
      let stats = null;
      const server = createServer();
      server.on('listening', () => { stats = { size: 1 }; });
      server.on('connection', () => stats.size); // crashes .size
      server.emit('connection');
    }
    serve();`,
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
