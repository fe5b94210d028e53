/** Runs `explore` on small apps. A fixture marks each statement at fault, as in `// expect crash`. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { connect } from 'node:net';
import { join, relative } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import type { ExploreResult } from '../../src/pipeline/explore-result.ts';
import { freePort } from '../../src/runtime/visit/free-port.ts';
import { execute, nullius, ROOT } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

export const SERVER = ['--', 'node', 'server.js'];

export function filesOf(name: string): Record<string, string> {
  const folder = join(import.meta.dirname, 'fixtures', name);
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((file) => join(file.parentPath, file.name));
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path, 'utf8')]));
}

export function appOf(files: Record<string, string>): string {
  const cwd = writeTree({ 'package.json': '{}', ...files });
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
  return cwd;
}

export function explore(cwd: string, ...flags: string[]): ExploreResult {
  const { stdout, stderr, status } = nullius(['explore', '--format', 'json', ...flags, ...SERVER], cwd);
  expect(status, stderr).toBeLessThan(2);
  return JSON.parse(stdout);
}

/** Explores a fixture, and expects its marked failures and no others. Gives the requests of each, by line. */
export function exploreFixture(name: string, ...flags: string[]) {
  const files = filesOf(name);
  const cwd = appOf(files);
  const result = explore(cwd, ...flags);
  const marked = Object.entries(files).flatMap(([file, text]) =>
    text.split('\n').flatMap(
      (line, index) =>
        /(?:\/\/|<!--) expect (\w+)/
          .exec(line)
          ?.slice(1)
          .map((kind) => `${kind} ${file}:${index + 1}`) ?? [],
    ),
  );
  expect(result.failures.map(({ kind, file, line }) => `${kind} ${file}:${line}`).sort()).toEqual(marked.sort());
  expect(result.failures.every(({ replayed }) => replayed)).toBe(true);
  const inputs = result.failures.map(({ requests }) =>
    requests.map(({ method, url, body }) => [method, url, body ?? []].flat().join(' ')),
  );
  return { ...result, cwd, inputs };
}

/** How many of the written tests pass, and how many fail. */
export function runTests(cwd: string, ...files: string[]): { pass: number; fail: number; stdout: string } {
  const { stdout } = execute(process.execPath, ['--test', '--test-reporter=tap', ...files], cwd);
  const count = (word: string): number => Number(new RegExp(`^# ${word} (\\d+)`, 'm').exec(stdout)?.[1]);
  return { pass: count('pass'), fail: count('fail'), stdout };
}

/** Starts the app by itself, and gives what a line of the shell prints against it. */
export async function shellAgainst(cwd: string, line: string): Promise<string> {
  const PORT = String(await freePort());
  const app = spawn(process.execPath, ['server.js'], { cwd, env: { ...process.env, PORT }, stdio: 'ignore' });
  onTestFinished(() => void app.kill());
  const listens = async (): Promise<unknown> => {
    const socket = connect(Number(PORT), '127.0.0.1');
    return once(socket, 'connect').finally(() => socket.destroy());
  };
  await expect.poll(listens, { timeout: 30_000 }).toBeDefined();
  return execute('sh', ['-c', line], cwd, { PORT, no_proxy: '*' }).stdout;
}
