/** Test commands work in the copy as they are. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectRefusal, nullius, ROOT } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';
import {
  addLinks,
  CALLS,
  checkWith,
  COMMON_JS,
  expectConfirmed,
  IMPORT,
  LINE,
  MODULE,
  PLAIN,
  REQUIRE,
  TYPED,
  withTools,
} from './projects.ts';

const TEST = `test('first', () => { ${CALLS} });`;
const ESM = { 'package.json': '{ "type": "module" }' };
const tool = (name: string, ...args: string[]): string[] => [`node_modules/.bin/${name}`, ...args];
const jest = (...args: string[]): string[] => tool('jest', '--cacheDirectory=.cache', '--no-watchman', ...args);

test('node --test, with modules', () => {
  const files = { ...ESM, 'src/first.js': MODULE, 'test/a.js': `import test from 'node:test'; ${IMPORT} ${TEST}` };
  expectConfirmed(checkWith(['node', '--test'], writeTree(files)));
});

test.each([
  ['mocha', `it('first', () => { ${CALLS} });`, ['--check-leaks']],
  ['tape', `require('tape')('first', (t) => { ${CALLS} t.end(); });`, []],
])('%s', (name, code, args) => {
  const root = withTools({ 'src/first.js': COMMON_JS, 'test/a.js': REQUIRE + code });
  expectConfirmed(checkWith(tool(name, 'test/a.js', ...args), root));
});

test('tsx', () => {
  expectConfirmed(
    checkWith(tool('tsx', 'test/a.ts'), withTools({ 'src/first.ts': TYPED, 'test/a.ts': IMPORT + CALLS })),
  );
});

test('Jest, with workers, fake timers, a mocked `fs` and a coverage gate', () => {
  const root = withTools({
    'package.json': JSON.stringify({ jest: { coverageThreshold: { global: { branches: 100 } } } }),
    'src/first.js': `${COMMON_JS}require('./other.js');\n`,
    'src/other.js': '1;\n',
    'test/a.test.js': `jest.useFakeTimers(); ${REQUIRE} ${TEST}`,
    'test/b.test.js': `jest.mock('fs'); ${REQUIRE} ${TEST}`,
  });
  expectConfirmed(checkWith(jest('--maxWorkers=2', '--coverage'), root));
});

test('Jest still finds its settings at the top of a rewritten file', () => {
  // In two parts, or Vitest would take it as meant for this file.
  const settings = ['/**\n * @jest', 'environment-options {"customExportConditions": ["mine"]}\n */\n'].join('-');
  const root = withTools({
    'package.json': JSON.stringify({ name: 'self', exports: { mine: './empty.js' } }),
    'empty.js': '',
    'first.test.js': `${settings}require('self');\n${COMMON_JS}${TEST}`,
  });
  expectConfirmed(checkWith(jest(), root, ['first.test.js']));
});

test.each(['forks', 'threads', 'vmThreads'])('Vitest, with %s and `import.meta.env`', (pool) => {
  const root = withTools({
    ...ESM,
    'src/first.ts': `${TYPED}export const mode = import.meta.env.MODE.trim();\n`,
    'test/a.test.ts': `import { test } from 'vitest'; ${IMPORT} ${TEST}`,
  });
  expectConfirmed(checkWith(tool('vitest', 'run', '--pool', pool), root));
});

test("Vitest, with a package's setup file in an environment like a browser's", () => {
  const store = '.pnpm/setup@1/node_modules';
  const root = writeTree({
    ...ESM,
    'vitest.config.js': `export default { test: { globals: true, environment: './web.js', setupFiles: ['setup/all.js'] } };`,
    'web.js': `export default { name: 'web', viteEnvironment: 'client', setup: () => ({ teardown() {} }) };`,
    [`node_modules/${store}/setup/package.json`]: ESM['package.json'],
    [`node_modules/${store}/setup/all.js`]: `import 'sibling';`,
    [`node_modules/${store}/sibling/index.js`]: '',
    'src/first.js': MODULE,
    'test/a.test.js': IMPORT + TEST,
  });
  addLinks(root, { 'node_modules/setup': `${store}/setup` });
  expectConfirmed(checkWith([join(ROOT, 'node_modules/.bin/vitest'), 'run'], root));
});

