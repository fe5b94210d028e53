import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';
import { blocksOf, expectPassing, runTests, write } from './written.ts';

const confirm = (cwd: string, steps: number, run: string[] = []) =>
  write('confirm', cwd, ['--steps', String(steps)], run);

const linesWith = (source: string, mark: string) =>
  source.split('\n').flatMap((line, index) => (line.includes(mark) ? [index + 1] : []));
const confirmedIn = ({ findings }) =>
  findings
    .filter(({ verdict }) => verdict === 'confirmed')
    .map(({ line }) => line)
    .sort((a, b) => a - b);

test('the example of the manual: its test fails at the place, and passes once that is mended', () => {
  const [, source, output, failing] = blocksOf('confirm.md');
  const cwd = writeTree({ 'package.json': '{ "type": "module" }', 'client.js': source });
  expect(nullius(['confirm', '--out', 'test'], cwd)).toEqual({ status: 1, stdout: output, stderr: '' });
  const { text, files } = confirm(cwd, 400);
  expect(text).toBe(failing);
  const { status, stdout } = runTests(cwd, files);
  expect(status).toBe(1);
  expect(stdout).toMatch(/Cannot read properties of null[^]*client\.js:7:/);
  writeFileSync(join(cwd, 'client.js'), source.replace('this.socket.sent', 'this.socket?.sent'));
  expectPassing(cwd, files);
});

const CRASHES = `
const users = new Map();
export function addUser(id) { users.set(id, { roles: [] }); }
export function dropAndRead(id) {
  if (!users.has(id)) return [];
  users.delete(id);
  return users.get(id).roles; // confirmed
}
/** @param {{ mode: string, depth: number }} options */
export function deep(options) {
  const found = options.mode === 'a mode that no guess would hit upon' && options.depth === 48611 ? null : { name: '' };
  return found.name; // confirmed
}
export class Poller {
  target = { polls: 0 };
  start() { if (this.target) setTimeout(() => this.target.polls++, 30); } // confirmed
  stop() { this.target = null; }
}
class Tree { open() {} }
export function run() {
  const name = 'opn';
  new Tree()[name](); // confirmed
}
export function litters(text) {
  process.on('exit', () => process.getBuiltinModule('fs').writeFileSync('litter.txt', ''));
  return /a/.exec(text).index;
}
export function swallowed(text) {
  try { return /a/.exec(text).index; } catch { return -1; }
}`;

test('state, preconditions, timers and methods; each test fails at its place', () => {
  const cwd = writeTree({ 'index.mjs': CRASHES });
  const result = confirm(cwd, 2500);
  expect(confirmedIn(result)).toEqual(linesWith(CRASHES, '// confirmed'));
  for (const { test: file, line } of result.findings.filter(({ verdict }) => verdict === 'confirmed')) {
    const { status, stdout } = runTests(cwd, [file]);
    expect(status).toBe(1);
    expect(stdout).toMatch(new RegExp(`TypeError[^]*index\\.mjs:${line}:`));
  }
});

/** Each crashes only for an argument that no caller would pass. */
const INNOCENT = `
const kept = {};
export function keep(key, node) { kept[key] = null; kept[key] = node.left.right.parent.owner; return kept[key].home.name; }
export function call(key, make) { const box = {}; box[key] = null; box[key + ''] = make(); return box[String(key)].a.b.c.d.e; }
export class Holder {
  constructor(config) { this.all = [null, config].slice(1); }
  name() { return this.all[0].deep.inner.name; }
}`;

test('null, and made-up objects that lack something, confirm nothing', () => {
  const cwd = writeTree({ 'index.mjs': INNOCENT });
  const result = confirm(cwd, 1500);
  expect(result.aimed.unproven).toBeGreaterThan(1);
  expect(result).toMatchObject({ status: 0, files: [], findings: [] });
});

test('a run shows what a legal argument is, unless its call threw', () => {
  const source = `
const sum = (text) => [...text].reduce((all, letter) => all + letter.charCodeAt(0), 0);
exports.open = (key, name) => {
  if (sum(key.token) !== 1004 + key.token.length) return '';
  return /^\\w+$/.exec(name)[0]; // confirmed
};`;
  const user = `const { open } = require('../index.js'); open({ token: 'swordfish0' }, 'a'); try { open(null); } catch {}`;
  const cwd = writeTree({
    'package.json': '{}',
    'index.js': source.replace('1004', String(Buffer.from('swordfish0').reduce((sum, code) => sum + code - 1, 0))),
    'test/a.js': user,
  });
  expect(confirm(cwd, 800)).toMatchObject({ status: 1, tests: 0, findings: [{ verdict: 'likely' }] });
  const result = confirm(cwd, 800, ['node', 'test/a.js']);
  expect(confirmedIn(result)).toEqual(linesWith(source, '// confirmed'));
  expect(result.text).toContain("{ token: 'swordfish0' }");
});

test('with nothing to aim at, nothing is run', () => {
  const cwd = writeTree({ 'index.js': `throw new Error('loaded'); exports.f = () => [].length;` });
  const { status, stdout } = nullius(['confirm', '--out', 'out', '--', 'no-such-program'], cwd);
  expect({ status, stdout }).toEqual({ status: 0, stdout: 'Nothing to confirm: no finding is likely or unproven.\n' });
});
