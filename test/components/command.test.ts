import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { CheckResult } from '../../src/index.ts';
import { execute, expectRefusal, nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

const APP = `<template><p @click="show" /></template>
<script setup>let user = null; const show = () => user.name;</script>
`;
const FILLED = APP.replace('<p', '<p v-model="user"');

test('a report shows the real line, and a change of the template alone is seen', () => {
  const cwd = writeTree({ 'package.json': '{}', 'App.vue': FILLED });
  for (const args of [['init'], ['add', '.'], ['-c', 'user.name=a', '-c', 'user.email=a@b.c', 'commit', '-m', 'a']])
    execute('git', args, cwd);
  expect(nullius(['check'], cwd).status).toBe(0);

  writeFileSync(join(cwd, 'App.vue'), APP);

  for (const args of [
    ['check', '--changed'],
    ['explain', 'App.vue:2'],
  ]) {
    const { status, stdout } = nullius(args, cwd);
    expect(stdout).toContain('App.vue:2:56');
    expect(stdout).toContain('<script setup>let user = null;');
    expect(status).toBe(1);
  }
  expectRefusal(nullius(['check', '--output', 'App.vue'], cwd), 'will not overwrite');
  expect(readFileSync(join(cwd, 'App.vue'), 'utf8')).toBe(APP);
});

test.each([
  ['App.vue', '', ' setup'],
  ['App.svelte', ' module', ''],
])('a run gives evidence across both scripts of %s, and leaves its markup and lines', (name, once, each) => {
  const text = `<!-- above -->
<script${once}>const find = (key) => (key ? { size: 1 } : null);
find('');</script>
<style></style>
<script${each}>const sizeOf = (key) => find(key).size;
sizeOf('a');</script><template><p @click="sizeOf" on:click={sizeOf} /></template>`;
  const cwd = writeTree({ 'package.json': '{}', [name]: text });
  const script = `const parts = fs.readFileSync('${name}', 'utf8').split(/<\\/?script[ a-z]*>/);
    assert.deepEqual([parts[0], parts[2], parts.join().split('\\n').length], ['<!-- above -->\\n', '\\n<style></style>\\n', 6]);
    new Function(parts[1] + parts[3])();`;

  const { stdout } = nullius(['check', '--format', 'json', '--', process.execPath, '-e', script], cwd);

  const { findings, run } = JSON.parse(stdout) as CheckResult;
  expect(run).toEqual({ exitCode: 0, instrumented: 1, loaded: 1 });
  expect(findings).toMatchObject([{ line: 5, verdict: 'confirmed', counts: { runs: 1, clues: 1 } }]);
});

test("what Svelte's markup binds comes from outside, and a comment in the script ignores a report", () => {
  const svelte = (comment: string, markup: string): string =>
    `<script>\nlet user = null;\nconst show = () => user.name; ${comment}\n</script>\n<p onclick={show}>${markup}</p>`;
  const cwd = writeTree({
    'package.json': '{}',
    'Bound.svelte': svelte('', '<input bind:value={user} />'),
    'Ignored.svelte': svelte('// nullius-ignore null-dereference: never clicked', ''),
    'Plain.svelte': svelte('', ''),
  });

  const { findings } = JSON.parse(nullius(['--all', '--format', 'json'], cwd).stdout) as CheckResult;

  expect(
    findings.map(({ file, line, column, verdict, suppressed }) => [
      `${file}:${line}:${column}`,
      verdict,
      suppressed?.by,
    ]),
  ).toEqual([
    ['Bound.svelte:3:25', 'assumed', undefined],
    ['Ignored.svelte:3:25', 'likely', 'comment'],
    ['Plain.svelte:3:25', 'likely', undefined],
  ]);
});
