import { test } from 'vitest';
import { expectNoProof, type Trap } from './trap.ts';

const TRAPS: Record<string, Trap> = {
  'a field without an initialiser, spread over a default': `
    class Options { log; }
    const all = { log: { level: 1 }, ...new Options() };
    all.log.level; // crashes .level`,
  'a field without an initialiser, assigned over a default': `
    class Options { log; }
    const all = Object.assign({ log: { level: 1 } }, new Options());
    all.log.level; // crashes .level`,
  'a field without an initialiser, enumerated': `
    class Pair { left = { size: 1 }; right; }
    const pair = new Pair();
    for (const key in pair) pair[key].size; // crashes .size`,
  'a key that a rest pattern leaves out by a computed name': `
    function omit(object, key) {
      const { [key]: gone, ...rest } = object;
      return rest;
    }
    omit({ log: { level: 1 }, port: 2 }, 'log').log.level; // crashes .level`,
  'a key that is hidden from a spread': `
    const options = { log: { level: 1 } };
    Object.defineProperty(options, 'log', { enumerable: false });
    const copy = { ...options };
    copy.log.level; // crashes .level`,
  'a setter that is spread': `
    const copy = { ...{ set log(value) {} } };
    copy.log.level; // crashes .level`,
  'a getter that gives another value the second time': `
    let reads = 0;
    const state = { get log() { return reads++ ? null : { level: 1 }; } };
    if (state.log) state.log.level; // crashes .level`,
  'a getter that runs between a test and a use': `
    const state = { log: { level: 1 }, get isDone() { this.log = null; return true; } };
    if (state.log && state.isDone) state.log.level; // crashes .level`,
  'methods that are mixed in by their descriptors': `
    class Logging {
      log = { level: 1 };
      level() {
        return this.log.level; // crashes .level
      }
    }
    class Plain {}
    for (const name of Object.getOwnPropertyNames(Logging.prototype))
      Object.defineProperty(Plain.prototype, name, Object.getOwnPropertyDescriptor(Logging.prototype, name));
    new Plain().level();`,
  'a descriptor without a value': `
    const options = Object.create({ log: { level: 1 } }, { log: { writable: true } });
    options.log.level; // crashes .level`,
  'a spread assigned onto an error': `
    const details = { message: null };
    const error = Object.assign(new Error('failed'), { ...details });
    error.message.length; // crashes .length`,
  'a store that a sealed object drops': {
    'index.cjs': `
      function Sealed() {
        Object.seal(this);
        this.log = { level: 1 };
      }
      new Sealed().log.level; // crashes .level`,
  },
  'a subclass field set while a method of the base waits': `
    class Base {
      constructor() {
        this.socket = { size: 1 };
        this.start();
      }
      async start() {
        if (!this.socket) return;
        await 0;
        this.socket.size; // crashes .size
      }
    }
    class Idle extends Base { socket = null; }
    new Idle();`,
  'a constructor that returns an old object': `
    let only;
    class Single { constructor() { if (only) return only; only = this; } }
    class Holder extends Single { constructor(log) { super(); this.log = log; } }
    const holder = new Holder({ level: 1 });
    if (holder.log) {
      new Holder(null);
      holder.log.level; // crashes .level
    }`,
  'a closure that is out before its object is made': `
    let hook;
    function run() { hook(); }
    function make() {
      hook = () => made.log.level; // crashes .level
      const made = {};
      run();
      made.log = { level: 1 };
      return made;
    }
    export function start() { make(); }
    start();`,
  'a field initialiser that runs before the parameter properties': {
    'index.ts': `
      class Logger {
        level = this.initial();
        constructor(private options: { depth: number }) {}
        initial() {
          return this.options.depth; // crashes .depth
        }
      }
      new Logger({ depth: 1 });`,
  },
  'a decorator that calls a method on the prototype': {
    'index.ts': `
      function eager(target: any, key: string) { target[key](); }
      class Logger {
        options = { depth: 1 };
        @eager start() {
          this.options.depth; // crashes .depth
        }
      }
      new Logger().start();`,
  },
  'an enum member read by an earlier initialiser': {
    'index.ts': `
      function first(): number {
        return Size.Large.valueOf(); // crashes .valueOf
      }
      enum Size { Small = first(), Large = 2 }`,
  },
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
