/** The tests that `reproduce` writes fail with the crash's error, and pass once it is fixed, with no crash file and no nullius. */
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nullius, type Outcome, ROOT } from '../support/command.ts';
import { expectPassing, runTests, write } from '../testgen/written.ts';
import {
  COMMONJS,
  edit,
  FRAMES,
  framesIn,
  MESSAGE,
  MODULES,
  node,
  preloaded,
  typed,
  writeProject,
} from './programs.ts';

type Runner = 'node' | 'vitest' | 'jest';

const SCRIPTS = { vitest: ['vitest/vitest.mjs', 'run'], jest: ['jest/bin/jest.js', '--no-watchman'] } as const;

function run(runner: Runner, root: string, files: string[]): Outcome {
  if (runner === 'node') return runTests(root, files);
  const [script, ...args] = SCRIPTS[runner];
  return node([join(ROOT, 'node_modules', script), ...args], root, { NO_COLOR: '1' });
}

/** The new first line moves every function. */
const fix = (text: string): string => `// Offers may be missing.\n${text.replace('offer.price', 'offer?.price')}`;

function expectRoundTrip(root: string, runner: Runner, library: string, place: string): void {
  const { files, crashes } = write('reproduce', root, ['--runner', runner]);
  expect(crashes[0].frames).toMatchObject(FRAMES.map((name) => ({ function: name, reproduced: true })));
  rmSync(join(root, '.nullius'), { recursive: true });
  const { stdout, stderr } = run(runner, root, files);
  expect(stdout + stderr).toMatch(/fail 4|4 failed/);
  expect(stdout + stderr).toContain(MESSAGE);
  expect(stdout + stderr).toContain(`${library}:${place}`);
  expect(stdout).not.toContain('started');
  edit(root, library, fix);
  const after = run(runner, root, files);
  expect(after.status, after.stdout + after.stderr).toBe(0);
}

test.for<[Runner, Record<string, string>, string[]]>([
  ['vitest', MODULES, ['vitest']],
  ['jest', COMMONJS, []],
])('under %s', ([runner, files, packages]) => {
  const root = writeProject(files, packages);
  preloaded(['app.js'], root);
  expectRoundTrip(root, runner, 'lib.js', '5:42');
});

test('TypeScript that tsx has run as CommonJS', () => {
  const root = writeProject(typed('commonjs'), ['tsx']);
  const { stderr } = preloaded(['--import', 'tsx', 'app.ts'], root);
  expect(stderr).toContain('lib.ts:8\nfunction price(item: Item) { return item.offer.price; }\n');
  expect(stderr).toMatch(/at price \(.*lib\.ts:8:48\)/);
  expectRoundTrip(root, 'node', 'lib.ts', '8:48');
});

test('a place that a source map has no entry of its own for, in a generator that is made from its text', () => {
  const text = `const id = (value: any) => value;
    function* names(users: any[]) { for (const user of users) yield id(user).profile.name; }
    names([{}]).next();`;
  const root = writeProject({ 'package.json': '{}', 'app.ts': text }, ['tsx']);
  preloaded(['--import', 'tsx', 'app.ts'], root);
  expect(write('reproduce', root, []).crashes).toMatchObject([{ standIns: [], frames: [{ reproduced: true }] }]);
});

test('TypeScript that tsx has run as ES modules is watched, though its hooks come after ours', () => {
  const root = writeProject(typed('module'), ['tsx']);
  expect(preloaded(['--import', 'tsx', 'app.ts'], root).stderr).toMatch(/at price \(.*lib\.ts:8:48\)/);
  expect(framesIn(root)).toEqual([FRAMES]);
});

const SERVER = `const http = require('node:http');
const { record } = require('nullius/record');
require('node:fs').writeFileSync('started', '');
const users = { 1: { address: { city: 'Oslo' } }, 2: { address: null } };
const find = (id) => new Promise((done) => setTimeout(done, id * 10, users[id]));
async function city(request, response) {
  const user = await find(request.url.slice(1));
  response.setHeader('city', String(user.address.city));
}
const server = http.createServer((request, response) => {
  city(request, response).catch(record).finally(() => response.end());
});
server.listen(0, '127.0.0.1', async () => {
  await Promise.all([1, 2, 1, 2, 1].map((id) => fetch('http://127.0.0.1:' + server.address().port + '/' + id)));
  server.close();
});
`;

test('of requests that overlap, the one that failed is tested, and the server is not started again', () => {
  const root = writeProject({ 'package.json': '{}', 'app.js': SERVER }, ['nullius']);
  expect(preloaded(['app.js'], root).status).toBe(0);
  for (const name of ['started', 'node_modules/nullius']) rmSync(join(root, name));
  const { files, crashes } = write('reproduce', root, []);
  expect(crashes).toMatchObject([{ count: 2, error: { file: 'app.js', line: 8 } }]);
  expect(crashes[0].frames[0]).toMatchObject({ function: 'city', reproduced: true });
  expect(runTests(root, files).stdout).toContain("Cannot read properties of null (reading 'city')");
  edit(root, 'app.js', (text) => text.replace('address.city', 'address?.city'));
  expectPassing(root, files);
  expect(existsSync(join(root, 'started'))).toBe(false);
});

/** Vitest would obey it here too, if it stood in one piece. */
const PRAGMA = ['@vitest', 'environment none'].join('-');

test("the user's text stays text, in the terminal and in the test", () => {
  const message = ["\u001b[2J*/ '`${process.exit(7)}\u2028", PRAGMA, 'sourceMappingURL=x'].join(' ');
  const root = writeProject({
    'package.json': '{}',
    'lib.js': 'exports.refuse = function refuse(text) { throw new Error(text); };',
    'app.js': `require('./lib.js').refuse(${JSON.stringify(message)});`,
  });
  preloaded(['app.js'], root);
  expect(nullius(['reproduce', '--out', 'out'], root).stdout).not.toContain('\u001b');
  const files = readdirSync(join(root, 'out')).map((name) => join('out', name));
  const text = readFileSync(join(root, ...files), 'utf8');
  expect(text).not.toMatch(/\p{Separator}(?<! )|@vitest-|^\/\/.*sourceMappingURL=/mu);
  expect(runTests(root, files).stdout).toContain('fail 1');
  edit(root, 'lib.js', (source) => source.replace('throw', 'return'));
  expectPassing(root, files);
});
