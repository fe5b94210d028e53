/** The command runs in a copy that is like the project, and the project stays as it was. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { BIN, execute } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';
import { addLinks, CALLS, checkWith, COMMON_JS, contentsOf, expectConfirmed, PLAIN } from './projects.ts';

const shell = (script: string): string[] => ['sh', '-ec', `${script}\nnode test/plain.js`];
const within = (folder: string, files: Record<string, string>): Record<string, string> =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

function expectUntouched(root: string, ...run: Parameters<typeof checkWith>): void {
  const before = contentsOf(root);
  expectConfirmed(checkWith(...run));
  expect(contentsOf(root)).toEqual(before);
}

test('what tests write and delete stays in the copy', () => {
  const root = writeTree({ ...PLAIN, 'old.txt': '', 'node_modules/.cache/a': '', 'node_modules/.prisma/client/a': '' });
  const script = `rm old.txt; echo >> src/first.js; mkdir -p node_modules/.cache/b; echo > node_modules/.prisma/client/a`;
  expectUntouched(root, shell(script), root);
});

test('files keep their times, and links their text', () => {
  const root = writeTree({ ...PLAIN, 'a-new': '', 'b-old': '' });
  utimesSync(join(root, 'b-old'), 1e9, 1e9);
  addLinks(root, { alias: 'src' });
  expectConfirmed(checkWith(shell('test a-new -nt b-old; test "$(readlink alias)" = src'), root));
});

test('nothing is written through links that lead out of the project', () => {
  const root = writeTree({
    ...within('app', PLAIN),
    'settings.txt': 'old',
    'shared/package.json': '{}',
    'shared/lib/a.js': `require('../package.json');`,
  });
  addLinks(join(root, 'app'), { lib: '../shared/lib', settings: '../settings.txt', dangling: '../none', loop: '.' });
  const script = 'node lib/a.js; grep old settings; echo > settings; echo > dangling; rm lib/a.js; echo > loop/new';
  expectUntouched(root, shell(script), join(root, 'app'));
});

test('a link to more than is worth copying works, and is mentioned', () => {
  const root = writeTree({ ...within('app', PLAIN), 'data/large': '' });
  truncateSync(join(root, 'data/large'), 2 ** 27);
  addLinks(root, { 'app/data': '../data' });
  const report = checkWith(shell('test -f data/large'), join(root, 'app'));
  expectConfirmed(report);
  expect(report.stderr).toContain('the link data leads out of the project');
});

test('absolute paths lead to the copy, with odd characters, as URLs and by way of a link', () => {
  const name = `it's "é" $& 日本`;
  const root = writeTree(within(name, PLAIN));
  const [cwd, alias] = [join(root, name), join(root, 'alias')];
  addLinks(root, { alias: name });
  expectConfirmed(checkWith(['node', join(cwd, 'test/plain.js')], cwd));
  expectConfirmed(checkWith(['node', '--import', pathToFileURL(join(cwd, 'test/plain.js')).href, '-e', ''], cwd));
  expectConfirmed(checkWith(['node', join(alias, 'test/plain.js')], alias, [], { PWD: alias }));
});

test('a loose file needs no package', () => {
  const root = writeTree({ 'first.js': COMMON_JS + CALLS });
  expectUntouched(root, ['node', 'first.js'], root, ['first.js']);
});

test('started by a script of npm, whose variables name the project', () => {
  const scripts = {
    test: 'node test/plain.js && echo > "$INIT_CWD/new"',
    check: `node "${BIN}" check --no-cache --format json -- npm test`,
  };
  const root = writeTree({ ...PLAIN, 'package.json': JSON.stringify({ scripts }) });
  const { stdout, stderr } = execute('npm', ['run', '--silent', 'check'], root, {
    npm_config_update_notifier: 'false',
  });
  expectConfirmed({ ...JSON.parse(stdout), stderr });
  expect(readdirSync(root)).not.toContain('new');
});

const WORKSPACE = {
  'packages/a/package.json': '{ "name": "@own/a", "main": "first.js" }',
  'packages/a/first.js': COMMON_JS,
  'packages/b/package.json': '{ "name": "b", "dependencies": { "@own/a": "*" } }',
  'packages/b/test/plain.js': `const { first } = require('@own/a'); ${CALLS}`,
};

test('a member of an npm workspace loads the copy of its sibling', () => {
  const root = writeTree({ ...WORKSPACE, 'package.json': '{ "workspaces": ["packages/*"] }' });
  addLinks(root, { 'node_modules/@own/a': '../../packages/a' });
  expectUntouched(root, ['node', 'packages/b/test/plain.js'], root);
  expectUntouched(root, ['node', 'test/plain.js'], join(root, 'packages/b'), ['../a']);
});

test("so does one of pnpm's, whose records and store are the copy's own", () => {
  const [store, state] = ['../../node_modules/.pnpm', 'node_modules/.pnpm-workspace-state-v1.json'];
  const root = writeTree({
    ...WORKSPACE,
    'package.json': '{}',
    'pnpm-workspace.yaml': 'packages:\n  - packages/*\n',
    'node_modules/.pnpm/lock.yaml': '',
    'node_modules/.pnpm/dep@1/node_modules/dep/index.js': '',
  });
  writeFileSync(join(root, state), JSON.stringify({ projects: { [join(root, 'packages/b')]: {} } }));
  addLinks(join(root, 'packages/b/node_modules'), {
    '@own/a': '../../../a',
    dep: `../${store}/dep@1/node_modules/dep`,
  });
  const script = `node -r dep -e ''; grep -F "\\"$PWD" ../../${state}; echo > ${store}/lock.yaml; rm -r ${store}/dep@1/node_modules/dep`;
  expectUntouched(root, shell(script), join(root, 'packages/b'), ['../a']);
});

test("Yarn's map of packages leads to its cache from the copy too", () => {
  const locations = ['./', '../cache/a.zip/node_modules/a/', './.yarn/__virtual__/b-virtual-1/2/cache/b.zip/'];
  const map = JSON.stringify(
    locations.map((packageLocation) => ({ packageLocation })),
    null,
    1,
  );
  const root = writeTree(within('app', { ...PLAIN, '.pnp.data.json': map }));
  const script = `for (const { packageLocation: at } of require('./.pnp.data.json'))
    console.log(path.resolve(at.replace(/__virtual__.[^/]+.(\\d+)/, (_, steps) => '../'.repeat(steps))))`;
  const [own, ...cached] = checkWith(['node', '-e', script], join(root, 'app')).stderr.split('\n');
  expect(own).toContain('nullius-copy-');
  expect(cached.slice(0, 2)).toEqual([join(root, 'cache/a.zip/node_modules/a'), join(root, 'cache/b.zip')]);
});

test.each(['main', 'worktree'])('git finds a clean work tree in %s, and commits to the copy', (folder) => {
  const root = writeTree(within('main', PLAIN));
  const commit = 'git -c user.name=a -c user.email=a@example.com -c commit.gpgsign=false commit -qm';
  const setUp = `git init -q; git add .; ${commit} one; git worktree add -q ../worktree`;
  expect(execute('sh', ['-ec', setUp], join(root, 'main')).status).toBe(0);
  // A task runner takes the hashes for its cache from git.
  const hashed = `for at in HEAD ''; do test "$(git rev-parse $at:src/first.js)" = "$(git hash-object src/first.js)"; done`;
  const script = `test -z "$(git status --porcelain)"; ${hashed}; git log | grep one; echo > new; git add new; ${commit} two; git tag v1`;
  expectUntouched(root, shell(script), join(root, folder));
});

/** It ignores the polite signal, and holds standard error open for as long as it lives. */
const STUBBORN = `process.on('SIGTERM', () => {}); console.log('started'); setTimeout(() => console.log('survived'), 30_000);`;

async function expectNothingLeft(script: string, signal?: NodeJS.Signals): Promise<void> {
  const [root, temporary] = [writeTree({ ...PLAIN, 'test/stubborn.js': STUBBORN }), writeTree({})];
  const before = contentsOf(root);
  const child = spawn(process.execPath, [BIN, 'check', '--no-cache', '--', 'sh', '-c', script], {
    cwd: root,
    env: { ...process.env, TMPDIR: temporary },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  onTestFinished(() => void child.kill());
  let said = '';
  child.stderr.on(
    'data',
    (chunk) => (said += chunk).includes('started') && signal && !child.killed && child.kill(signal),
  );
  await once(child, 'close');
  expect(said).toContain('started');
  expect(said).not.toContain('survived');
  await expect.poll(() => readdirSync(temporary), { timeout: 30_000 }).toEqual([]);
  expect(contentsOf(root)).toEqual(before);
}

test.each(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'] as const)('%s leaves no process and no copy', (signal) =>
  expectNothingLeft('echo > new; node test/stubborn.js; true', signal),
);

test('what the command leaves running is ended', () =>
  expectNothingLeft('node test/stubborn.js > log & until grep started log; do sleep 0.1; done'));
