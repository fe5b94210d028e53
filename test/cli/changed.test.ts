import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, type CheckOptions } from '../../src/index.ts';
import { checkWatched } from '../support/analyses.ts';
import { execute, expectRefusal, nullius } from '../support/command.ts';
import { CRASHING, SOUND } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';
import { put, writeWorkspace } from '../support/workspace.ts';

const hasGit = spawnSync('git', ['--version']).status === 0;
const MANIFEST = { 'package.json': '{ "name": "p" }', '.gitignore': 'node_modules\ngenerated\n' };
const OTHER = CRASHING.replace('digitsAt', 'lettersAt').replace('\\d', '\\w');

function git(cwd: string, ...args: string[]): void {
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false', 'core.hooksPath=none'];
  const env = { GIT_DIR: undefined, GIT_INDEX_FILE: undefined, GIT_WORK_TREE: undefined };
  const { status, stderr } = execute('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], cwd, env);
  if (status !== 0) throw new Error(stderr);
}

function commit(cwd: string): string {
  git(cwd, 'add', '--all');
  git(cwd, 'commit', '--quiet', '-m', 'Change');
  return cwd;
}

function repository(cwd: string): string {
  git(cwd, 'init', '--quiet', '--initial-branch=main');
  return commit(cwd);
}

const committed = (files: Record<string, string>): string => repository(writeTree({ ...MANIFEST, ...files }));

async function newIn(cwd: string, options: CheckOptions = {}): Promise<string[]> {
  const { findings, warnings } = await check({ cwd, changed: 'HEAD', ...options });
  expect(warnings).toBeUndefined();
  return findings.map(({ file, line }) => `${file}:${line}`);
}

describe.skipIf(!hasGit)('--changed', () => {
  test('reports a crash in a file that the change did not touch, and not an old one', async () => {
    const user = `import { get } from './get.js';\nexport const name = () => get().name;`;
    const cwd = committed({ 'old.js': CRASHING, 'user.js': user, 'get.js': 'export const get = () => ({});' });
    put(cwd, 'get.js', 'export const get = () => null;');
    expect(await newIn(cwd)).toEqual(['user.js:2']);
  });

  test('of two places that look the same, the new one is reported, though it has the old fingerprint', async () => {
    const body = (lines: string): string =>
      `export function f(text, flag) {\n  const match = /\\d/.exec(text);\n${lines}}`;
    const old = '  if (flag === 2)\n    return match.index;\n  return 0;\n';
    const cwd = committed({ 'a.js': body(old) });
    put(cwd, 'a.js', body(`  if (flag === 1)\n    return match.index;\n  flag++;\n${old}`));
    expect(await newIn(cwd)).toEqual(['a.js:4']);
  });

  test('moved lines, a renamed function, a renamed file and moved code bring nothing in; a copy does', async () => {
    const cwd = committed({ 'a.js': CRASHING, 'b.js': OTHER + SOUND });
    put(cwd, 'a.js', `\n\n${CRASHING.replace('digitsAt', 'numberAt')}`);
    expect(await newIn(cwd)).toEqual([]);
    renameSync(join(cwd, 'a.js'), join(cwd, 'z z.js'));
    put(cwd, 'b.js', SOUND);
    put(cwd, 'lib/moved.js', OTHER);
    expect(await newIn(cwd)).toEqual([]);
    expect(await newIn(cwd, { paths: ['z z.js'] })).toEqual([]);
    git(cwd, 'add', '--all');
    put(cwd, 'b.js', OTHER + SOUND);
    expect(await newIn(cwd)).toEqual(['lib/moved.js:3']);
  });

  test('a crash that is mended does not excuse a new one like it', async () => {
    const cwd = committed({ 'a.js': CRASHING });
    put(cwd, 'a.js', CRASHING.replace('match.index', 'match?.index') + OTHER);
    expect(await newIn(cwd)).toEqual(['a.js:7']);
  });

  test('compares with where the branch has left the ref', async () => {
    const cwd = committed({ 'old.js': CRASHING });
    git(cwd, 'branch', 'topic');
    put(cwd, 'old.js', SOUND);
    git(commit(cwd), 'checkout', '--quiet', 'topic');
    put(cwd, 'new.js', OTHER);
    commit(cwd);
    expect(await newIn(cwd)).toEqual([]);
    expect(await newIn(cwd, { changed: 'main' })).toEqual(['new.js:3']);
  });

  test('the base has its own declarations, and the ignored and installed files of the working tree', async () => {
    const declared = (type: string): string => `declare module 'own' { export function own(): { id: 1 } | ${type}; }`;
    const uses = ['own', 'dep', './generated/get.js'].map(
      (from, index) => `import * as m${index} from '${from}'; export const f${index} = () => m${index}.own().id;`,
    );
    const cwd = committed({
      'a.ts': uses.join('\n'),
      'own.d.ts': declared('never'),
      'generated/get.js': 'export const own = () => null;',
      'node_modules/dep/package.json': '{ "types": "index.d.ts" }',
      'node_modules/dep/index.d.ts': 'export declare function own(): { id: 1 } | null;',
    });
    put(cwd, 'own.d.ts', declared('null'));
    expect((await check({ cwd })).findings).toHaveLength(3);
    expect(await newIn(cwd)).toEqual(['a.ts:1']);
  });

  test('works from a member of a workspace, whose links lead to the base of its siblings', async () => {
    const lib = (second: string): string => `export const first = () => null;\nexport const second = () => ${second};`;
    const app = `import { first, second } from 'lib';\nexport const a = () => first().x;\nexport const b = () => second().x;`;
    const root = repository(
      writeWorkspace({ lib: { 'index.js': lib('({})') }, app: { 'index.js': app } }, { '.gitignore': 'node_modules' }),
    );
    put(root, 'packages/lib/index.js', lib('null'));
    expect(await newIn(join(root, 'packages/app'))).toEqual(['index.js:3']);
  });

  test('the base is analysed once, and not at all if it was checked when it was the working tree', async () => {
    const analysesIn = async (cwd: string): Promise<number> =>
      (await checkWatched({ cwd, cache: true, changed: 'HEAD' })).analyses.length;
    const [cold, warm] = [committed({ 'a.js': CRASHING }), committed({ 'a.js': CRASHING })];
    await check({ cwd: warm, cache: true });
    for (const cwd of [cold, warm]) put(cwd, 'b.js', OTHER);
    expect([await analysesIn(cold), await analysesIn(warm)]).toEqual([2, 1]);
    put(cold, 'b.js', `\n${OTHER}`);
    expect(await analysesIn(cold)).toBe(1);
  });

  test('with no commit, or no source in it, all is new; a base that cannot be checked is named', async () => {
    const unborn = writeTree({ 'a.js': CRASHING });
    git(unborn, 'init', '--quiet');
    expect(await newIn(unborn)).toEqual(['a.js:3']);
    const cwd = committed({});
    put(cwd, 'lib/a.js', CRASHING);
    expect(await newIn(join(cwd, 'lib'))).toEqual(['a.js:3']);
    put(cwd, 'nullius.config.json', '[');
    rmSync(join(commit(cwd), 'nullius.config.json'));
    expect(await check({ cwd, changed: 'HEAD' })).toMatchObject({
      findings: [{}],
      warnings: [expect.stringContaining('nullius.config.json')],
    });
  });

  test('the status is that of the new reports, and neither the repository nor the temporary folder keeps a trace', () => {
    const cwd = committed({ 'a.js': CRASHING, 'b.js': SOUND });
    const temporary = writeTree({});
    const env = { TMPDIR: temporary, TEMP: temporary };
    utimesSync(join(cwd, 'a.js'), 1000, 1000);
    const state = (): unknown => [
      readFileSync(join(cwd, '.git/index')),
      readdirSync(join(cwd, '.git'), { recursive: true }),
    ];
    const before = state();
    expect(nullius(['--changed'], cwd, env)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('no new likely crashes; 1 was there before.'),
    });
    put(cwd, 'b.js', OTHER);
    expect(nullius(['--changed'], cwd, env)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('1 new likely crash; 1 was there before.'),
    });
    expect(state()).toEqual(before);
    expect(readdirSync(temporary).filter((name) => name.startsWith('nullius'))).toEqual([]);
  });

  test.for([
    [['--changed=--output=x'], 'is not a git ref'],
    [['--changed', 'lib'], 'write paths before --changed'],
    [['--changed', 'gone'], 'is not a commit'],
    [['--changed', 'HEAD:lib'], 'is not a commit'],
    [['--changed', 'main..main'], 'is not a commit'],
    [['--changed', '--shard', '1/2'], 'cannot be used with --shard'],
  ] as const)('refuses %j', ([args, words]) => {
    expectRefusal(nullius(args, committed({ 'lib/a.js': CRASHING })), words);
  });

  test('says so where there is no repository, or no git', () => {
    const cwd = writeTree({ 'a.js': CRASHING });
    expectRefusal(
      nullius(['--changed'], cwd, { LC_ALL: 'C', GIT_CEILING_DIRECTORIES: join(cwd, '..') }),
      'not a git repository',
    );
    expectRefusal(nullius(['--changed'], cwd, { PATH: cwd }), 'needs git');
  });
});
