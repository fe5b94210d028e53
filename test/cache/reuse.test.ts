import {
  appendFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { checkWatched } from '../support/analyses.ts';
import { execute, nullius, ROOT } from '../support/command.ts';
import { CRASHING, SOUND } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';
import { BALLAST, put, writeWorkspace } from '../support/workspace.ts';

const likelyIn = async (cwd: string): Promise<number> => (await check({ cwd, cache: true })).summary.likely;

test('the library writes nothing unless it is asked to, and the command unless it is told not to', async () => {
  const cwd = writeTree({ 'a.js': CRASHING });
  await check({ cwd });
  nullius(['--no-cache'], cwd);
  expect(readdirSync(cwd)).toEqual(['a.js']);
  nullius([], cwd);
  expect(existsSync(join(cwd, '.nullius/.gitignore'))).toBe(true);
});

test('an edit redoes the units that have the edited package, and no others', async () => {
  const user = { 'index.js': `import { nameOf } from 'lib';\nexport const name = nameOf({});\n${BALLAST}` };
  const cwd = writeWorkspace({ a: user, b: user, lib: { 'index.js': SOUND }, other: { 'index.js': CRASHING } });
  const redone = async (): Promise<string[]> => (await checkWatched({ cwd, cache: true })).analyses;
  expect(await redone()).toEqual(['packages/a packages/lib', 'packages/b packages/lib', 'packages/other']);
  expect(await redone()).toEqual([]);
  put(cwd, 'packages/a/README.md', 'new');
  expect(await redone()).toEqual([]);
  appendFileSync(join(cwd, 'packages/a/index.js'), 'export const more = 1;');
  expect(await redone()).toEqual(['packages/a packages/lib']);
  appendFileSync(join(cwd, 'packages/lib/index.js'), 'export const more = 1;');
  expect(await redone()).toEqual(['packages/a packages/lib', 'packages/b packages/lib']);
});

test('a copy of the project in another folder can use the cache', async () => {
  const cwd = writeTree({ 'package.json': '{ "name": "p" }', 'a.js': CRASHING });
  const result = await check({ cwd, cache: true });
  const copy = writeTree({});
  cpSync(cwd, copy, { recursive: true });
  expect(await checkWatched({ cwd: copy, cache: true })).toEqual({ result, analyses: [] });
});

test('an edit that keeps the size and the time is seen', async () => {
  const cwd = writeTree({ 'a.js': CRASHING.replace('match.index', 'match .index') });
  const path = join(cwd, 'a.js');
  utimesSync(path, 1000, 1000);
  const { size } = statSync(path);
  expect(await likelyIn(cwd)).toBe(1);
  writeFileSync(path, CRASHING.replace('match.index', 'match?.index'));
  utimesSync(path, 1000, 1000);
  expect(statSync(path).size).toBe(size);
  expect(await likelyIn(cwd)).toBe(0);
});

const USER = `import { find } from 'dep';\nexport const id = () => find().id;\n`;
const declared = (type: string): string => `export declare function find(): { id: number } | ${type};\n`;
const DEP = {
  'node_modules/dep/package.json': '{ "name": "dep", "types": "index.d.ts", "dependencies": { "inner": "1" } }',
};

test.for<[string, string, Record<string, string>, (text: string) => string]>([
  ['a dependency', 'node_modules/dep/index.d.ts', DEP, (text) => text],
  [
    "a dependency's dependency",
    'node_modules/inner/index.d.ts',
    { ...DEP, 'node_modules/dep/index.d.ts': `export * from 'inner';` },
    (text) => text,
  ],
  ['a package of types', 'node_modules/@types/dep/index.d.ts', {}, (text) => text],
  ['an ambient module', 'types/dep.d.ts', {}, (text) => `declare module 'dep' { ${text.replace('declare ', '')} }`],
  [
    'the target of an alias',
    '.types/dep.d.ts',
    { 'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { dep: ['./.types/dep'] } } }) },
    (text) => text,
  ],
])('a declared type that changes in %s is seen', async ([, name, others, wrap]) => {
  const cwd = writeTree({
    'package.json': '{ "name": "p" }',
    'a.ts': USER,
    ...others,
    [name]: wrap(declared('never')),
  });
  utimesSync(join(cwd, name), 1000, 1000);
  expect(await likelyIn(cwd)).toBe(0);
  put(cwd, name, wrap(declared('null ')));
  utimesSync(join(cwd, name), 1000, 1000);
  expect(await likelyIn(cwd)).toBe(1);
});

test('what the compiler has read of an edit that was taken back during the run is not kept', async () => {
  const name = 'node_modules/dep/index.d.ts';
  const cwd = writeTree({ 'package.json': '{ "name": "p" }', 'a.ts': USER, ...DEP, [name]: declared('null') });
  let hasEdited = false;
  const onProgress = (): void => {
    if (!hasEdited) put(cwd, name, declared('never'));
    hasEdited = true;
  };
  expect((await check({ cwd, cache: true, onProgress })).summary.likely).toBe(0);
  put(cwd, name, declared('null'));
  expect(await likelyIn(cwd)).toBe(1);
});

test('a source that is edited during a run is checked again by the next', async () => {
  const cwd = writeTree({ 'a.js': SOUND });
  await check({ cwd, cache: true, onProgress: () => put(cwd, 'a.js', CRASHING) });
  expect(await likelyIn(cwd)).toBe(1);
});

test('a new lockfile, and other flags, are other runs', async () => {
  const cwd = writeTree({ 'package.json': '{ "name": "p" }', 'a.js': CRASHING, 'yarn.lock': 'one' });
  await check({ cwd, cache: true });
  for (const flags of [{ all: true }, { jumping: false }]) {
    expect((await checkWatched({ cwd, cache: true, ...flags })).analyses).toEqual(['.']);
  }
  put(cwd, 'yarn.lock', 'two');
  expect((await checkWatched({ cwd, cache: true })).analyses).toEqual(['.']);
});

test('a damaged cache is done without, and mended', async () => {
  const cwd = writeTree({ 'a.js': CRASHING });
  const result = await check({ cwd, cache: true });
  for (const name of readdirSync(join(cwd, '.nullius/cache'))) {
    const path = join(cwd, '.nullius/cache', name);
    writeFileSync(path, readFileSync(path, 'latin1').replaceAll('"likely":1', '"likely":0'), 'latin1');
  }
  expect(await check({ cwd, cache: true })).toEqual(result);
  expect(await checkWatched({ cwd, cache: true })).toEqual({ result, analyses: [] });
});

test('another build with the same version number reuses nothing', () => {
  const cwd = writeTree({ 'a.js': CRASHING });
  const tool = writeTree({});
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(tool, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(tool, 'node_modules'), 'junction');
  const report = (): string => execute(process.execPath, [join(tool, 'dist/cli/main.js')], cwd).stdout;
  expect(report()).toContain('throws a TypeError');
  for (const name of readdirSync(join(tool, 'dist'), { recursive: true, encoding: 'utf8' })) {
    const path = join(tool, 'dist', name);
    if (name.endsWith('.js'))
      writeFileSync(path, readFileSync(path, 'utf8').replaceAll('throws a TypeError', 'goes wrong'));
  }
  expect(report()).toContain('goes wrong');
});
