/** The built package analyses in worker threads, which the tests that import the sources never start. */
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { BIN, execute, expectRefusal, nullius, ROOT } from '../support/command.ts';
import { BROKEN, CRASHING } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

function withLibrary(code: string, cwd: string): string {
  const script = `import { check } from '${pathToFileURL(join(ROOT, 'dist/index.js')).href}';\n${code}`;
  const { stdout, stderr, status } = execute(process.execPath, ['--input-type=module', '-e', script], cwd);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout.trim();
}

test('the library tells of its progress, and lets the process end', () => {
  const cwd = writeTree({ 'a.js': CRASHING, 'b.js': BROKEN });
  const code = `const stages = new Set();
    const { summary } = await check({ onProgress: ({ stage }) => stages.add(stage) });
    console.log(...stages, String(summary.likely));`;
  expect(withLibrary(code, cwd)).toBe('reading analysing checking 1');
});

test('a listener that throws ends the run with its error', () => {
  const code = `await check({ onProgress() { throw new Error('enough'); } }).catch(({ message }) => console.log(message));`;
  expect(withLibrary(code, writeTree({ 'a.js': CRASHING }))).toBe('enough');
});

test('running out of memory is said in one line', () => {
  const lines = Array.from(
    { length: 60_000 },
    (_, index) => `export function f${index}(a) { return a.b ? a.c.d : [a.e]; }`,
  );
  const cwd = writeTree({ 'a.js': lines.slice(0, 30_000).join('\n'), 'b.js': lines.slice(30_000).join('\n') });
  expectRefusal(nullius([], cwd, { NODE_OPTIONS: '--max-old-space-size=48' }), 'ran out of memory');
});

test('runs at once share a cache, and each gives the right report', async () => {
  const cwd = writeTree({ 'a.js': CRASHING });
  const reports = await Promise.all([1, 2, 3].map(() => text(spawn(process.execPath, [BIN], { cwd }).stdout)));
  expect(new Set([...reports, nullius([], cwd).stdout])).toEqual(new Set([nullius(['--no-cache'], cwd).stdout]));
});
