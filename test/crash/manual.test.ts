import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';
import { blocksOf, expectPassing, runTests } from '../testgen/written.ts';
import { edit } from './programs.ts';

test("the manual's example is reproduced as it says, and its tests pass after a fix that needs the module's state", () => {
  const [, cart, app, output, tests] = blocksOf('reproduce.md');
  const cwd = writeTree({ 'package.json': '{ "name": "shop", "version": "1.2.0" }', 'cart.js': cart, 'app.js': app });
  expect(nullius(['capture', '--', process.execPath, 'app.js'], cwd).status).toBe(1);
  expect(nullius(['reproduce', '--out', 'test'], cwd)).toEqual({ status: 1, stdout: output, stderr: '' });
  const [file] = /test\/\S+/.exec(output);
  expect(readFileSync(join(cwd, file), 'utf8')).toBe(tests);
  for (const name of ['.nullius', 'app.js']) rmSync(join(cwd, name), { recursive: true });
  expect(runTests(cwd, [file]).stdout).toContain('# fail 2');
  edit(cwd, 'cart.js', (text) => text.replace('get(name)', 'get(name.toLowerCase())'));
  expectPassing(cwd, [file]);
});

test('a captured function tells the text that it was written with', () => {
  const cwd = writeTree({
    'app.js': 'console.log(`${async (a) => (await a).b}`, String(Function.prototype.toString));',
  });
  const { stdout } = nullius(['capture', '--', process.execPath, 'app.js'], cwd);
  expect(stdout).toBe('async (a) => (await a).b function toString() { [native code] }\n');
});
