/** Small projects with one crash that only a run confirms, and the means to run the command in them. */
import { lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { nullius, ROOT } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

const FUNCTION = 'function first(text) {\n  const match = /a(b)/.exec(text);\n  return match[1];\n}\n';
/** The line of the crash in each of the sources. */
export const LINE = 3;
export const COMMON_JS = `${FUNCTION}module.exports = { first };\n`;
export const MODULE = `export ${FUNCTION}`;
export const TYPED = MODULE.replace('(text)', '(text: string)').replace('match[1]', 'match![1]');

export const CALLS = `first('ab'); try { first('x'); } catch {}`;
export const REQUIRE = `const { first } = require('../src/first.js');`;
export const IMPORT = `import { first } from '../src/first.js';`;
export const PLAIN = { 'package.json': '{}', 'src/first.js': COMMON_JS, 'test/plain.js': `${REQUIRE} ${CALLS}` };

export interface Report {
  readonly run: { readonly exitCode: number; readonly loaded: number };
  readonly findings: readonly { readonly file: string; readonly verdict: string; readonly evidence?: string }[];
  readonly stderr: string;
}

/** With the packages that nullius itself has installed. */
export function withTools(files: Record<string, string>): string {
  const root = writeTree({ 'package.json': '{}', ...files });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'), 'junction');
  return root;
}

/** From each path to the text of its link. */
export function addLinks(root: string, links: Record<string, string>): void {
  for (const [name, target] of Object.entries(links)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    symlinkSync(target, join(root, name));
  }
}

export function checkWith(
  command: readonly string[],
  cwd: string,
  paths: string[] = [],
  env?: NodeJS.ProcessEnv,
): Report {
  const args = ['check', ...paths, '--all', '--no-cache', '--format', 'json', '--', ...command];
  const { stdout, stderr } = nullius(args, cwd, env);
  expect(stdout, stderr).toMatch(/^\{/);
  return { ...JSON.parse(stdout), stderr };
}

export function expectConfirmed({ run, findings, stderr }: Report, exitCode = 0): void {
  expect(run.exitCode, stderr).toBe(exitCode);
  expect(findings).toContainEqual(
    expect.objectContaining({ file: expect.stringMatching(/first\./), verdict: 'confirmed', evidence: 'reinforced' }),
  );
}

/** Every path below a folder, with the bytes of a file or the text of a link. */
export function contentsOf(path: string): unknown {
  const stats = lstatSync(path);
  if (stats.isSymbolicLink()) return { link: readlinkSync(path) };
  if (stats.isFile()) return readFileSync(path, 'latin1');
  return Object.fromEntries(readdirSync(path).map((name) => [name, contentsOf(join(path, name))]));
}
