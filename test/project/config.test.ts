import { describe, expect, test } from 'vitest';
import { load, type Tree } from './loaded.ts';

const FILE = 'nullius.config.json';
const PLUGIN = {
  class: 'Plugin',
  order: { constructor: ['init'], init: ['handle', 'dispose'], handle: ['handle', 'dispose'] },
  afterFailure: ['dispose'],
};
const TEXT = JSON.stringify({ $schema: './schema.json', lifecycles: [PLUGIN] });

const read = (content: Tree[string]) => load({ 'a.js': '', [FILE]: content }).project.lifecycles;
const changed = (fields: object): object => ({ lifecycles: [{ ...PLUGIN, ...fields }] });
const refusal = (message: string) =>
  expect.objectContaining({ name: 'UsageError', message: expect.stringContaining(message) });

describe('the search for the file', () => {
  const from = (tree: Tree) => load({ 'app/src/a.js': '', ...tree }, [], 'app/src').project.lifecycles;

  test.for<[string, Tree]>([
    ['in the current folder', { [`app/src/${FILE}`]: TEXT }],
    ['beside package.json', { 'app/package.json': {}, [`app/${FILE}`]: TEXT }],
    ['beside .git', { '.git/HEAD': '', [FILE]: TEXT }],
    ['in a linked worktree', { '.git': 'gitdir: elsewhere', [FILE]: TEXT }],
    ['that is nearest', { 'package.json': {}, [FILE]: 'broken', [`app/${FILE}`]: TEXT }],
  ])('finds the one %s', ([, tree]) => {
    expect(from(tree)).toEqual([PLUGIN]);
  });

  test.for<[string, Tree]>([
    ['there is none', { 'package.json': {} }],
    ['it lies above the package', { 'app/package.json': {}, [FILE]: TEXT }],
    ['it lies above the repository', { 'app/.git/HEAD': '', [FILE]: TEXT }],
  ])('finds nothing if %s', ([, tree]) => {
    expect(from(tree)).toEqual([]);
  });

  test('names it from the current folder', () => {
    expect(() => from({ 'package.json': {}, [FILE]: '[]' })).toThrow(`../../${FILE}: the content must be an object`);
  });

  test('refuses a folder of that name', () => {
    expect(() => from({ [`app/src/${FILE}/a`]: '' })).toThrow(refusal(`${FILE}: not a file`));
  });
});

test.for<[string, Tree[string]]>([
  ['comments and trailing commas', `// hooks\n${TEXT.replaceAll(']', ', /* more */]')}`],
  ['a byte-order mark', `\ufeff${TEXT}`],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
])('reads a file with %s', ([, content]) => {
  expect(read(content)).toEqual([PLUGIN]);
});

test.for(['', '// nothing yet', '{}'])('%j declares nothing', (text) => {
  expect(read(text)).toEqual([]);
});

test.for(['kit:Plugin', '@scope/kit/base:default'])('%s is a class, and afterFailure is optional', (name) => {
  expect(read(changed({ class: name, afterFailure: undefined }))).toMatchObject([{ class: name, afterFailure: [] }]);
});

test('hooks may be named like the members of every object', () => {
  const order = '{"constructor":["__proto__"],"__proto__":["toString"]}';
  const [lifecycle] = read(`{ "lifecycles": [{ "class": "A", "order": ${order}, "afterFailure": ["toString"] }] }`);
  expect(JSON.stringify(lifecycle?.order)).toBe(order);
  expect(Object.getPrototypeOf(lifecycle?.order)).toBeNull();
});

test.for<[string, Tree[string]]>([
  ['line 3, column 3: comma expected', '{\r\n  "$schema": ""\r\n  "lifecycles": []\r\n}'],
  ['nested too deeply', '['.repeat(100_000)],
  ['binary file', new Uint8Array(20)],
  ['the content must be an object', 'null'],
  [
    'lifecycle is not a known key; the keys are $schema, paths, exclude, rules, failOn, baseline, lifecycles, shortLived',
    { lifecycle: [] },
  ],
  ['__proto__ is not a known key', '{ "__proto__": {} }'],
  ['["a b"] is not a known key', { 'a b': 1 }],
  ['lifecycles is given twice', '{ "lifecycles": [], "lifecycles": [] }'],
  ['$schema must be a string', { $schema: 1 }],
  ['lifecycles must be a list', { lifecycles: null }],
  ['lifecycles[1] must be an object', { lifecycles: [PLUGIN, 'Plugin'] }],
  ['lifecycles[0].toString is not a known key', changed({ toString: [] })],
  ['lifecycles[0].class is missing', changed({ class: undefined })],
  ['lifecycles[0].class must be the name of a class', changed({ class: 'kit:' })],
  ['lifecycles[0].order is missing', changed({ order: undefined })],
  ['lifecycles[0].order must have the key "constructor"', changed({ order: { init: [] } })],
  ['lifecycles[0].order.init must be a list of hook names', changed({ order: { ...PLUGIN.order, init: 'handle' } })],
  ['lifecycles[0].order.init[0] must be a hook name', changed({ order: { ...PLUGIN.order, init: [1] } })],
  ['lifecycles[0].order.constructor[0] cannot be "constructor"', changed({ order: { constructor: ['constructor'] } })],
  ['lifecycles[0].order.idle cannot be reached', changed({ order: { ...PLUGIN.order, idle: ['idle'] } })],
  ['lifecycles[0].afterFailure must be a list of hook names', changed({ afterFailure: 'dispose' })],
  ['lifecycles[0].afterFailure[0] must be a hook of the order', changed({ afterFailure: ['toString'] })],
  ['shortLived must be a list of classes', { shortLived: 'Job' }],
  ['shortLived[0].class is missing', { shortLived: [{ tearDown: 'finish' }] }],
  ['shortLived[0].tearDown must be the name of a method', { shortLived: [{ class: 'Job', tearDown: '' }] }],
])('refuses with: %s', ([message, content]) => {
  expect(() => read(content)).toThrow(refusal(`${FILE}: ${message}`));
});
