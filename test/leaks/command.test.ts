import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { nullius, ROOT } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

const PAGE = readFileSync(join(ROOT, 'docs/leak.md'), 'utf8');
const [, EXAMPLE, OUTPUT] = /```js\n(.*?)```\s*```\n(.*?)```/s.exec(PAGE) ?? [];

const JOBS = `
const queue = new Set();
export class Job {
  constructor() {
    queue.add(this);
  }
  finish() {
    BODY
  }
}
export class Retry extends Job {}
`;

async function leaksIn(tree) {
  const { findings } = await check({ cwd: writeTree(tree), all: true });
  return findings.filter(({ rule }) => rule === 'leak').map(({ verdict, message }) => `${verdict} ${message}`);
}

test('the example of the manual gives the report that it shows, and explain repeats it', () => {
  const cwd = writeTree({ 'room.js': EXAMPLE });
  const { status, stdout } = nullius(['check'], cwd);
  expect(status).toBe(1);
  expect(stdout).toContain(OUTPUT);
  expect(nullius(['explain', /room\.js:\d+/.exec(OUTPUT)[0]], cwd).stdout).toContain(
    OUTPUT.slice(OUTPUT.indexOf('\n')),
  );
});

test('the configuration names short-lived classes, with or without a tear-down', async () => {
  const tree = (shortLived, body = '') => ({
    'a.js': JOBS.replace('BODY', body),
    'nullius.config.json': JSON.stringify({ shortLived }),
  });
  expect(await leaksIn(tree([]))).toEqual([]);
  expect(await leaksIn(tree([{ class: 'Retry' }]))).toEqual([
    'likely `queue` keeps each `Retry` alive: nothing lets go of it.',
  ]);
  const declared = [{ class: 'Job', tearDown: 'finish' }];
  expect(await leaksIn(tree(declared))).toEqual([
    'likely `queue` keeps each `Job` alive: `finish` does not let go of it.',
  ]);
  expect(await leaksIn(tree(declared, 'queue.delete(this);'))).toEqual([expect.stringMatching(/^assumed/)]);
});

test('the last hook of a declared lifecycle is a tear-down', async () => {
  const lifecycles = [{ class: 'Job', order: { constructor: ['finish'] } }];
  const leaks = await leaksIn({
    'a.js': JOBS.replace('BODY', ''),
    'nullius.config.json': JSON.stringify({ lifecycles }),
  });
  expect(leaks).toEqual([expect.stringContaining('`finish` does not let go')]);
});

test('a change of the short-lived classes is not answered from the cache', () => {
  const cwd = writeTree({ 'a.js': JOBS.replace('BODY', ''), 'package.json': '{}' });
  expect(nullius(['check'], cwd).status).toBe(0);
  writeFileSync(join(cwd, 'nullius.config.json'), '{ "shortLived": [{ "class": "Job" }] }');
  expect(nullius(['check'], cwd).status).toBe(1);
});

test('the root may be in another file, and a comment silences the report', async () => {
  const tree = (comment) => ({
    'state.cjs': 'exports.open = [];',
    'index.cjs': `const state = require('./state.cjs');
      function File() {
        state.open.push(this); ${comment}
      }
      File.prototype.close = function () {};
      module.exports = File;`,
  });
  const reports = async (comment) =>
    (await check({ cwd: writeTree(tree(comment)) })).findings.filter((it) => !it.suppressed);
  expect(await reports('')).toMatchObject([{ rule: 'leak', file: 'index.cjs', line: 3 }]);
  expect(await reports('// nullius-ignore leak: there are few files')).toEqual([]);
});