test('tsc accepts rewritten files however they begin, and their lines stay', () => {
  const heads = [
    '',
    '// A comment.\n',
    '/// <reference lib="es2022" />\n',
    '#!/usr/bin/env node\n',
    'const enum Kind { One }\nexport const kind = Kind.One;\n',
    '@((made: any) => made)\nexport class Made {}\n',
  ];
  const sources = heads.flatMap((head) => [head + TYPED, (head + TYPED).replaceAll('\n', '\r\n')]);
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    sourceMap: true,
    rootDir: 'src',
    outDir: 'dist',
    types: [],
  };
  const root = withTools({
    ...Object.fromEntries(sources.map((text, index) => [`src/${index}/first.ts`, text])),
    'tsconfig.json': JSON.stringify({ compilerOptions, include: ['src'] }),
    'test/a.js': `for (let i = 0; i < ${sources.length}; i++)
      try { require('../dist/' + i + '/first.js').first('x'); } catch (error) { console.log(error.stack); }`,
  });
  const report = checkWith(['sh', '-c', 'node_modules/.bin/tsc && node --enable-source-maps test/a.js'], root);
  expectConfirmed(report);
  const lines = heads.map((head) => String(head.split('\n').length - 1 + LINE));
  expect(report.stderr.match(/(?<=at .*first\.ts:)\d+/g)).toEqual(lines.flatMap((line) => [line, line]));
});

test('tsc infers the same types from a rewritten file, and its crashes are still seen', () => {
  const root = withTools({
    'src/first.ts': `type Shape = { kind: 'round'; radius: number } | { kind: 'flat' };
      export function round(text: string) {
        const box: { shape: Shape } = JSON.parse(text);
        if (box.shape.kind !== 'round') throw new RangeError();
        return box.shape;
      }
      export class Pen {
        #box: { ink?: { color: string } } = JSON.parse('{}');
        ink() { return this.#box.ink ? this.#box.ink : { color: '' }; }
      }
      export const sides = (at: number, range: { end: number }) => [at < range.end, at > range.end];`,
    'test/a.ts': `import { Pen, round, sides } from '../src/first.js';
      new Pen().ink().color;
      sides(0, { end: 1 });
      try { round('{}').radius; } catch {}`,
    'tsconfig.json': JSON.stringify({
      compilerOptions: { strict: true, module: 'nodenext', outDir: 'dist', types: [] },
    }),
  });
  expectConfirmed(checkWith(['sh', '-c', 'node_modules/.bin/tsc && node dist/test/a.js'], root));
});

test('tsc accepts rewritten JavaScript where a base of the configuration has it checked', () => {
  const root = withTools({
    ...PLAIN,
    'src/first.js': `const pattern = /a(b)/;
      /** @param {string} text */
      exports.first = (text) => /** @type {string[]} */ (pattern.exec(text))[1];`,
    'config/base.json': JSON.stringify({ compilerOptions: { strict: true, checkJs: true, noEmit: true, types: [] } }),
    'tsconfig.json': JSON.stringify({ extends: './config/base', include: ['src'] }),
  });
  expectConfirmed(checkWith(['sh', '-c', 'node_modules/.bin/tsc && node test/plain.js'], root));
});

test.each([
  ['a child with no environment', `require('child_process').execFileSync(process.execPath, [file], { env: {} });`],
  ['a worker thread', `new (require('worker_threads').Worker)(file, { env: {} });`],
])('%s', (_name, code) => {
  const root = writeTree({ ...PLAIN, 'test/a.js': `const file = require.resolve('./plain.js'); ${code}` });
  expectConfirmed(checkWith(['node', 'test/a.js'], root));
});

test('a linter and a formatter pass over rewritten files, and only over those', () => {
  const root = withTools({
    ...PLAIN,
    '.oxlintrc.json': JSON.stringify({ rules: { 'no-var': 'error' } }),
    '.oxfmtrc.json': '{}',
    'src/first.js': `/* eslint-disable no-var */\n/* eslint-enable */\n${COMMON_JS}`,
    'src/tidy.js': '// Nothing.\n',
    'ugly.json': '[1,    2]',
  });
  const script = 'oxlint src && oxfmt --check src && ! oxfmt --check ugly.json && node test/plain.js';
  expectConfirmed(checkWith(['sh', '-c', `PATH=node_modules/.bin:$PATH; ${script}`], root));
});

test('failing tests give their evidence, and their output goes to standard error', () => {
  const root = writeTree({ ...PLAIN, 'test/a.js': `${REQUIRE} console.log('said by the test'); first('x');` });
  const report = checkWith(['node', 'test/a.js'], root);
  expectConfirmed(report, 1);
  expect(report.stderr).toContain('said by the test');
  expect(report.stderr).toContain(`first.js:${LINE}:`);
  expect(report.stderr).toContain('the command ended with status 1');
});

test.each([
  [{ main: './dist/first' }, 'dist/first.js'],
  [{}, 'dist'],
])('a run that loads a build says so, given the manifest %j', (manifest, named) => {
  const root = writeTree({ ...PLAIN, 'package.json': JSON.stringify(manifest), 'dist/first.js': COMMON_JS });
  const { run, stderr } = checkWith(['node', 'dist/first.js'], root, ['src']);
  expect(run).toMatchObject({ exitCode: 0, loaded: 0 });
  expect(stderr).toContain(`probably load ${named}, which was built beforehand`);
});

test('a missing program is refused', () => {
  expectRefusal(nullius(['check', '--', 'no-such-runner'], writeTree(PLAIN)), 'there is no such program');
});
