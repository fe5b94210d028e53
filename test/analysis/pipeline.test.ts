import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { explain } from '../../src/pipeline/explain.ts';
import { writeTree } from '../support/tree.ts';

const MANIFEST = '{ "name": "subject", "main": "index.js" }';
const fixture = (name: string) => readFileSync(join(import.meta.dirname, 'fixtures', name), 'utf8');

async function verdictsOf(files: Record<string, string>, property: string) {
  const { findings } = await check({ cwd: writeTree(files), all: true });
  return findings.filter((found) => found.property === property).map(({ verdict }) => verdict);
}

test('explain gives each place the verdict that check gives it, whatever was asked before', async () => {
  const cwd = writeTree({ 'calls.mjs': fixture('calls.mjs') });
  const { findings } = await check({ cwd, all: true });
  const alone = findings.map(({ file, line, column }) => explain({ file, line, column }, { cwd }).findings[0]);
  const essence = (list: typeof alone) =>
    list.map((found) => `${found?.line}:${found?.column} ${found?.verdict} ${found?.reason}`);
  expect(findings.length).toBeGreaterThan(20);
  expect(essence(alone)).toEqual(essence(findings));
});

test('a witness runs from the source to the place, across files', async () => {
  const cwd = writeTree({
    'find.js': 'exports.find = (id) => {\n  if (id > 0) return {};\n  return null;\n};\n',
    'index.js': "const { find } = require('./find');\nexports.show = (id) => {\n  return find(id).name;\n};\n",
  });
  const { findings } = await check({ cwd });
  expect(findings).toMatchObject([{ file: 'index.js', line: 3, column: 19, expression: 'find(id)', value: 'null' }]);
  expect(findings[0]?.trace.map(({ file, line, note }) => `${file}:${line} ${note}`)).toEqual([
    'find.js:2 `id > 0` is false',
    'find.js:3 the value is null here',
    'index.js:3 `find` returns it here',
  ]);
});

test.each([
  ['guarded', ''],
  ['refuted', 'o.count = 1;'],
])('explain names the test behind a place that is %s', (reason, between) => {
  const cwd = writeTree({
    'a.js': `exports.f = (o) => {\n  if (!o.inner) return 0; ${between}\n  return o.inner.size;\n};\n`,
  });
  const [found] = explain({ file: 'a.js', line: 3, column: 18 }, { cwd }).findings;
  expect(found).toMatchObject({ verdict: 'safe', reason, trace: [{ line: 2 }] });
});

test('a fingerprint survives lines that move, and tells like places apart', async () => {
  const text = 'exports.f = (a, b) => [a.x, b && a.x];\n';
  const prints = async (source: string) =>
    (await check({ cwd: writeTree({ 'a.js': source }), all: true })).findings.map(({ fingerprint }) => fingerprint);
  const before = await prints(text);
  expect(new Set(before).size).toBe(3);
  expect(await prints(`\n\n// moved\n${text}`)).toEqual(before);
});

const HELPER = { 'package.json': MANIFEST, 'helper.js': 'exports.size = (list) => list.count;' };
const CALLS_HELPER = "exports.run = () => require('./helper').size({});";

test('a function is public only if the entry points lead to it', async () => {
  expect(await verdictsOf({ ...HELPER, 'index.js': CALLS_HELPER }, 'count')).toEqual(['safe']);
  expect(
    await verdictsOf({ ...HELPER, 'index.js': `${CALLS_HELPER} exports.helper = require('./helper');` }, 'count'),
  ).toEqual(['assumed']);
  expect(
    await verdictsOf({ ...HELPER, 'index.js': `${CALLS_HELPER} exports.load = (name) => require(name);` }, 'count'),
  ).toEqual(['assumed']);
});

test('a file that does not parse may call anything that it imports, and its exports are unknown', async () => {
  const files = {
    ...HELPER,
    'index.js': `${CALLS_HELPER} exports.other = () => require('./broken').made.depth;`,
    'broken.js': "require('./helper').size(null); const = ;",
  };
  expect(await verdictsOf(files, 'count')).toEqual(['assumed']);
  expect(await verdictsOf(files, 'depth')).toEqual(['unproven']);
});

test('syntax that is not understood yields no verdict at all', async () => {
  const text = 'export class A extends B {\n  constructor() { (() => super())(); this.a.b; }\n}';
  const { findings, skipped } = await check({ cwd: writeTree({ 'a.js': text, 'b.js': 'export {};' }), all: true });
  expect(findings).toEqual([]);
  expect(skipped).toEqual([{ file: 'a.js', reason: expect.stringMatching(/^line 2, column 26: .*not supported/) }]);
});

test('a call with more than ten targets is not entered', async () => {
  const program = (count: number) => `
    const all = [${Array.from({ length: count }, () => '(value) => (value ? {} : null)').join(', ')}];
    for (const pass of all) pass(null);
    exports.f = () => { for (const pass of all) pass({}).kept; };`;
  expect(await verdictsOf({ 'a.js': program(10) }, 'kept')).toEqual(['safe']);
  const { findings } = await check({ cwd: writeTree({ 'a.js': program(11) }), all: true });
  expect(findings.find(({ property }) => property === 'kept')).toMatchObject({
    verdict: 'unproven',
    reason: 'virtual-call',
  });
});

test('a search that runs out of steps proves nothing', async () => {
  const chain = Array.from({ length: 40 }, (_, index) => `const f${index} = (value) => f${index + 1}(value);`).join(
    '\n',
  );
  const text = `${chain}\nconst f40 = (value) => value;\nf0(null);\nexports.f = () => f0({}).far;`;
  const { findings } = await check({ cwd: writeTree({ 'a.js': text }), all: true });
  expect(findings.find(({ property }) => property === 'far')).toMatchObject({ verdict: 'unproven', reason: 'budget' });
});

test('a test that is older than the age limit is dropped', async () => {
  const program = (filler: number) => `exports.f = (flag) => {
    let log = null;
    if (flag) log = [];
    ${'if (Math.random()) Math.random();\n'.repeat(filler)}
    if (flag) log.push(1);
  };`;
  expect(await verdictsOf({ 'a.js': program(20) }, 'push')).toEqual(['safe']);
  expect(await verdictsOf({ 'a.js': program(400) }, 'push')).toEqual(['unproven']);
});
