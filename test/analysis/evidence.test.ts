import { expect, test, vi } from 'vitest';
import { sync } from '../../src/frontend/types/compiler.ts';
import { check } from '../../src/index.ts';
import { explain } from '../../src/pipeline/explain.ts';
import { writeTree } from '../support/tree.ts';

async function reportsOn(files: Record<string, string>) {
  const { findings } = await check({ cwd: writeTree(files) });
  return findings.map(({ line, property, reason }) => `${line} ${property} ${reason}`);
}

const STORE = {
  'package.json': '{ "name": "shop", "main": "index.js" }',
  'node_modules/store/package.json': '{ "name": "store", "types": "index.d.ts" }',
  'node_modules/store/index.js': '',
  'node_modules/store/index.d.ts': `export interface Row { id: number }
    export function find(id: number): Row | undefined;
    export function fetch(id: number): Promise<Row | null>;
    export function create(): Row;
    export function has(id: number): boolean;`,
};

test("a dependency's results are what it declares", async () => {
  const index = `const { find, fetch, create, has } = require('store');
    exports.found = (id) => find(id).id;
    exports.fetched = async (id) => (await fetch(id)).id;
    exports.promised = (id) => Boolean(fetch(id).then && 1);
    exports.created = () => create().id;
    exports.asked = (id) => has(id) && find(id).id;`;
  expect(await reportsOn({ ...STORE, 'index.js': index })).toEqual([
    '2 id declared-nullable',
    '3 id declared-nullable',
  ]);
});

test("a dependency's function that answers a failed test is taken to throw, and a method is not", async () => {
  const index = `import { error, log } from 'framework';
    const find = (id) => (id ? { id } : null);
    export function thrown(id) { const row = find(id); if (!row) error(404); return row.id; }
    export function tried(id) { try { const row = find(id); if (!row || row.gone) { log.warn(id); error(id ? 410 : 404); } return row.id; } finally { log.end(); } }
    export function believed(user) { if (!user) error(401); return user.id; }
    export function logged(id) { const row = find(id); if (!row) log.warn(id); return row.id; }
    export function unrelated(id, quiet) { const row = find(id); if (!quiet) error(id); return row.id; }`;
  expect(await reportsOn({ 'index.js': index })).toEqual(['6 id null-literal', '7 id null-literal']);
});

test('a declared type proves nothing', async () => {
  const cwd = writeTree({ ...STORE, 'index.js': "exports.f = () => require('store').create().id;" });
  const { findings } = await check({ cwd, all: true });
  expect(findings.find(({ property }) => property === 'id')).toMatchObject({ verdict: 'assumed' });
});

test('JSDoc counts as a declaration, and the trace leads to it', async () => {
  const index = `/**
     * @typedef {Object} Options
     * @property {{ times: number }} [retry]
     */
    /** @param {Options} options */
    exports.f = (options) => options.retry.times;`;
  const { findings } = await check({ cwd: writeTree({ 'index.js': index }) });
  expect(findings).toMatchObject([{ line: 6, property: 'times', value: 'undefined', cause: { line: 3 } }]);
});

test('without the compiler, the run goes on and says so', async () => {
  const cwd = writeTree({ 'a.ts': 'export const f = (o: { a?: { b: 1 } }) => o.a!.b;' });
  expect((await check({ cwd })).findings).toHaveLength(1);
  const start = vi.spyOn(sync().API.prototype as Record<string, unknown>, 'createSnapshot', 'get');
  start.mockImplementation(() => {
    throw new Error('no binary');
  });
  const result = await check({ cwd }).finally(() => start.mockRestore());
  expect(result).toMatchObject({ findings: [], warnings: [expect.stringContaining('no binary')] });
});

test("a listener's argument may be absent only for the emitter that leaves it out", async () => {
  const listen = (module: string) => `require('${module}');
    exports.watch = (session) => session.on('goaway', (code, id, data) => code.x + data.length);`;
  expect(await reportsOn({ 'a.js': listen('node:http2') })).toEqual(['2 length library-null']);
  expect(await reportsOn({ 'a.js': listen('node:path') })).toEqual([]);
});

test('a result that other callers test counts where just one does not', async () => {
  const program = (bare: number) => `const items = [];
    exports.add = (item) => items.push({ item });
    const peek = () => items[items.length - 2];
    ${[1, 2, 3].map((n) => `exports.tested${n} = () => peek()?.item;`).join(' ')}
    ${Array.from({ length: bare }, (_, n) => `exports.bare${n} = () => peek().item;`).join(' ')}`;
  expect(await reportsOn({ 'a.js': program(1) })).toEqual(['5 item checked-elsewhere']);
  expect(await reportsOn({ 'a.js': program(2) })).toEqual([]);
});

test('a callee is listed only if it is reported, or is all that there is to explain', async () => {
  const cwd = writeTree({ 'a.js': 'const run = (done) => done();\nexports.f = (g) => {\n  g();\n  run();\n};' });
  const { findings, summary } = await check({ cwd, all: true });
  expect(findings.filter(({ access }) => access === 'call')).toMatchObject([
    { line: 1, verdict: 'likely', message: '`done` can be undefined here: calling it throws a TypeError.' },
  ]);
  expect(summary).toMatchObject({ assumed: 0, likely: 1 });
  expect(explain({ file: 'a.js', line: 3 }, { cwd }).findings).toMatchObject([{ access: 'call', verdict: 'assumed' }]);
});

test('the places that one null reaches name one cause', async () => {
  const cwd = writeTree({
    'a.js': `const find = (id) => (id > 0 ? {} : null);
      exports.name = (id) => find(id).name;
      exports.size = (id) => find(id).size;
      exports.both = (user) => [user && user.id, user.name];`,
  });
  const { findings } = await check({ cwd });
  expect(findings.map(({ cause, certainty }) => `${cause?.line} ${certainty}`)).toEqual(['1 high', '1 high', '4 low']);
});
