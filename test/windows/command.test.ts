/** `windows` as a user runs it. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readEarlier } from '../../src/pipeline/windows/compare.ts';
import { expectRefusal, nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';
import { blocksOf } from '../testgen/written.ts';

const RUN = ['--', 'node', 'test.js'];

test("the manual's example, and what its fix does to the window", () => {
  const [, source, run, output, compared] = blocksOf('windows.md');
  const cwd = writeTree({ 'package.json': '{ "type": "module" }', 'session.js': source, 'test.js': run });
  expect(nullius(['windows', ...RUN], cwd)).toEqual({ status: 0, stdout: output, stderr: '' });
  nullius(['windows', '--output', 'old.json', ...RUN], cwd);
  writeFileSync(
    join(cwd, 'session.js'),
    `\n${source.replace('return this.user.name', 'return this.user && this.user.name')}`,
  );
  const { stdout } = nullius(['windows', '--compare', 'old.json', ...RUN], cwd);
  for (const line of compared.trim().split('\n')) expect(stdout).toContain(line);
  expectRefusal(
    nullius(['windows', '--no-heap', '--compare', 'old.json', ...RUN], cwd),
    'old.json was measured without --no-heap',
  );
  writeFileSync(join(cwd, 'old.json'), readFileSync(join(cwd, 'old.json'), 'utf8').slice(0, 300));
  expectRefusal(nullius(['windows', '--compare', 'old.json', ...RUN], cwd), 'old.json is not a report of windows');
  expect(() => readEarlier('other.json', '{ "version": 1, "sites": [] }', true)).toThrow('is not a report of windows');
  expectRefusal(nullius(['windows'], cwd), 'windows needs a command to run');
});

test('a place is bottlenecked only if every path to it passes a check that the run saw', () => {
  const source = `
    function ensure(box) { if (!box) throw new Error(); return box; }
    function maybe(box, isStrict) { if (isStrict && !box) throw new Error(); return box; }
    function inner(box) { return box.byCaller; }
    function shared(box) { return box.byOneCaller; }
    export function open(box) { return box.byPublicCaller; }
    export function main(a, b, c, d, isStrict) {
      if (a) a.local;
      ensure(b).byCallee;
      maybe(c, isStrict).byOneBranch;
      if (!isStrict) shared(a);
      if (d) [inner(d), shared(d), open(d), () => 0, (() => d.byClosure)()];
    }`;
  const cwd = writeTree({
    'package.json': '{ "type": "module" }',
    'index.js': source,
    'test.js': "import { main } from './index.js'; main({}, {}, {}, {}, true);",
  });
  const { sites } = JSON.parse(nullius(['windows', '--format', 'json', ...RUN], cwd).stdout);
  expect(Object.fromEntries(sites.map(({ property, bottlenecked }) => [property, bottlenecked]))).toEqual({
    local: true,
    byCallee: true,
    byCaller: true,
    byClosure: true,
    byOneBranch: false,
    byOneCaller: false,
    byPublicCaller: false,
  });
  expect(sites.find(({ property }) => property === 'byCallee').checks).toEqual([
    { file: 'index.js', line: 2, column: 33, kind: 'check' },
  ]);
});

test('the shadow heap goes with the real one', () => {
  const cwd = writeTree({
    'package.json': '{ "type": "module" }',
    'index.js': `
      const table = {};
      export function churn(note) {
        for (let count = 0; count < 1000; count++) {
          const node = { next: { count } };
          table['key' + count] = node.next;
          note(node.next);
          delete table['key' + count];
        }
      }`,
    'test.js': `
      import { churn } from './index.js';
      const all = [];
      churn((object) => all.push(new WeakRef(object)));
      await new Promise(setImmediate);
      gc();
      process.exitCode = all.filter((reference) => reference.deref()).length > 2 ? 1 : 0;`,
  });
  const { run, summary } = JSON.parse(
    nullius(['windows', '--format', 'json', '--', 'node', '--expose-gc', 'test.js'], cwd).stdout,
  );
  expect([run.exitCode, summary.measured]).toEqual([0, 4]);
});
