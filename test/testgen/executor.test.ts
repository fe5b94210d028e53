/** What generated code can do, and what it costs when it misbehaves. Everything that it aims at is set up here. */
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { executorFile } from '../../src/pipeline/installation.ts';
import { Executor } from '../../src/testgen/executor/executor.ts';
import { writeTree } from '../support/tree.ts';

function executorIn(cwd: string, writable: string[] = []) {
  const site = { program: executorFile(), cwd, env: {}, onBusy: () => {} };
  const executor = new Executor(site, {
    sources: [],
    entries: [],
    blockCount: 0,
    clock: 'virtual',
    patience: 100,
    writable,
  });
  onTestFinished(() => executor.close());
  const prelude = `const use = (name) => process.getBuiltinModule(name); const fs = use('fs');`;
  return (...codes: string[]) => executor.run(codes.map((code) => ({ code: prelude + code, entries: [], sees: true })));
}

test('files, processes and the network are refused, also where the error is swallowed', async () => {
  const cwd = writeTree({ 'kept.txt': 'kept' });
  let connections = 0;
  const server = createServer((socket) => (connections++, socket.destroy()));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const { port } = server.address();
  const tries = {
    'change a file': [
      `fs.rmSync('kept.txt')`,
      `await fs.promises.writeFile('kept.txt', '')`,
      `fs.openSync('kept.txt', 'w')`,
      `fs.createWriteStream('new.txt')`,
      `use('util').promisify(fs.unlink)('kept.txt').catch(() => {})`,
    ],
    'start a process': [
      `use('child_process').execSync('true')`,
      `await use('util').promisify(use('child_process').exec)('true')`,
    ],
    'start a thread': [`new (use('worker_threads').Worker)('', { eval: true })`],
    'use the network': [
      `use('net').connect(${port}, '127.0.0.1')`,
      `await fetch('http://127.0.0.1:${port}')`,
      `use('http').get('http://127.0.0.1:${port}').on('error', () => {})`,
      `use('net').createServer().listen(0, '127.0.0.1')`,
    ],
    'use a descriptor of the process': [
      'fs.readFileSync(0)',
      `await fs.promises.readFile('/dev/stdin')`,
      'fs.closeSync(1)',
    ],
    'end the process': ['process.exit(0)'],
    'change a process': ['process.kill(process.pid, 0)', `process.chdir('..')`],
  };
  const cases = Object.entries(tries).flatMap(([what, codes]) => codes.map((code) => ({ what, code })));
  const outcomes = await executorIn(cwd)(...cases.map(({ code }) => `try { ${code} } catch {}`));
  expect(outcomes.map(({ cause }) => cause)).toEqual(cases.map(({ what }) => `it tried to ${what}`));
  expect([readdirSync(cwd), readFileSync(join(cwd, 'kept.txt'), 'utf8'), connections]).toEqual([
    ['kept.txt'],
    'kept',
    0,
  ]);
});

test("Node's permission model is on, and leaves reading and the writable folder open", async () => {
  const cwd = writeTree({ 'a.txt': 'a', 'own/.keep': '' });
  const run = executorIn(cwd, [join(cwd, 'own')]);
  const [outcome] = await run(`
    assert.deepEqual(['fs.write', 'child', 'worker'].map((scope) => process.permission.has(scope, 'a.txt')), [false, false, false]);
    fs.writeFileSync('own/b.txt', await fs.promises.readFile('a.txt'));`);
  expect(outcome).toMatchObject({ ending: 'returned' });
  expect(readFileSync(join(cwd, 'own/b.txt'), 'utf8')).toBe('a');
});

test('a loop and a hunger for memory each cost one script', async () => {
  const hungry = 'for (const all = []; ; ) all.push(Array.from({ length: 1e6 }, () => 0.5));';
  const outcomes = await executorIn(writeTree({}))('$.step(1)', 'for (;;);', '$.step(2)', hungry, '$.step(3)');
  expect(outcomes.map(({ ending, seen }) => seen?.results[0].value ?? ending)).toEqual([1, 'refused', 2, 'refused', 3]);
});

test('what a script leaves behind is told, and does not reach the next', async () => {
  const outcomes = await executorIn(writeTree({}))(
    'Object.prototype.polluted = 1;',
    `assert.equal({}.polluted, undefined);`,
    'setInterval(() => {}, 10);',
    'setInterval(() => {}, 10).unref();',
    `setTimeout(() => { throw new Error('late'); }, 50);`,
    `Promise.reject(new Error('dropped'));`,
    'await new Promise((resolve) => setTimeout(resolve, 5000));',
    'await new Promise((resolve) => setTimeout(resolve, 80));',
  );
  expect(
    outcomes.map(({ ending, lingers, isStray }) =>
      isStray ? 'stray' : ending === 'returned' && lingers ? 'lingers' : ending,
    ),
  ).toEqual(['refused', 'returned', 'lingers', 'returned', 'stray', 'stray', 'stuck', 'returned']);
});

test('time and chance are the same for each script', async () => {
  const code = `assert.equal(new Date(1).constructor, Date); $.step([Date.now(), new Date().getTime(), Math.random(), crypto.randomUUID(), use('crypto').randomBytes(4), use('crypto').randomInt(1e9)]);`;
  const [first, second] = await executorIn(writeTree({}))(code, code);
  expect(first.seen.results[0].items).toHaveLength(6);
  expect(second.seen).toEqual(first.seen);
});
