/**
 * A trap is a whole program that looks provable and is not. Node runs it, it must crash on the line that ends with
 * `// crashes .property`, and `check` must not call that place safe. Each is a package of its own, because one trap's
 * imprecision would hide the next one's.
 */
import { join } from 'node:path';
import { expect } from 'vitest';
import { check } from '../../src/index.ts';
import { execute, ROOT } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

/** One ES module, or files by name. The first is the package's entry, and is run unless there is a `CALLER`. */
export type Trap = string | Record<string, string>;

/** Outside code, which `check` leaves out for its name. */
export const CALLER = '.caller.mjs';

/** An ES module, and outside code that has its exports as `all`. */
export const called = (module: string, caller: string): Trap => ({
  'index.mjs': module,
  [CALLER]: `import * as all from './index.mjs';\n${caller}`,
});

const MARK = /\/\/ crashes \.(\w+)$/;
const COMPILER_OPTIONS = {
  target: 'es2022',
  module: 'commonjs',
  rootDir: '.',
  outDir: 'out',
  allowJs: true,
  sourceMap: true,
  noCheck: true,
  experimentalDecorators: true,
  types: [],
};

export const tsconfigWith = (options: object): string =>
  JSON.stringify({ compilerOptions: { ...COMPILER_OPTIONS, ...options } });

function markIn(files: Record<string, string>) {
  const marks = Object.entries(files).flatMap(([file, text]) =>
    text.split('\n').flatMap((source, index) => {
      const property = MARK.exec(source)?.[1];
      return property ? [{ file, line: index + 1, property }] : [];
    }),
  );
  const [mark, ...others] = marks;
  if (!mark || others.length > 0) throw new Error('a trap has exactly one mark');
  return mark;
}

function errorsOf(entry: string, cwd: string): string {
  if (!entry.endsWith('.ts')) return execute(process.execPath, [entry], cwd).stderr;
  execute(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], cwd);
  return execute(process.execPath, ['--enable-source-maps', join('out', entry.replace(/ts$/, 'js'))], cwd).stderr;
}

export async function expectNoProof(trap: Trap): Promise<void> {
  const files = typeof trap === 'string' ? { 'index.mjs': trap } : trap;
  const [entry = ''] = Object.keys(files);
  const { file, line, property } = markIn(files);
  const cwd = writeTree({
    'package.json': JSON.stringify({ name: 'trap', main: entry }),
    ...(entry.endsWith('.ts') && { 'tsconfig.json': tsconfigWith({}) }),
    ...files,
  });

  const { findings, skipped } = await check({ cwd, all: true });
  const here = findings.filter((found) => found.file === file && found.line === line && found.property === property);
  expect(skipped).toEqual([]);
  expect(here.map(({ verdict }) => verdict)).toEqual([expect.not.stringMatching('safe')]);

  const crash = new RegExp(String.raw`TypeError: Cannot read properties of \w+ \(reading '${property}'\)\n(.*)`);
  expect(crash.exec(errorsOf(CALLER in files ? CALLER : entry, cwd))?.[1]).toContain(`${file}:${line}:`);
}
