import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Disk } from '../../src/project/disk.ts';
import { printFile } from '../../src/testgen/writer/file.ts';
import { styleOf } from '../../src/testgen/writer/style.ts';
import { withTools } from '../run/projects.ts';
import { execute, expectRefusal, nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';
import { blocksOf, expectPassing, runTests, write } from './written.ts';

const generate = (cwd: string, steps: number, args: string[] = [], run: string[] = []) =>
  write('generate', cwd, ['--steps', String(steps), ...args], run);

const [, STACK, SUITE] = blocksOf('generate.md');

test('the example of the manual, which passes, catches a change, comes out the same again, and overwrites nothing', () => {
  const cwd = writeTree({ 'package.json': '{ "type": "module" }', 'stack.js': STACK });
  const first = generate(cwd, 600);
  expect(first).toMatchObject({ version: 1, status: 0, files: ['out/stack.test.js'], steps: 600, text: SUITE });
  expectPassing(cwd, first.files);

  writeFileSync(join(cwd, 'out/stack.test.js'), '// mine');
  const second = generate(cwd, 600);
  expect(second).toMatchObject({ files: ['out/stack-2.test.js'], text: SUITE });
  expect(second.stderr).toContain('out/stack.test.js exists');
  expect(readFileSync(join(cwd, 'out/stack.test.js'), 'utf8')).toBe('// mine');
  expect(generate(cwd, 20, ['--force']).files).toEqual(['out/stack.test.js']);

  writeFileSync(join(cwd, 'stack.js'), STACK.replace('.pop()', '.shift()').replace('.push(', '.concat('));
  expect(runTests(cwd, second.files).status).toBe(1);
});

const DATABASE = `
const hash = (text) => [...text].reduce((sum, letter) => sum * 31 % 99991 + letter.charCodeAt(0), 0);
exports.connect = (url, options) => {
  if (hash(url) !== 63267 || options.key.toString('hex').length !== 6) throw new Error('unknown driver');
  const rows = [];
  return {
    insert(row, done) { rows.push(row); setTimeout(() => done(null, rows.length), 5); },
    async count(filter) { return 'matching: ' + rows.filter(filter).length; },
  };
};
exports.logIn = (token, file) => (hash(token) === hash('made' + 'up-123') ? 'in' : hash(file) > 0 && file.length > 40 ? 'long' : 'out');`;
const USER = `
const { connect, logIn } = require('../index.js');
process.env.DB_TOKEN = 'madeup-123';
logIn(process.env.DB_TOKEN, '');
logIn('', __filename);
const { Map, Set } = globalThis;
delete globalThis.Map; delete globalThis.Set;
logIn(new Map(), new Set()), connect('tiny:memory', { key: Buffer.alloc(3) });
Object.assign(globalThis, { Map, Set });
const db = connect('tiny:memory', { key: Buffer.from([1, 2, 255]) });
db.insert({ id: 7 }, (error) => { require('assert').ok(!error); db.count((row) => row.id === 7); });`;

test('a run shows the way into an API that takes a password; callbacks are recorded, and promises awaited; its secrets stay out', () => {
  const cwd = writeTree({ 'package.json': '{}', 'index.js': DATABASE, 'test/user.js': USER });
  expect(generate(cwd, 600).text).not.toContain('insert');
  rmSync(join(cwd, 'out'), { recursive: true });
  const { text, files, run } = generate(cwd, 600, [], ['node', 'test/user.js']);
  expect(run).toEqual({ exitCode: 0 });
  expect(text).toContain("connect('tiny:memory', { key: Buffer.from([1, 2, 255]) })");
  expect(text).toMatch(/await until\(\(\) => calls\.length >= 1\);\n {2}assert\.deepEqual\(calls, \[\[null/);
  expect(text).toMatch(/assert\.equal\(await \w+\.count\(.*\), 'matching: \d'\)/);
  expect(text).not.toMatch(/nullius|madeup|require\('assert'\)/);
  expectPassing(cwd, files);
});

const FICKLE = `
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
let count = 0;
let mode = 'loud';
export const stamp = () => ({ kind: 'stamp', at: Date.now() });
export const year = () => new Date().getFullYear();
export const lucky = () => Math.random() < 0.999;
export const nextId = () => ++count;
export const where = () => import.meta.url + process.pid;
export const home = () => process.env.NODE_ENV ?? 'none';
export const hush = () => { mode = 'quiet'; };
export const say = () => mode + '!';
export const shout = () => mode + '!!';
export const spin = () => { for (;;); };
export const quit = () => process.exit(3);
export const wipe = () => { try { rmSync('index.mjs'); } catch {} return 1; };
export const save = () => writeFileSync('saved.txt', '');
export const tick = () => void setInterval(() => {}, 10);
export const fail = () => (process.exitCode = 1);
export const atExit = () => void process.on('exit', save);
export const flush = () => void setTimeout(save, 5000).unref();
export const clean = () => existsSync('out') && rmSync('out', { recursive: true });
export const list = () => readdirSync('.');
export const depth = () => process.cwd().length;
export const mute = () => void (process.stdout.write = () => true);
export const took = () => new Date() - new Date();
export const race = () => new Promise((resolve) => { setTimeout(resolve, 1, 'timer'); setImmediate(resolve, 'immediate'); });
export const byte = () => crypto.getRandomValues(new Uint8Array(1))[0] < 255;
export const nothing = async () => { throw undefined; };
export const load = async () => () => {};
export const _hidden = () => 1;
export const steady = (a) => (a === 'open sesame' ? 'opened' : 'shut');`;

test('what depends on time, chance, order or the machine is not asserted, and what misbehaves is not called', () => {
  const cwd = writeTree({ 'index.mjs': FICKLE });
  const { text, files } = generate(cwd, 300);
  expect(text).toContain("assert.equal(steady('open sesame'), 'opened');");
  expect(text).toContain("assert.equal(result.kind, 'stamp');");
  expect(text).toContain("assert.equal(say(), 'loud!');");
  expect(text).not.toMatch(/\.at\b|\b(?:year|lucky|where|home|hush|spin|quit|wipe|save|tick|_hidden)\(/);
  expect(text).not.toMatch(/\b(?:fail|atExit|flush|clean|list|depth|mute|took|byte|race|nothing)\(/);
  expect(text).toContain("assert.equal(typeof await load(), 'function');");
  expectPassing(cwd, files);
  expect(readdirSync(cwd).sort()).toEqual(['index.mjs', 'out']);
});

const TYPED = {
  'package.json': '{ "name": "shapes", "main": "src/index.ts", "scripts": { "test": "vitest run" } }',
  'src/index.ts': `export { area, Kind, Shape, spin } from './area';`,
  'src/area.ts': `
export enum Kind { Square = 'sq', Circle = 'ci' }
export interface Shape { kind: Kind; size: { value: number } }
const factors: Record<string, number> = { sq: 1, ci: 3 };
export async function area(shape: Shape): Promise<number> {
  const factor = factors[shape.kind];
  if (!factor) return 0;
  if (shape.size.value < 0) throw new RangeError('negative');
  return factor * shape.size.value;
}
export const secret = () => 1;
export interface Web { ${'abcdefghijklmnop'
    .split('')
    .map((name) => `${name}(): Web;`)
    .join(' ')} }
export const spin = (web: Web): Web => web;`,
};

test('TypeScript for Vitest, by the declared types and through the entry', () => {
  const cwd = withTools(TYPED);
  const { text, files, runner } = generate(cwd, 500);
  expect({ files, runner }).toEqual({ files: ['out/shapes.test.ts'], runner: 'vitest' });
  expect(text).toContain("import { area, spin } from '../src/index';");
  expect(text).toMatch(/\.rejects\.toMatchObject\(\s*\{\s+name: 'RangeError',\s+message: 'negative'/);
  expect(text).not.toContain('secret');
  const { status, stdout } = execute('node_modules/.bin/vitest', ['run'], cwd);
  expect(status, stdout).toBe(0);
});

test('CommonJS for Jest', () => {
  const source = `${STACK.replace('export ', '')}\nmodule.exports = Stack;`;
  const cwd = withTools({ 'package.json': '{ "devDependencies": { "jest": "*" } }', 'index.js': source });
  const { text, files } = generate(cwd, 200);
  expect(files).toEqual(['out/stack.test.js']);
  expect(text).toMatch(/const Stack = require\('..\/index.js'\);[^]*toThrow\('the stack is empty'\)/);
  const { status, stderr } = execute('node_modules/.bin/jest', ['--cacheDirectory=.cache', '--no-watchman', '-i'], cwd);
  expect(status, stderr).toBe(0);
});

/** In one piece, Vitest would obey it here. */
const PRAGMA = ['@vitest', 'environment'].join('-');

test.each([
  ['jest', 'lib.ts', '', "import lib from './lib';"],
  ['node', 'lib.ts', '', "import lib from './lib.ts';"],
  [
    'vitest',
    'lib.js',
    'exports.__esModule = true;',
    "createRequire(import.meta.url);\nconst lib = require('./lib.js');",
  ],
])('%s gets an import of %s that it can load', (runner, name, text, line) => {
  const cwd = writeTree({ 'package.json': '{}' });
  const entries = [{ path: join(cwd, name), hasNames: text === '', name: 'lib' }];
  const style = styleOf(runner, cwd, entries, [{ ...entries[0], text, imports: new Map() }], new Disk());
  const bindings = new Set([{ entry: 0, exported: text ? undefined : 'default', local: 'lib' }]);
  const printed = printFile(
    { purpose: '', tests: [{ name: `${PRAGMA} jsdom`, bindings, statements: [] }] },
    entries,
    style,
  );
  expect(printed).toContain(line);
  expect(printed).not.toContain(PRAGMA);
});

test('a module with a top-level await and a `require` of its own', () => {
  const source = `import { createRequire } from 'node:module';
const require = createRequire(import.meta.url);
const { word } = await Promise.resolve(require('./data.json'));
export default () => word;`;
  const cwd = writeTree({ 'c#/word.mjs': source, 'c#/data.json': '{ "word": "a\'\\u001b" }' });
  const { text, files } = generate(cwd, 20);
  expect(text).toContain(`assert.equal(word(), "a'\\u001b");`);
  expectPassing(cwd, files);
});

test('bad input is refused, and nothing is written', () => {
  const cwd = writeTree({ 'index.js': `require('not-installed'); exports.f = () => 1;`, taken: '' });
  expectRefusal(nullius(['generate'], cwd), '--out');
  expectRefusal(nullius(['generate', '--out', 'taken/tests'], cwd), 'taken is no folder');
  expectRefusal(nullius(['generate', '--out', 'out', '--seconds', '0'], cwd), 'above 0');
  expectRefusal(nullius(['generate', '--out', 'out', '--'], cwd), 'must be followed by the command');
  expectRefusal(
    nullius(['generate', '--out', 'out'], cwd),
    "index.js could not be loaded: Cannot find module 'not-installed'",
  );
  expectRefusal(
    nullius(['generate', '--out', 'out'], writeTree({ 'index.js': 'exports.f = (;' })),
    'index.js was skipped: line 1',
  );
  expect(existsSync(join(cwd, 'out'))).toBe(false);
});
