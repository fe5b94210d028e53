/** Packing runs the build, so it happens in a copy: other tests are running the checkout's `dist`. */
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { execute, ROOT } from '../support/command.ts';
import { CRASHING } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

const SLOW = { timeout: 300_000 };
const UNTRACKED = new Set(['.git', '.nullius', 'dist', 'node_modules']);
const hasGit = spawnSync('git', ['--version']).status === 0;

const CONSUMER = {
  'package.json': '{ "name": "consumer", "private": true, "type": "module" }',
  'lib/digits.js': CRASHING,
  'crash.js': 'const first = (list) => list[0].id;\nfirst([]);\n',
  'use.ts': `import { check, type CheckResult, type Finding } from 'nullius';
import { record } from 'nullius/record';
import { record as same } from 'nullius/capture';
export const recorders: ((error: unknown) => void)[] = [record, same];
const result: CheckResult = await check({ paths: ['lib'], all: true });
export const first: Finding | undefined = result.findings[0];
// @ts-expect-error The types would let this pass if they had decayed to any.
export const wrong: string = result.summary.likely;
`,
  'tsconfig.json': JSON.stringify({
    compilerOptions: { module: 'nodenext', target: 'es2022', strict: true, noEmit: true, types: [] },
    files: ['use.ts'],
  }),
};

function succeed(command: string, args: string[], cwd: string): string {
  // Inside a git hook, these would point git at the checkout.
  const env = { GIT_DIR: undefined, GIT_INDEX_FILE: undefined, GIT_WORK_TREE: undefined };
  const { status, stdout, stderr } = execute(command, args, cwd, env);
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

function copyWorkingFiles(): string {
  const copy = writeTree({});
  for (const name of readdirSync(ROOT)) {
    if (!UNTRACKED.has(name)) cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  }
  return copy;
}

function installAndCheck(source: string): string {
  const consumer = writeTree(CONSUMER);
  succeed('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', source], consumer);
  const { status, stdout } = execute(join(consumer, 'node_modules/.bin/nullius'), ['check', 'lib'], consumer);
  expect(stdout).toContain('likely  null-dereference  lib/digits.js:3:16');
  expect(status).toBe(1);
  return consumer;
}

test('the tarball gives the command, and a library of `check` with its types', SLOW, () => {
  const copy = copyWorkingFiles();
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  const packed = writeTree({});
  succeed('npm', ['pack', '--pack-destination', packed], copy);
  const consumer = installAndCheck(join(packed, ...readdirSync(packed)));

  const shipped = readdirSync(join(consumer, 'node_modules/nullius'));
  expect(shipped).toContain('LICENSE');
  expect(shipped).not.toContain('test');

  const script = `import * as library from 'nullius';
    const { summary } = await library.check({ paths: ['lib'] });
    console.log(JSON.stringify([Object.keys(library), summary.likely]));`;
  expect(JSON.parse(succeed(process.execPath, ['--input-type=module', '-e', script], consumer))).toEqual([
    ['check'],
    1,
  ]);
  succeed(join(ROOT, 'node_modules/.bin/tsc'), [], consumer);

  expect(execute(process.execPath, ['--import', 'nullius/capture', 'crash.js'], consumer).status).toBe(1);
  const reproduced = execute(join(consumer, 'node_modules/.bin/nullius'), ['reproduce', '--out', 'out'], consumer);
  expect(reproduced.stdout).toContain('Reproduced 1 of 1 crash, in 1 test');
});

test('a git URL gives the command', SLOW, ({ skip }) => {
  skip(!hasGit, 'git is not installed, so npm cannot install from a git URL');
  const repository = copyWorkingFiles();
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  succeed('git', ['init', '--quiet'], repository);
  succeed('git', ['add', '.'], repository);
  succeed(
    'git',
    [...settings.flatMap((setting) => ['-c', setting]), 'commit', '--no-verify', '-m', 'Copy'],
    repository,
  );
  installAndCheck(`git+${pathToFileURL(repository).href}`);
});
