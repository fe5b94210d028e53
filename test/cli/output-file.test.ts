import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectRefusal, nullius } from '../support/command.ts';
import { BROKEN, CRASHING } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

const read = (root: string, file: string): string => readFileSync(join(root, file), 'utf8');
const isWindows = process.platform === 'win32';

test('the file gets the report without colour, and standard error the outcome', () => {
  const root = writeTree({ 'a.js': CRASHING });
  const { status, stdout, stderr } = nullius(['--output', 'report.txt'], root, { FORCE_COLOR: '1' });
  expect(read(root, 'report.txt')).toBe(nullius([], root).stdout);
  expect(stderr).toBe('nullius: Found 1 likely crash. The report is in report.txt\n');
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
});

test('the extension chooses the format, unless one is named', () => {
  const root = writeTree({ 'a.js': CRASHING });
  nullius(['--output', 'report.html'], root);
  nullius(['--output', 'report.json', '--format', 'text'], root);
  expect(read(root, 'report.html')).toMatch(/^<!doctype html>/);
  expect(read(root, 'report.json')).toMatch(/^likely /);
});

test('explain replaces an older report, and leaves nothing else behind', () => {
  const root = writeTree({ 'a.js': CRASHING, 'report.json': 'old' });
  nullius(['explain', 'a.js:3', '--format', 'json', '--output', 'report.json'], root);
  expect(JSON.parse(read(root, 'report.json'))).toMatchObject({ findings: [{ line: 3 }] });
  expect(readdirSync(root).toSorted()).toEqual(['a.js', 'report.json']);
});

test.for(['gone.js', 'broken.js'])('a run that fails on %s keeps the older report', (path) => {
  const root = writeTree({ 'broken.js': BROKEN, 'report.txt': 'old' });
  expectRefusal(nullius([path, '--output', 'report.txt'], root), path);
  expect(read(root, 'report.txt')).toBe('old');
});

test.for(['a.js', 'package.json', 'tsconfig.json'])('%s is not overwritten', (file) => {
  const root = writeTree({ 'a.js': CRASHING, 'package.json': '{}', 'tsconfig.json': '{}' });
  const before = read(root, file);
  expectRefusal(nullius(['--output', file], root), `will not overwrite ${file}`);
  expect(read(root, file)).toBe(before);
});

test.skipIf(isWindows)('a source is not overwritten through a link', () => {
  const root = writeTree({ 'a.js': CRASHING });
  symlinkSync('a.js', join(root, 'report.txt'));
  expectRefusal(nullius(['--output', 'report.txt'], root), 'will not overwrite');
});

test.skipIf(isWindows)('a link to a report stays a link, and the report keeps its permissions', () => {
  const root = writeTree({ 'a.js': CRASHING, 'real.txt': 'old' });
  chmodSync(join(root, 'real.txt'), 0o600);
  symlinkSync('real.txt', join(root, 'link.txt'));
  nullius(['--output', 'link.txt'], root);
  expect(read(root, 'real.txt')).toContain('Found 1 likely crash');
  expect(lstatSync(join(root, 'link.txt')).isSymbolicLink()).toBe(true);
  expect(statSync(join(root, 'real.txt')).mode & 0o777).toBe(0o600);
});

test.skipIf(isWindows)('the report can be thrown away', () => {
  expect(nullius(['--output', devNull], writeTree({ 'a.js': CRASHING }))).toMatchObject({ status: 1, stdout: '' });
});

test.for([
  ['gone/report.txt', 'cannot write gone/report.txt: its folder does not exist'],
  ['lib', 'cannot write lib: it is a folder'],
  ['lib/a.js/report.txt', 'cannot write lib/a.js/report.txt'],
  ['', '--output needs the name of a file'],
] as const)('refuses to write to "%s"', ([file, words]) => {
  expectRefusal(nullius(['--output', file], writeTree({ 'lib/a.js': CRASHING })), words);
});
