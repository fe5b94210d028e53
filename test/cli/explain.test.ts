import { expect, test } from 'vitest';
import { expectRefusal, nullius } from '../support/command.ts';
import { BROKEN, CRASHING, SOUND } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

const project = (): string =>
  writeTree({
    'digits.js': CRASHING,
    'name.js': SOUND,
    'broken.js': BROKEN,
    'city.js': 'export const cityOf = (user) => user.address.city;\n',
  });

test('shows the witness of a report, and ends with 1', () => {
  const { status, stdout } = nullius(['explain', 'digits.js:3'], project());
  expect(stdout).toContain('likely  null-dereference  digits.js:3:16  (library-null)\n');
  expect(stdout).toContain('1. digits.js:2 ');
  expect(stdout).toContain('╰ null');
  expect(status).toBe(1);
});

test('shows the proof of a safe place, and ends with 0', () => {
  const { status, stdout } = nullius(['explain', 'name.js:2'], project());
  expect(stdout).toContain('safe  null-dereference  name.js:2:22  (guarded)\n`user` is safe');
  expect(stdout).toContain('1. name.js:2 ');
  expect(stdout).toContain('2 │   return user ? user.name');
  expect(status).toBe(0);
});

test.for([
  ['city.js:1', [{ property: 'address' }, { property: 'city' }]],
  ['city.js:1:46', [{ property: 'city' }]],
  ['city.js:1:38:', [{ property: 'address' }]],
] as const)('%s chooses its dereferences', ([place, findings]) => {
  const { stdout } = nullius(['explain', place, '--format', 'json'], project());
  expect(JSON.parse(stdout)).toMatchObject({ version: 1, findings });
});

test.for([
  ['digits.js', 'write file:line or file:line:column'],
  ['digits.js:three', 'is not a place'],
  ['digits.js:-3', 'is not a place'],
  [':3', 'is not a place'],
  ['digits.js:0', 'start at 1'],
  ['digits.js:3:0', 'start at 1'],
  ['digits.js:99', 'no dereference on line 99'],
  ['gone.js:1', 'gone.js: no such file'],
  ['broken.js:1', 'line 2, column 11'],
] as const)('refuses %s', ([place, words]) => {
  expectRefusal(nullius(['explain', place], project()), words);
});
