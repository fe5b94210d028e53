import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, execute, expectRefusal, nullius, ROOT, withoutProgress } from '../support/command.ts';
import { CRASHING, SOUND } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

test.for([
  ['check gone', 'gone: no such file or folder'],
  ['gone.js', 'gone.js: no such file or folder'],
  ['check empty', 'no source files in empty'],
  ['empty/notes.txt', 'not a JavaScript or TypeScript file'],
  ['--alll', "unknown option '--alll' (did you mean --all?)"],
  ['--format xml', 'text, json'],
  ['--fail-on always', 'confirmed, likely, none'],
  ['--output', 'argument missing'],
  ['--print-ir --format json', 'cannot be used with'],
  ['explian a.js:2', "'explian' is not a command, a file or a folder (did you mean explain?)"],
  ['help nothing', 'no such command'],
  ['explain', 'missing required argument'],
  ['explain a.js:2 --all', "unknown option '--all'"],
] as const)('refuses `%s` in one line', ([line, words]) => {
  expectRefusal(nullius(line.split(' '), writeTree({ 'a.js': SOUND, 'empty/notes.txt': '' })), words);
});

test('--version prints the version of the package', () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(nullius(['--version'], writeTree({}))).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
});

test.for([
  ['--help', 'Exit status'],
  ['check --help', '--fail-on'],
  ['help explain', 'file:line:column'],
] as const)('`%s` helps', ([line, words]) => {
  const outcome = nullius(line.split(' '), writeTree({}));
  expect(outcome).toEqual({ status: 0, stdout: expect.stringContaining(words), stderr: '' });
});

test('an internal error is owned up to, with its stack', () => {
  const fault = `Intl.Segmenter = class { constructor() { throw new RangeError('planted'); } };`;
  const root = writeTree({ 'a.js': CRASHING, 'fault.cjs': fault });
  const { status, stderr } = execute(process.execPath, ['--require', './fault.cjs', BIN, 'a.js'], root);
  expect(withoutProgress(stderr)).toMatch(/^nullius: internal error.*defect of nullius.*\nRangeError: planted\n +at /);
  expect(status).toBe(2);
});
