/** Runs the commands that write tests, and then those tests. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { execute, nullius } from '../support/command.ts';

export function write(command: string, cwd: string, args: string[], run: string[] = []) {
  const words = [command, '--out', 'out', '--format', 'json', ...args, ...(run.length > 0 ? ['--', ...run] : [])];
  const { status, stdout, stderr } = nullius(words, cwd);
  expect(stdout, stderr).toMatch(/^\{/);
  const result = JSON.parse(stdout);
  return {
    ...result,
    status,
    stderr,
    text: result.files.map((file) => readFileSync(join(cwd, file), 'utf8')).join('\n'),
  };
}

export const runTests = (cwd: string, files: string[]) =>
  execute(process.execPath, ['--test', ...files], cwd, { NODE_TEST_CONTEXT: undefined });

export function expectPassing(cwd: string, files: string[]): void {
  const { status, stdout } = runTests(cwd, files);
  expect(status, stdout).toBe(0);
}

/** The fenced blocks of a page of the manual. */
export function blocksOf(page: string): string[] {
  const text = readFileSync(join(import.meta.dirname, '../../docs', page), 'utf8');
  return [...text.matchAll(/^```\w*\n([^]*?)^```/gm)].map(([, block]) => block);
}
