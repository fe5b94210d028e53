/** Near misses of state that is taken to be there: in a weak map, from another module, or from a promise's executor. */
import { test } from 'vitest';
import { expectNoProof, type Trap } from './trap.ts';

const withSlots = (constructor: string, rest: string): string => `
  const slots = new WeakMap();
  class Reader {
    constructor(isReady) { ${constructor} }
    size() {
      return slots.get(this).size; // crashes .size
    }
  }
  ${rest}`;

const FILL = 'slots.set(this, { size: 1 });';
const REGISTRY = 'exports.registry = {};';
const PLUGIN = `require('./registry.cjs').registry.text = { size: 1 };`;

const TRAPS: Record<string, Trap> = {
  'a slot that is filled on a condition': withSlots(`if (isReady) ${FILL}`, 'new Reader(false).size();'),
  'a slot that is read before it is filled': withSlots(`this.size(); ${FILL}`, 'new Reader();'),
  'a slot that is deleted': withSlots(FILL, 'const reader = new Reader(); slots.delete(reader); reader.size();'),
  'a slot of an heir': withSlots(FILL, 'Object.create(new Reader()).size();'),
  'a slot in another map': withSlots('new WeakMap().set(this, { size: 1 });', 'new Reader().size();'),
  'a slot that hands out its owner too early': `
    const [owners, slots] = [new WeakMap(), new WeakMap()];
    const key = {};
    class Reader {
      constructor() { owners.set(key, this); owners.get(key)?.size(); slots.set(this, { size: 1 }); }
      size() {
        return slots.get(this).size; // crashes .size
      }
    }
    new Reader();`,
  'a map that is made anew for each class': `
    function define() {
      const slots = new WeakMap();
      return class {
        constructor() { slots.set(this, { size: 1 }); }
        sizeOf(other) {
          return slots.get(other).size; // crashes .size
        }
      };
    }
    new (define())().sizeOf(new (define())());`,
  'a plugin that is loaded after the read': {
    'index.cjs': `
      const { registry } = require('./registry.cjs');
      const size = () => registry.text.size; // crashes .size
      size();
      require('./plugin.cjs');`,
    'registry.cjs': REGISTRY,
    'plugin.cjs': PLUGIN,
  },
  'a plugin that is loaded on a condition': {
    'index.cjs': `
      const { registry } = require('./registry.cjs');
      require('./plugins.cjs');
      registry.text.size; // crashes .size`,
    'plugins.cjs': `if (process.argv.length > 9) require('./plugin.cjs');`,
    'registry.cjs': REGISTRY,
    'plugin.cjs': PLUGIN,
  },
  'a plugin that loads its user first': {
    'index.cjs': `require('./plugin.cjs');`,
    'user.cjs': `
      require('./plugin.cjs');
      require('./registry.cjs').registry.text.size; // crashes .size`,
    'registry.cjs': REGISTRY,
    'plugin.cjs': `require('./user.cjs'); ${PLUGIN}`,
  },
  'a function that a cycle calls before its module has run': {
    'index.mjs': `import './early.mjs'; export { size } from './plugin.mjs';`,
    'early.mjs': `import './registry.mjs'; import { size } from './index.mjs'; size();`,
    'registry.mjs': 'export const registry = {};',
    'plugin.mjs': `
      import { registry } from './registry.mjs';
      registry.text = { size: 1 };
      export function size() {
        return registry.text.size; // crashes .size
      }`,
  },
  'a plugin that calls back before it has registered': {
    'index.cjs': `require('./hooks.cjs').run = () => require('./user.cjs').read(); require('./plugin.cjs');`,
    'hooks.cjs': 'exports.run = () => {};',
    'user.cjs': `
      const { registry } = require('./registry.cjs');
      require('./plugin.cjs');
      exports.read = () => registry.text.size; // crashes .size`,
    'registry.cjs': REGISTRY,
    'plugin.cjs': `require('./hooks.cjs').run(); ${PLUGIN}`,
  },
  'an executor that throws before it assigns': `
    let settle;
    new Promise((resolve) => { JSON.parse('{'); settle = resolve; }).catch(() => {});
    settle.name; // crashes .name`,
  'a promise class that does not run its executor': `
    class Lazy {}
    function defer(Promise) {
      let settle;
      new Promise((resolve) => { settle = resolve; });
      settle.name; // crashes .name
    }
    defer(Lazy);`,
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
