/** An object of the project that comes back to it as a foreign value. */
import { test } from 'vitest';
import { called, expectNoProof, type Trap } from './trap.ts';

const LOGGER = `
  export class Logger {
    log = { level: 1 };
    level() {
      return this.log.level; // crashes .level
    }
  }`;

const TRAPS: Record<string, Trap> = {
  'stored in an argument and read back': called(
    `export function start(request) {
      request.context = { user: null };
      return request.context.user.name; // crashes .name
    }`,
    'all.start({});',
  ),
  'a string, stored in an argument and read back': called(
    `export function start(request) {
      request.path = 'home';
      return request.path.parts.size; // crashes .size
    }`,
    'all.start({});',
  ),
  'a prototype that is compared': called(
    `export class Item {}
    export function sizeOf(given) {
      const item = Object.getPrototypeOf(given) === Item.prototype ? null : { size: 1 };
      return item.size; // crashes .size
    }`,
    'all.sizeOf(new all.Item());',
  ),
  'a method that is taken off it for a listener': called(
    `${LOGGER} export function attach(bus, logger) { bus.on('data', logger.level); }`,
    `all.attach(process, new all.Logger()); process.emit('data');`,
  ),
  'a method that is taken off it and called elsewhere': called(
    `${LOGGER} const run = (task) => ({ task }).task(); export function show(logger) { run(logger.level); }`,
    'all.show(new all.Logger());',
  ),
  'a method that is looked up by name and given another receiver': `
    export const handlers = {
      log: { level: 1 },
      level() {
        return this.log.level; // crashes .level
      },
    };
    handlers['LEVEL'.toLowerCase()].call({ log: null });`,
  'a prototype that is given to parsed data': called(
    `${LOGGER} export const revive = (text) => Object.setPrototypeOf(JSON.parse(text), Logger.prototype);`,
    `all.revive('{}').level();`,
  ),
  'a prototype that a blank copy inherits from': called(
    `${LOGGER} export const blank = (given) => Object.create(Object.getPrototypeOf(given));`,
    'all.blank(new all.Logger()).level();',
  ),
  'an heir that hides a field': called(
    `${LOGGER}
    export function silently(logger) {
      const heir = Object.create(logger);
      heir.log = null;
      return heir.level();
    }`,
    'all.silently(new all.Logger());',
  ),
  'a copy that replaces a field': called(
    `export const logger = {
      log: { level: 1 },
      level() {
        return this.log.level; // crashes .level
      },
    };
    export const silently = (given) => ({ ...given, log: null }).level();`,
    'all.silently(all.logger);',
  ),
  'a class that a mixin extends': called(
    `${LOGGER} export const silent = (Base) => class extends Base { log = null; };`,
    'new (all.silent(all.Logger))().level();',
  ),
  'cleared key by key': called(
    `${LOGGER} export function dispose(given) { for (const key of Object.keys(given)) given[key] = null; }`,
    'const logger = new all.Logger(); all.dispose(logger); logger.level();',
  ),
  'an array that is reversed': called(
    `export function first(request) {
      const items = [{ size: 1 }, null];
      request.items = items;
      request.items.reverse();
      if (items.length > 0) return items[0].size; // crashes .size
    }`,
    'all.first({});',
  ),
  'an array that is added to through `apply`': called(
    `export const items = [{ size: 1 }];
    export function pad(list) { list.push.apply(list, [null]); }
    export function use() {
      for (const item of items) item.size; // crashes .size
    }`,
    'all.pad(all.items); all.use();',
  ),
  'an object that gets another prototype': called(
    `export function start(request) {
      const options = Object.create({ log: { level: 1 } });
      request.options = options;
      Object.setPrototypeOf(request.options, {});
      return options.log.level; // crashes .level
    }`,
    'all.start({});',
  ),
  'holes that a copy keeps': called(
    `export function wrap(given) {
      for (const item of [].concat(given).map((size) => ({ size }))) item.size; // crashes .size
    }`,
    'all.wrap(new Array(2));',
  ),
  'an iterable that a built-in runs': called(
    `let item = { size: 1 };
    export function clear() { item = null; }
    export function load(entries) {
      if (!item) return;
      Object.fromEntries(entries);
      item.size; // crashes .size
    }`,
    'all.load((function* () { all.clear(); })());',
  ),
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
