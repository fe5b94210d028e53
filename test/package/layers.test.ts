/** Shows that the linter's layer rule fires on exactly the imports that it should. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, ROOT } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

const LEVELS =
  'cli,lsp report pipeline testgen observe instrument runtime rules refute facts models frontend ir project'
    .split(' ')
    .map((level) => level.split(','));
const LAYERS = LEVELS.flat();
const SELF_CONTAINED = ['report', 'runtime', 'ir', 'project'];

const depthOf = (layer: string): number => LEVELS.findIndex((level) => level.includes(layer));

function refusedAmong(sources: Record<string, string>): string[] {
  const root = writeTree({ ...sources, '.oxlintrc.json': readFileSync(join(ROOT, '.oxlintrc.json')) });
  const { stdout } = execute(process.execPath, [join(ROOT, 'node_modules/oxlint/bin/oxlint'), '--format=json'], root);
  const { diagnostics } = JSON.parse(stdout) as { diagnostics: { code: string; filename: string }[] };
  const refusals = diagnostics.filter(({ code }) => code.includes('no-restricted-imports'));
  return [...new Set(refusals.map(({ filename }) => filename))].toSorted();
}

test('every folder of the source is a layer', () => {
  const folders = readdirSync(join(ROOT, 'src'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(LAYERS).toEqual(expect.arrayContaining(folders.map(({ name }) => name)));
});

test('imports point down the layers, never up', () => {
  const imports = LAYERS.flatMap((from) =>
    [...LAYERS.filter((to) => to !== from), 'index'].map((to) => ({
      file: `src/${from}/${to}.ts`,
      source: `export { a } from '../${to === 'index' ? to : `${to}/a`}.ts';`,
      isRefused: SELF_CONTAINED.includes(from) || depthOf(to) < depthOf(from),
    })),
  );
  const refused = refusedAmong(Object.fromEntries(imports.map(({ file, source }) => [file, source])));
  expect(refused).toEqual(imports.flatMap(({ file, isRefused }) => (isRefused ? [file] : [])).toSorted());
});

test('the rule holds for types, dynamic imports and inner folders', () => {
  const sources = {
    'src/facts/dynamic.ts': `export const a = await import('../refute/a.ts');`,
    'src/facts/type.ts': `import type { A } from '../refute/a.ts'; export type B = A;`,
    'src/rules/inner/deep.ts': `export { a } from '../../pipeline/a.ts';`,
  };
  expect(refusedAmong(sources)).toEqual(Object.keys(sources));
});

test('reports may use the types of findings and the decoder, and no more', () => {
  const refused = refusedAmong({
    'src/report/decoder.ts': `export { decode } from '../project/decode.ts';`,
    'src/report/type.ts': `import type { Finding } from '../rules/finding.ts'; export type A = Finding;`,
    'src/report/value.ts': `import { a } from '../rules/finding.ts'; export const b = a;`,
  });
  expect(refused).toEqual(['src/report/value.ts']);
});
