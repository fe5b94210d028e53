/** Captures a program, has its tests written, and runs them. For the tests of what a crash file holds. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import type { CrashResult } from '../../src/pipeline/tests-result.ts';
import { execute, nullius, ROOT } from '../support/command.ts';

export const RECORD = JSON.stringify(join(ROOT, 'dist/record.cjs'));
export const CRASHES = '.nullius/crashes';

export const fixture = (name: string): string => readFileSync(join(import.meta.dirname, 'fixtures', name), 'utf8');

/** Gives what the program prints. */
export function capture(root: string, entry: string, flags: string[] = [], env: NodeJS.ProcessEnv = {}): string {
  const { status, stdout, stderr } = nullius(['capture', ...flags, '--', process.execPath, entry], root, env);
  expect(status, stderr).toBe(0);
  return stdout;
}

export function reproduce(root: string): CrashResult[] {
  const { stdout, stderr } = nullius(['reproduce', '--out', 'out', '--runner', 'node', '--format', 'json'], root);
  expect(stdout, stderr).toMatch(/^\{/);
  return (JSON.parse(stdout) as { crashes: CrashResult[] }).crashes;
}

/** By function: `true`, or why its frame has no test. */
export const verdictsOf = (crashes: readonly CrashResult[]) =>
  Object.fromEntries(crashes.flatMap(({ frames }) => frames.map((frame) => [frame.function, frame.reason ?? true])));

/** By name, the text of each file in a folder. */
export const filesIn = (root: string, folder: string) =>
  Object.fromEntries(
    readdirSync(join(root, folder)).map((name) => [name, readFileSync(join(root, folder, name), 'utf8')]),
  );

/** Runs all written tests in one process. By function: `passes`, or the message that its test fails with. */
export function runWritten(root: string): Record<string, string> {
  const tests = Object.keys(filesIn(root, 'out')).filter((name) => name.includes('.test.'));
  writeFileSync(join(root, 'all.mjs'), tests.map((name) => `import './out/${name}';`).join('\n'));
  const reporter = `--test-reporter=${new URL('fixtures/outcomes.mjs', import.meta.url).href}`;
  const { stdout, stderr } = execute(process.execPath, [reporter, 'all.mjs'], root, { NODE_TEST_CONTEXT: undefined });
  expect(stdout, stderr).toMatch(/^\{/);
  return JSON.parse(stdout) as Record<string, string>;
}

export function edit(root: string, name: string, changes: Record<string, string>): void {
  let text = readFileSync(join(root, name), 'utf8');
  for (const [before, after] of Object.entries(changes)) {
    expect(text).toContain(before);
    text = text.replace(before, () => after);
  }
  writeFileSync(join(root, name), text);
}
