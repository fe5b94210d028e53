/** Crash files: how they are kept, and what `reproduce` says of those that it cannot use. */
import { cpSync, existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { readCrash } from '../../src/testgen/crash/read.ts';
import { expectRefusal, nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';
import { expectPassing, runTests, write } from '../testgen/written.ts';
import { COMMONJS, configured, crashesIn, crashFilesIn, edit, preloaded, writeProject } from './programs.ts';

/** Never to be made anew: files that users have kept must stay of use. */
const FORMAT_1 = join(import.meta.dirname, 'fixtures/format-1');

const recording = (body: string, settings = {}): string =>
  writeProject(
    {
      'package.json': '{}',
      'app.js': `const { record } = require('nullius/record');
        function attempt(work, ...args) { try { work(...args); } catch (error) { record(error); record(error); } }
        ${body}`,
      ...configured(settings),
    },
    ['nullius'],
  );

function copyOfFormat1(): string {
  const root = writeTree({});
  cpSync(FORMAT_1, root, { recursive: true });
  return root;
}

test('repetitions are merged and counted, within a run and across runs, in a file for its owner alone', () => {
  const root = recording("for (const id of [1, 2, 3]) attempt(() => { throw new Error('no user ' + id); });");
  expect(preloaded(['app.js'], root)).toEqual({ status: 0, stdout: '', stderr: '' });
  preloaded(['app.js'], root);
  expect(crashesIn(root)).toMatchObject([{ version: 1, kind: 'recorded', count: 6 }]);
  const [path = ''] = crashFilesIn(root);
  const modes = [path, dirname(path)].map((one) => statSync(one).mode & 0o777);
  if (process.platform !== 'win32') expect(modes).toEqual([0o600, 0o700]);
});

test("the oldest crashes make room, and the user's own files stay", () => {
  const root = recording('attempt(() => null.a);\nattempt(() => null.b);\nattempt(() => null.c);', { maxFiles: 2 });
  const kept = join(root, '.nullius/crashes/keep-0123456789ab.json');
  cpSync(join(root, 'package.json'), kept);
  preloaded(['app.js'], root);
  expect(existsSync(kept)).toBe(true);
  rmSync(kept);
  expect(
    crashesIn(root)
      .map(({ error }) => error.at.line)
      .sort(),
  ).toEqual([4, 5]);
});

test('a large state is cut to the limit, and a damaged file is written anew', () => {
  const rows = "Array.from({ length: 20000 }, (_, id) => ({ id, name: 'row ' + id }))";
  const root = recording(`attempt((rows) => rows.owner.name, ${rows});`, { maxMegabytes: 0.1 });
  preloaded(['app.js'], root);
  const [path = ''] = crashFilesIn(root);
  expect(statSync(path).size).toBeLessThan(0.1 * 2 ** 20);
  writeFileSync(path, readFileSync(path).subarray(0, 2000));
  preloaded(['app.js'], root);
  expect(readCrash(path, 'it').frames).not.toEqual([]);
});

test('with no inspector, the file has the error and says why it has no more', () => {
  const hiding = "require('node:inspector').Session = class { connect() { throw new Error('not available'); } };\n";
  const root = writeProject({ ...COMMONJS, 'app.js': hiding + COMMONJS['app.js'] });
  preloaded(['app.js'], root);
  const { status, stdout } = nullius(['reproduce', '--out', 'out'], root);
  expect(stdout).toMatch(/^not reproduced {2}lib\.js:5:42 [^]*inspector is not available/);
  expect([status, existsSync(join(root, 'out'))]).toEqual([0, false]);
});

test('a file of format 1 is reproduced', () => {
  const root = copyOfFormat1();
  const { files, tests, status } = write('reproduce', root, ['crash.json']);
  expect({ tests, status }).toEqual({ tests: 3, status: 1 });
  rmSync(join(root, 'crash.json'));
  expect(runTests(root, files).stdout).toContain('fail 3');
  edit(root, 'cart.js', (text) => text.replace('offer.price', 'offer?.price'));
  expectPassing(root, files);
});

test.for<[string, (text: string) => string]>([
  ['is cut short or damaged', (text) => text.slice(0, text.length / 2)],
  ['is cut short or damaged', () => ''],
  ['is not a crash file of nullius', () => '{ "version": 1, "findings": [] }'],
  ['is not a crash file of nullius', () => 'TypeError: no'],
  ['has format 2, and this nullius reads format 1', (text) => text.replace('"version":1', '"version":2')],
  ['is damaged: its "frames"', (text) => text.replace(/"fn":\[\d+\]/, '"fn":[99999]')],
])('a file %s', ([words, damage]) => {
  const root = copyOfFormat1();
  edit(root, 'crash.json', damage);
  expect(() => readCrash(join(root, 'crash.json'), 'crash.json')).toThrow(`crash.json ${words}`);
});

test('a file from other source code is refused, and so is a folder with none', () => {
  const root = copyOfFormat1();
  expectRefusal(nullius(['reproduce', '--out', 'out'], root), 'there is no crash file in .nullius/crashes');
  edit(root, 'cart.js', (text) => `${text}// A note.\n`);
  const words = 'crash.json is from other source code (shop@1.2.0): cart.js has changed since';
  expectRefusal(nullius(['reproduce', 'crash.json', '--out', 'out'], root), words);
});

test('a bad file does not stop the others, and a changed caller costs only its own frame', () => {
  const root = copyOfFormat1();
  edit(root, 'app.js', (text) => `${text}// A note.\n`);
  const { crashes, stderr } = write('reproduce', root, ['gone.json', 'crash.json']);
  expect(stderr).toBe('nullius: gone.json does not exist\n');
  expect(crashes[0].frames.map(({ reason }) => reason)).toEqual([undefined, undefined, 'app.js has changed since']);
});
