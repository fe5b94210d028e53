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

test('a run gets a component as it is, and its findings get no evidence', () => {
  const cwd = writeTree({ 'package.json': '{}', 'App.vue': APP });
  const script = `process.exit(require('fs').readFileSync('App.vue').length === ${APP.length} ? 0 : 3)`;

  const { stdout } = nullius(['check', '--format', 'json', '--', process.execPath, '-e', script], cwd);

  const { findings, warnings, run } = JSON.parse(stdout) as CheckResult;
  expect(findings.map(({ verdict, evidence }) => [verdict, evidence])).toEqual([['likely', undefined]]);
  expect({ warnings, run }).toEqual({ warnings: undefined, run: { exitCode: 0, instrumented: 0, loaded: 0 } });
});
