import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { BIN } from '../support/command.ts';
import { BROKEN, CRASHING, SOUND } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';
import { put } from '../support/workspace.ts';

/** With `--output`, each round says its outcome on standard error. */
function startWatching(cwd: string, ...args: string[]) {
  const child = spawn(process.execPath, [BIN, '--watch', '--output', 'report.txt', ...args], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = createInterface({ input: child.stderr })[Symbol.asyncIterator]();
  const nextRound = async (): Promise<string> => {
    let said = '';
    for (let line = await lines.next(); !line.done && !line.value.includes('watching'); line = await lines.next())
      said = line.value;
    return said;
  };
  return { child, nextRound };
}

test('each change gives one round, a mistake does not end the watch, and its own files start none', async () => {
  const cwd = writeTree({ 'package.json': '{ "name": "p" }', 'a.js': SOUND });
  const { child, nextRound } = startWatching(cwd);
  /** As editors save, so that no round sees half a file. */
  const save = (name: string, text: string): void => {
    put(cwd, '.swap', text);
    renameSync(join(cwd, '.swap'), join(cwd, name));
  };
  expect(await nextRound()).toContain('no likely crashes');
  save('a.js', CRASHING);
  expect(await nextRound()).toContain('1 likely crash.');
  expect(readFileSync(join(cwd, 'report.txt'), 'utf8')).toContain('a.js:3:16');
  renameSync(writeTree({ 'deep/b.js': CRASHING, 'c.js': CRASHING }), join(cwd, 'lib'));
  expect(await nextRound()).toContain('3 likely crashes.');
  save('lib/deep/b.js', BROKEN);
  expect(await nextRound()).toContain('2 likely crashes; 1 file was skipped');
  save('nullius.config.json', '{ "lifecycles": ');
  expect(await nextRound()).toContain('nullius.config.json: line 1');
  rmSync(join(cwd, 'nullius.config.json'));
  expect(await nextRound()).toContain('2 likely crashes');
  rmSync(join(cwd, 'a.js'));
  expect(await nextRound()).toContain('1 likely crash;');
  child.kill('SIGINT');
  if (process.platform !== 'win32') expect(await once(child, 'exit')).toEqual([0, null]);
});

test('a declaration is watched too, even with no cache', async () => {
  const declared = (type: string): string => `declare module 'dep' { export function find(): { id: 1 } | ${type}; }`;
  const source = `import { find } from 'dep';\nexport const id = () => find().id;`;
  const cwd = writeTree({ 'package.json': '{ "name": "p" }', 'a.ts': source, 'types/dep.d.ts': declared('never') });
  const { nextRound } = startWatching(cwd, '--no-cache');
  expect(await nextRound()).toContain('no likely crashes');
  put(cwd, 'types/dep.d.ts', declared('null'));
  expect(await nextRound()).toContain('1 likely crash');
});
