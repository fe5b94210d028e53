import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check, type CheckOptions } from '../../src/index.ts';
import { merge } from '../../src/pipeline/shards/merge.ts';
import { dealtTo, runOf } from '../../src/pipeline/units/sharing.ts';
import { checkWatched } from '../support/analyses.ts';
import { expectRefusal, nullius } from '../support/command.ts';
import { BROKEN, CRASHING, SOUND } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';
import { BALLAST, put, writeWorkspace } from '../support/workspace.ts';

const SINGLE = { 'a.js': CRASHING, 'b.js': SOUND, 'c.js': BROKEN, 'd/e.js': CRASHING, 'empty.js': '' };

const workspace = (statement: string): string =>
  writeWorkspace({
    lib: {
      'index.js': 'export const state = { user: {} };\nexport const nameOf = (user) => user.name;',
      'old.js': BROKEN,
    },
    a: { 'index.js': `import { nameOf, state } from 'lib';\nexport function run() { ${statement}; }\n${BALLAST}` },
    b: {
      'index.js': `import { state } from 'lib';\nexport const name = () => state.user.name;\n${BALLAST}`,
      'more.js': CRASHING,
    },
    other: { 'index.js': CRASHING },
  });

const PROJECTS: Record<string, () => string> = {
  'one package': () => writeTree(SINGLE),
  'a workspace': () => workspace('nameOf(null)'),
  'a workspace with shared state': () => workspace('state.user = null'),
};

async function shardsOf(options: CheckOptions, count: number): Promise<{ name: string; text: string }[]> {
  const reports = [];
  for (let index = 1; index <= count; index++) {
    reports.push({ name: `${index}.json`, text: JSON.stringify(await check({ ...options, shard: { index, count } })) });
  }
  return reports;
}

test.for(Object.entries(PROJECTS))('the shards of %s, and its workers, give the whole run', async ([, write]) => {
  const cwd = write();
  for (const all of [false, true]) {
    const whole = await check({ cwd, all });
    expect(whole.summary.likely).toBeGreaterThan(1);
    for (const count of [1, 2, 3, 5, 12]) {
      const merged = merge((await shardsOf({ cwd, all, cache: true }, count)).reverse());
      expect(JSON.stringify(merged)).toBe(JSON.stringify(whole));
      expect(JSON.stringify(await check({ cwd, all, workers: count }))).toBe(JSON.stringify(whole));
    }
  }
});

test('where there are enough packages, each is analysed by one shard', async () => {
  const own = { 'index.js': CRASHING, 'more.js': SOUND };
  const cwd = writeWorkspace({ a: own, b: own, c: own, d: own });
  const analysesOf = async (index: number): Promise<string[]> =>
    (await checkWatched({ cwd, shard: { index, count: 2 } })).analyses;
  expect([await analysesOf(1), await analysesOf(2)]).toEqual([
    ['packages/a', 'packages/c'],
    ['packages/b', 'packages/d'],
  ]);
});

test('every file falls to one shard, and no piece is empty', () => {
  const units = fc.array(fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1, maxLength: 8 }), {
    minLength: 1,
    maxLength: 5,
  });
  const property = fc.property(units, fc.integer({ min: 1, max: 12 }), (weights, hands) => {
    const items = weights.map((own) => own.map((weight) => ({ weight })));
    const loadOf = (files: { weight: number }[]) => ({
      weight: files.reduce((sum, { weight }) => sum + weight, 0),
      most: files.length,
    });
    const dealt = Array.from({ length: hands }, (_, hand) => dealtTo(hand, hands, items, loadOf));
    const runs = dealt.flat().map((piece) => runOf(piece, ({ weight }) => weight));
    expect(runs.filter((run) => run.length === 0)).toEqual([]);
    expect([runs.flat().length, new Set(runs.flat()).size]).toEqual([items.flat().length, items.flat().length]);
    expect(dealt.filter((pieces) => pieces.length > 0)).toHaveLength(Math.min(hands, items.flat().length));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('reports that are not the shards of one run are refused', async () => {
  const cwd = writeTree(SINGLE);
  const [one, two, three] = await shardsOf({ cwd }, 3);
  if (!one || !two || !three) throw new Error('a shard is missing');
  const edited = (from: string | RegExp, to: string) => [one, two, { ...three, text: three.text.replace(from, to) }];
  expect(() => merge([one, three])).toThrow('shard 2/3 is missing');
  expect(() => merge([two])).toThrow('shards 1/3, 3/3 are missing');
  expect(() => merge([one, two, three, { ...two, name: 'copy.json' }])).toThrow(
    'shard 2/3 is given twice: 2.json and copy.json',
  );
  expect(() => merge(edited(/"tool":"\w+"/, '"tool":"other"'))).toThrow('different builds');
  expect(() => merge(edited(/.{20}$/, ''))).toThrow('3.json is not a JSON report');
  expect(() => merge(edited('"findings":[', '"findings":[{},'))).toThrow(/3.json/);
  expect(() => merge(edited('"safe":', '"safe":-1,"x":'))).toThrow('3.json: `summary` is not as nullius writes it');
  const [half] = await shardsOf({ cwd }, 2);
  const [withAll] = await shardsOf({ cwd, all: true }, 3);
  put(cwd, 'b.js', CRASHING);
  const [later] = await shardsOf({ cwd }, 3);
  for (const other of [half, withAll, later])
    expect(() => merge([other ?? one, two, three])).toThrow('shards of different runs');
  const whole = { name: 'whole.json', text: JSON.stringify(await check({ cwd })) };
  expect(() => merge([whole])).toThrow('whole.json is not the report of a shard');
});

test('the commands give the text, the JSON and the status of a whole run', () => {
  const cwd = workspace('nameOf(null)');
  const reports = [1, 2].map((index) => {
    const args = ['--shard', `${index}/2`, '--format', 'json', '--output', `${index}.json`, '--fail-on', 'none'];
    expect(nullius(args, cwd)).toMatchObject({ status: 0, stderr: expect.stringContaining(`in shard ${index} of 2`) });
    return `${index}.json`;
  });
  expect(nullius(['merge', ...reports], cwd)).toEqual({ ...nullius(['--no-cache', '--workers', '3'], cwd), status: 1 });
  expect(
    nullius(['merge', ...reports, '--format', 'json', '--output', 'all.json', '--fail-on', 'confirmed'], cwd).status,
  ).toBe(0);
  expect(readFileSync(join(cwd, 'all.json'), 'utf8')).toBe(
    nullius(['--format', 'json', '--no-cache', '--workers', '0'], cwd).stdout,
  );
  expectRefusal(nullius(['merge', '1.json', 'gone.json'], cwd), 'cannot read gone.json');
  expectRefusal(nullius(['merge', ...reports, '--output', './1.json'], cwd), '1.json is one of the reports to merge');
});

test.for(['--shard=0/2', '--shard=3/2', '--shard=1', '--workers=-1', '--workers=many'])('refuses %s', (flag) => {
  expectRefusal(nullius([flag], writeTree(SINGLE)), 'is invalid');
});
