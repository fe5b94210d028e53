import { test } from 'vitest';
import { expectNoProof, type Trap, tsconfigWith } from './trap.ts';

const TRAPS: Record<string, Trap> = {
  'a barrel that has not reached the owner of the name': {
    'index.mjs': `export * from './user.mjs'; export * from './owner.mjs';`,
    'owner.mjs': `export var config = { port: 1 };`,
    'user.mjs': `
      import { config } from './index.mjs';
      export const port = config.port; // crashes .port`,
  },
  'an import that eval changes': {
    'index.mjs': `
      import './patch.mjs';
      import { config } from './owner.mjs';
      config.user.name; // crashes .name`,
    'patch.mjs': `import { config } from './owner.mjs'; eval('config.user = null');`,
    'owner.mjs': `export const config = { user: { name: 'a' } };`,
  },
  'a barrel read as a namespace, compiled to CommonJS': {
    'index.ts': `export * from './user'; export * from './owner';`,
    'owner.ts': `export enum Colour { Red }`,
    'user.ts': `
      import * as all from './index';
      export const red = all.Colour.Red; // crashes .Red`,
  },
  'a hoisted function called before a later import has run': {
    'index.mjs': `
      import './eager.mjs';
      import { Colour } from './owner.mjs';
      export function red() {
        return Colour.Red; // crashes .Red
      }`,
    'eager.mjs': `import { red } from './index.mjs'; red();`,
    'owner.mjs': `export var Colour = { Red: 0 };`,
  },
  'an exported constant read early, compiled to CommonJS': {
    'index.ts': `
      function early() {
        return config.port; // crashes .port
      }
      export const port = early();
      export const config = { port: 1 };`,
  },
  'a type that is imported for real, to close a cycle': {
    'index.ts': `
      import { Item } from './item.js';
      export enum Colour { Red }
      export function paint(item: Item) {}`,
    'item.ts': `
      import { Colour } from './index.js';
      export class Item {}
      export const red = Colour.Red; // crashes .Red`,
    'package.json': JSON.stringify({ type: 'module', main: 'index.ts' }),
    'tsconfig.json': tsconfigWith({ module: 'nodenext', verbatimModuleSyntax: true }),
  },
  'a type that is imported for the metadata of a decorator': {
    'index.ts': `
      import { Item } from './item';
      function service(target: any) {}
      export const config = { port: 1 };
      @service export class Shop { constructor(item: Item) {} }`,
    'item.ts': `
      import { config } from './index';
      export class Item {}
      export const port = config.port; // crashes .port`,
    'tsconfig.json': tsconfigWith({ emitDecoratorMetadata: true }),
  },
  'a compiled export that another module assigns': {
    'index.ts': `
      import owner = require('./owner');
      owner.port(() => { owner.config = null; });`,
    'owner.ts': `
      export let config: any = { port: 1 };
      export function port(hook: () => void) {
        if (!config) return 0;
        hook();
        return config.port; // crashes .port
      }`,
  },
  'a script that the compiler makes strict': {
    'index.ts': `
      function size(this: any) {
        return this.size; // crashes .size
      }
      size();
      export = size;`,
  },
  'the test for being the main module': {
    'index.cjs': `if (require.main === module) process.argv[2].length; // crashes .length`,
  },
  'exports that are reached through the cache': {
    'index.cjs': `
      const owner = require('./owner.cjs');
      require.cache[require.resolve('./owner.cjs')].exports.config = null;
      owner.config.port; // crashes .port`,
    'owner.cjs': `exports.config = { port: 1 };`,
  },
  'an async function that publishes an object and then waits': `
    let state;
    (async () => {
      const fresh = {};
      state = fresh;
      fresh.db = await Promise.resolve({ size: 1 });
    })();
    if (state) state.db.size; // crashes .size`,
  'a timer that fires during a top-level await': {
    'index.mjs': `
      import { hooks } from './hooks.mjs';
      let db;
      hooks.push(() => db.size); // crashes .size
      db = await new Promise((resolve) => setTimeout(() => resolve({ size: 1 }), 1));`,
    'hooks.mjs': `
      export const hooks = [];
      setTimeout(() => { for (const hook of hooks) hook(); }, 0);`,
  },
  'an event emitted while the module loads': {
    'index.mjs': `
      import { bus, hooks } from './hooks.mjs';
      let db;
      hooks.push(() => db.size); // crashes .size
      bus.emit('start');
      db = { size: 1 };`,
    'hooks.mjs': `
      import { EventEmitter } from 'node:events';
      export const hooks = [];
      export const bus = new EventEmitter();
      bus.on('start', () => { for (const hook of hooks) hook(); });`,
  },
  'unfinished exports that a cycle passes to a third module': {
    'index.cjs': `require('./partner.cjs'); require('./third.cjs'); exports.config = { port: 1 };`,
    'partner.cjs': `require('./shelf.cjs').main = require('./index.cjs');`,
    'shelf.cjs': `module.exports = {};`,
    'third.cjs': `
      const { main } = require('./shelf.cjs');
      if (main) main.config.port; // crashes .port`,
  },
  'a module that registers a closure and then fails to load': {
    'index.cjs': `
      const shelf = require('./shelf.cjs');
      try { require('./broken.cjs'); } catch {}
      shelf.query?.();`,
    'shelf.cjs': `module.exports = {};`,
    'broken.cjs': `
      let db;
      require('./shelf.cjs').query = () => db.size; // crashes .size
      JSON.parse('{');
      db = { size: 1 };`,
  },
  'a CommonJS export that Node does not see from an ES module': {
    'index.mjs': `
      import * as old from './old.cjs';
      old.config.port; // crashes .port`,
    'old.cjs': `module.exports = { config: { port: 1 } };`,
  },
  'a compiled module without a default export': {
    'index.ts': `
      import old from './old.js';
      old.port; // crashes .port`,
    'old.js': `Object.defineProperty(exports, '__esModule', { value: true }); exports.port = 1;`,
  },
  'a name that two star exports both give': {
    'index.mjs': `
      import * as all from './barrel.mjs';
      all.config.port; // crashes .port`,
    'barrel.mjs': `export * from './one.mjs'; export * from './two.mjs';`,
    'one.mjs': `export const config = { port: 1 };`,
    'two.mjs': `export const config = { port: 2 };`,
  },
  'a private import whose conditions name two sources': {
    'index.mjs': `
      import { config } from '#config';
      config.port; // crashes .port`,
    'native.mjs': `export const config = null;`,
    'plain.mjs': `export const config = { port: 1 };`,
    'package.json': JSON.stringify({
      main: 'index.mjs',
      imports: { '#config': { 'node-addons': './native.mjs', default: './plain.mjs' } },
    }),
  },
  'a second instance of a module': {
    'index.mjs': `
      import { state } from './state.mjs';
      import { state as other } from './state.mjs?again';
      other.db = { size: 1 };
      state.db.size; // crashes .size`,
    'state.mjs': `export const state = { db: null };`,
  },
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
