/** After any edits, a run with the cache gives what a run without it gives. `NULLIUS_RUNS` asks for a longer hunt. */
import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check, type CheckOptions } from '../../src/index.ts';
import { BROKEN, CRASHING, SOUND } from '../support/samples.ts';
import { BALLAST, put, writeWorkspace } from '../support/workspace.ts';

const PLUGIN = `export class Plugin {
  init() { this.log = []; }
  handle() { return this.log.length; }
  constructor() { this.log = null; }
}`;

const SOURCES = [
  CRASHING,
  SOUND,
  BROKEN,
  PLUGIN,
  'export const state = { user: { name: "a" } };\nexport const get = () => state.user;',
  'export const get = () => null;',
  'export const get = () => ({ name: "b" });\nexport const use = (user) => user.name;',
  ...['./x.js', './y.js', '@/x.js', 'lib', 'lib/x.js', '../lib/y.js', '../app/x.js'].flatMap((from) => [
    `import { get } from '${from}';\nexport const name = () => get().name;`,
    `export * from '${from}';`,
  ]),
  `import { get } from /* hidden */ '../lib/x.js';\nexport const name = () => get().name;`,
  `import { use } from '../lib/x.js';\nuse(null);`,
  `import { state } from 'lib';\nexport function reset() { state.user = null; }`,
];

const lifecycle = (order: object): string => JSON.stringify({ lifecycles: [{ class: 'Plugin', order }] });
const alias = (target: string): string => JSON.stringify({ compilerOptions: { paths: { '@/*': [target] } } });
const manifests = (name: string): string[] => [
  ...[{ main: 'index.js' }, { main: 'x.js' }, { exports: { '.': './y.js' } }, {}].map((fields) =>
    JSON.stringify({ name, type: 'module', ...fields }),
  ),
  '{ "name":',
];

const SETTINGS: Record<string, string[]> = {
  'package.json': ['{ "name": "root" }', '{ "name": "root", "workspaces": ["packages/*"] }'],
  'packages/lib/package.json': manifests('lib'),
  'packages/app/package.json': manifests('app'),
  'packages/app/tsconfig.json': [alias('./*'), alias('../lib/*'), '{ "compilerOptions": '],
  'nullius.config.json': [
    lifecycle({ constructor: ['init'], init: ['handle'] }),
    lifecycle({ constructor: ['handle'] }),
    '[',
  ],
  '.gitignore': ['x.js', 'packages/tool', ''],
};

type Edit = { write: string; text: string } | { remove: string } | { rename: string; to: string };

const file = fc.constantFrom(
  ...['lib', 'app', 'tool'].flatMap((name) => ['index.js', 'x.js', 'y.js'].map((own) => `packages/${name}/${own}`)),
);
const setting = fc.constantFrom(
  ...Object.entries(SETTINGS).flatMap(([write, texts]) => texts.map((text) => ({ write, text }))),
);
const edit: fc.Arbitrary<Edit> = fc.oneof(
  { weight: 5, arbitrary: fc.record({ write: file, text: fc.constantFrom(...SOURCES) }) },
  { weight: 3, arbitrary: setting },
  { weight: 1, arbitrary: fc.record({ remove: fc.oneof(file, fc.constantFrom(...Object.keys(SETTINGS))) }) },
  { weight: 1, arbitrary: fc.record({ rename: file, to: file }) },
);

function apply(root: string, change: Edit): void {
  if ('write' in change) put(root, change.write, change.text);
  else if ('remove' in change) rmSync(join(root, change.remove), { force: true });
  else if (existsSync(join(root, change.rename))) renameSync(join(root, change.rename), join(root, change.to));
}

const outcomeOf = (options: CheckOptions): Promise<unknown> =>
  check(options).catch((error: Error) => {
    if (error.name === 'UsageError') return error.message;
    throw error;
  });

test('cached results equal cold ones over random edits', { timeout: 600_000 }, async () => {
  const edits = fc.array(edit, { minLength: 10, maxLength: 14 });
  const paths = fc.constantFrom([], [], ['packages/lib'], ['packages/app']);
  const property = fc.asyncProperty(edits, paths, fc.boolean(), async (changes, named, all) => {
    const user = {
      'index.js': `import { get } from 'lib';\nexport const name = () => get().name;`,
      'ballast.js': BALLAST,
    };
    const cwd = writeWorkspace({
      lib: { 'index.js': `export * from './x.js';`, 'x.js': SOURCES[4] ?? '', 'y.js': PLUGIN },
      app: { ...user, 'y.js': `import { get } from '@/x.js';\nexport const name = () => get().name;` },
      tool: user,
    });
    const options = { cwd, paths: named, all };
    await outcomeOf({ ...options, cache: true });
    for (const change of changes) {
      apply(cwd, change);
      expect(await outcomeOf({ ...options, cache: true })).toEqual(await outcomeOf(options));
    }
  });
  await fc.assert(property, {
    seed: Number(process.env.NULLIUS_SEED ?? 1),
    numRuns: Number(process.env.NULLIUS_RUNS ?? 12),
  });
});
