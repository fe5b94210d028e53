/** Hunts that found nothing are kept across edits within a package. That must never lose a report. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { check } from '../../src/index.ts';
import { FruitlessHunts } from '../../src/rules/null-dereference/fruitless.ts';
import { writeTree } from '../support/tree.ts';
import { put } from '../support/workspace.ts';

afterEach(() => vi.restoreAllMocks());

function watchSpared() {
  const saves = vi.spyOn(FruitlessHunts.prototype, 'save');
  return () => (saves.mock.contexts as FruitlessHunts[]).reduce((sum, { spared }) => sum + spared, 0);
}

const MANIFEST = { 'package.json': '{ "type": "module", "main": "index.js" }' };

const LIST = 'const list = [];\nexport const add = (item) => list.push({ item });\n';

test('an edit of other code spares a hunt', async () => {
  const cwd = writeTree({
    ...MANIFEST,
    'index.js': `export * from './other.js';\n${LIST}export const at = (index) => list[index].item;`,
    'other.js': 'export const one = () => 1;',
  });
  await check({ cwd, cache: true });
  const spared = watchSpared();
  put(cwd, 'other.js', 'export const two = (text) => text.trim();\nexport const one = () => 2;');
  expect((await check({ cwd, cache: true })).summary.unproven).toBe(1);
  expect(spared()).toBe(1);
});

/** In each, the place in `use.js` is hunted in vain, until only `other.js` changes. */
const WAKING = {
  'a callee returns a null': {
    use: `import { pick } from './other.js';\nexport const use = (index) => pick(index).item;`,
    before: `${LIST}export function pick(index) { return list[index]; }`,
    after: `${LIST}export function pick(index) { return index ? list[index] : null; }`,
  },
  'a new caller passes a null': {
    use: 'export const use = (entry) => entry.item;',
    before: `import { use } from './use.js';\n${LIST}export const run = (index) => use(list[index]);`,
    after: `import { use } from './use.js';\n${LIST}export const run = (index) => use(list[index]), bad = () => use(null);`,
  },
  'another method begins to test the field': {
    use: `import { Base } from './other.js';\nexport class Pipe extends Base { send() { return this.socket.fd; } }`,
    before: `export class Base { socket = null; open() { this.socket = { fd: 1 }; } state() { return this.socket; } }`,
    after: `export class Base { socket = null; open() { this.socket = { fd: 1 }; } state() { return this.socket === null ? 0 : 1; } }`,
  },
};

test.each(Object.entries(WAKING))('a report appears when %s', async (_, { use, before, after }) => {
  const index = `export * from './use.js';\nexport * from './other.js';`;
  const cwd = writeTree({ ...MANIFEST, 'index.js': index, 'use.js': use, 'other.js': before });
  expect((await check({ cwd, cache: true })).summary).toMatchObject({ likely: 0, unproven: 1 });
  put(cwd, 'other.js', after);
  expect((await check({ cwd, cache: true })).findings).toMatchObject([{ file: 'use.js', verdict: 'likely' }]);
});

const FIXTURES = ['beliefs.mjs', 'calls.mjs', 'heap.mjs', 'lists.mjs', 'sources.mjs'];
const CHANGES: [RegExp, string][] = [
  [/\bif \([\w.!]+\)/g, 'if (true)'],
  [/\bif \([\w.!]+\)/g, 'if (false)'],
  [/\breturn [\w.]+;/g, 'return null;'],
  [/(?<=this\.\w+ = )[^;\n]+(?=;)/g, 'null'],
  [/\bthis\.\w+ = [^;\n]+;/g, ';'],
  [/^(?=export function)/gm, 'function added(value) { return value.size; }\n'],
];

test('results equal cold ones over random edits of statements', { timeout: 600_000 }, async () => {
  const spared = watchSpared();
  const edit = fc.tuple(fc.constantFrom(...FIXTURES), fc.constantFrom(...CHANGES), fc.nat());
  const property = fc.asyncProperty(fc.array(edit, { minLength: 6, maxLength: 6 }), async (edits) => {
    const read = (name) => readFileSync(join(import.meta.dirname, '../analysis/fixtures', name), 'utf8');
    const texts = Object.fromEntries(FIXTURES.map((name) => [name, read(name)]));
    const cwd = writeTree(texts);
    await check({ cwd, all: true, cache: true });
    for (const [name, [pattern, text], choice] of edits) {
      const chosen = choice % (texts[name].match(pattern)?.length ?? 1);
      let count = 0;
      texts[name] = texts[name].replace(pattern, (old) =>
        count++ === chosen ? text.replace('added', `f${choice}`) : old,
      );
      put(cwd, name, texts[name]);
      expect(await check({ cwd, all: true, cache: true })).toEqual(await check({ cwd, all: true }));
    }
  });
  await fc.assert(property, {
    seed: Number(process.env.NULLIUS_SEED ?? 1),
    numRuns: Number(process.env.NULLIUS_RUNS ?? 3),
  });
  expect(spared()).toBeGreaterThan(100);
});
