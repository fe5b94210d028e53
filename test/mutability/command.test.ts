import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Observation, sumOf } from '../../src/observe/mutations/observations.ts';
import type { MutabilityResult } from '../../src/pipeline/mutability-result.ts';
import { expectRefusal, nullius, ROOT } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

const LIBRARY = `export function aliased(value, first, second) { first.slot = value; second.slot.touched = true; }
export function caller(outer, first) { aliased(outer.inner, first, {}); }
export function shown(item, show) { return show(item); }
export function wrapper(wrapped, show) { return shown(wrapped, show); }
export function halfRun(half, show, flag) { if (flag) show(half); else if (flag === 0) show(0); }
export function reset(counter) { if (counter.n > 9) counter.n = 0; }
export function handed(gift, to) { to(gift); }
export async function waiting(shared, show) { show(shared); await null; }
export const spread = ({ a }, show, ...more) => show(a, more);
export function thrown(victim, show) { show(victim); throw new Error('meant'); }
`;

const CALLS = `import * as lib from './index.mjs';
const [one, shared] = [{}, {}];
lib.aliased({}, one, one);
lib.shown({}, String);
lib.halfRun({}, String, true);
lib.handed({ n: 0 }, lib.reset);
lib.waiting(shared, String);
shared.n = 1;
lib.spread({ a: {} }, (_, [last]) => (last.n = 1), {});
try { lib.thrown({}, (victim) => (victim.n = 1)); } catch {}
console.log('output of the run');
setTimeout(() => process.kill(process.pid, 'SIGKILL'));
`;

function answersWith(...flags: string[]): Record<string, string> {
  const cwd = writeTree({ 'index.mjs': LIBRARY, 'index.test.mjs': CALLS });
  const { status, stdout, stderr } = nullius(
    ['mutability', '--steps=0', '--format', 'json', ...flags, '--', 'node', 'index.test.mjs'],
    cwd,
  );
  const { parameters, run } = JSON.parse(stdout) as MutabilityResult;
  expect({ status, exitCode: run?.exitCode }).toEqual({ status: 0, exitCode: 137 });
  expect(stderr).toContain('output of the run');
  expect(readFileSync(join(cwd, 'index.mjs'), 'utf8')).toBe(LIBRARY);
  return Object.fromEntries(parameters.map(({ name, mutability, reason }) => [name, `${mutability} ${reason}`]));
}

test('a run settles what the static stages leave, even if it is killed', () => {
  expect(answersWith()).toMatchObject({
    value: 'mutable changed-in-run',
    outer: 'mutable passed-on',
    item: 'immutable unchanged-in-run',
    wrapped: 'immutable passed-to-unchanged',
    half: 'unknown outside-code',
    gift: 'mutable passed-in-run',
    shared: 'unknown outside-code',
    '{ a }': 'immutable unchanged-in-run',
    more: 'mutable changed-in-run',
    victim: 'mutable changed-in-run',
  });
});

test('with --sound, a run makes nothing immutable', () => {
  expect(answersWith('--sound')).toMatchObject({
    value: 'mutable changed-in-run',
    item: 'unknown outside-code',
    wrapped: 'unknown outside-code',
  });
});

test('runs add up', () => {
  const seen = (covered: boolean[], itself?: Observation['itself']): Map<number, Observation> =>
    new Map([[7, { itself, below: undefined, unchanged: 1, isDisturbed: false, covered }]]);
  const sum = sumOf([seen([true, false], 'changed'), seen([false, true], 'passed'), seen([false, false])]);
  expect(sum.get(7)).toMatchObject({ itself: 'changed', unchanged: 3, covered: [true, true] });
});

test('the example of the manual', () => {
  const manual = readFileSync(join(ROOT, 'docs/mutability.md'), 'utf8');
  const [, source = '', output] = /```ts\n([^]*?)```[^]*?```text\n([^]*?)```/.exec(manual) ?? [];
  expect(nullius(['mutability', '--steps=0'], writeTree({ 'cart.ts': source }))).toEqual({
    status: 1,
    stdout: output,
    stderr: '',
  });
});

test('only a readonly type makes a finding', () => {
  const types = ['readonly T[]', 'ReadonlyArray<T> | undefined', 'Readonly<T>', 'T[]', 'T[] | readonly T[]'];
  const source = types
    .map((type, index) => `export function f${index}<T>(p: ${type}) { (p as any).n = 1; }`)
    .join('\n');
  const cwd = writeTree({ 'a.ts': `${source}\nexport class A { constructor(readonly p: any) { p.n = 1; } }` });
  expect(nullius(['mutability', '--output', 'out.json'], cwd).status).toBe(1);
  const { parameters } = JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8')) as MutabilityResult;
  expect(parameters.filter(({ readonly }) => readonly).map((one) => one.function)).toEqual(['f0', 'f1', 'f2']);
});

test('names stay text', () => {
  const cwd = writeTree({ 'a.js': 'exports.all = { "\\u001b[2J"(p) { p.n = 1; } };' });
  const { stdout } = nullius(['mutability'], cwd);
  expect(stdout).toContain('[2J');
  expect(stdout).not.toContain('\u001b');
});

test('bad input is refused', () => {
  const cwd = writeTree({ 'a.js': '' });
  expectRefusal(nullius(['mutability', 'missing.js'], cwd), 'missing.js');
  expectRefusal(nullius(['mutability', '--'], cwd), 'must be followed by the command');
});

test('generated calls settle what the static stages leave open, with no command', () => {
  const source = `import { inspect } from 'node:util';
const use = (name) => globalThis[name];
export function grows(list) { list.length; use('Reflect')['s' + use('Array').name.slice(9) + 'et'](list, 'added', 1); }
export function shows(box) { return use('JSON').stringify(box) + box.name + inspect.name; }`;
  const cwd = writeTree({ 'index.mjs': source });
  const classified = (...flags: string[]) =>
    JSON.parse(nullius(['mutability', '--format', 'json', ...flags], cwd).stdout)
      .parameters.filter(({ name }) => name === 'list' || name === 'box')
      .map(({ mutability }) => mutability);
  expect(classified('--steps', '0')).toEqual(['unknown', 'unknown']);
  expect(classified('--steps', '300')).toEqual(['mutable', 'immutable']);
  expect(classified('--steps', '300', '--sound')).toEqual(['mutable', 'unknown']);
});
