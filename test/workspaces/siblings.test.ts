/** Packages are analysed apart, and yet a sibling is the user's own code. Each of these programs crashes in Node. */
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { explain } from '../../src/pipeline/explain.ts';
import { checkUnit } from '../../src/pipeline/check-unit.ts';
import { loadProject } from '../../src/project/load.ts';
import { checkWatched } from '../support/analyses.ts';
import { execute } from '../support/command.ts';
import { BALLAST, type Members, writeWorkspace } from '../support/workspace.ts';

/** The sources of `lib`, of `a` and of `b`, where one line ends with `// crashes`. Outside code runs `a`, then `b`. */
interface Program {
  readonly lib: string | Record<string, string>;
  readonly a: string;
  readonly b?: string;
}

const STATE = 'export const state = { user: { name: "x" } };\n';
const USERS = 'export const users = [{ name: "x" }];\n';
const RUN = `import * as a from 'a';\nimport * as b from 'b';\na.run();\nb.run();`;

function write({ lib, a, b = `import 'lib';\nexport function run() {}` }: Program): string {
  const members: Members = {
    lib: typeof lib === 'string' ? { 'index.js': lib } : lib,
    a: { 'index.js': a, 'ballast.js': BALLAST },
    b: { 'index.js': b, 'ballast.js': BALLAST },
  };
  return writeWorkspace(members, { '.run.mjs': RUN });
}

function crashIn(cwd: string): { file: string; line: number } {
  const { stderr } = execute(process.execPath, ['.run.mjs'], cwd);
  const [, file = '', line] = /\(reading 'name'\)\n.*?(packages\/[\w/.]+):(\d+):/.exec(stderr) ?? [];
  expect(file, stderr).not.toBe('');
  return { file, line: Number(line) };
}

const IN_THE_LIBRARY: Record<string, Program> = {
  'a null that is stored into its object': {
    lib: `${STATE}export function nameOf() {\n  return state.user.name;\n}`,
    a: `import { state, nameOf } from 'lib';\nexport function run() { state.user = null; nameOf(); }`,
  },
  'a collection that is emptied': {
    lib: `${USERS}export function nameOf() {\n  return users[0].name;\n}`,
    a: `import { users, nameOf } from 'lib';\nexport function run() { users.length = 0; nameOf(); }`,
  },
  'a null that is passed': {
    lib: 'export function nameOf(user) {\n  return user.name;\n}',
    a: `import { nameOf } from 'lib';\nexport function run() { nameOf(null); }`,
  },
  'an override': {
    lib: 'export class Base {\n  user() { return { name: "x" }; }\n  nameOf() { return this.user().name; }\n}',
    a: `import { Base } from 'lib';\nclass Heir extends Base { user() { return null; } }\nexport function run() { new Heir().nameOf(); }`,
  },
  ...Object.fromEntries(
    [`'lib/inner.js'`, `'../lib/inner.js'`, `/* a comment */ '../lib/inner.js'`].map((specifier) => [
      `an import from ${specifier}`,
      {
        lib: {
          'index.js': `import { nameOf } from './inner.js';\nexport const name = nameOf({ name: "x" });`,
          'inner.js': 'export function nameOf(user) {\n  return user.name;\n}',
        },
        a: `import { nameOf } from ${specifier};\nexport function run() { nameOf(null); }`,
      },
    ]),
  ),
};

const reading = (names: string, value: string): string =>
  `import { ${names} } from 'lib';\nexport function run() {\n  return ${value}.name;\n}`;
const writing = (names: string, statement: string): string =>
  `import { ${names} } from 'lib';\nexport function run() { ${statement}; }`;

const IN_A_SIBLING: Record<string, Program> = {
  'a store': { lib: STATE, a: writing('state', 'state.user = null'), b: reading('state', 'state.user') },
  'a delete': { lib: STATE, a: writing('state', 'delete state.user'), b: reading('state', 'state.user') },
  'Object.assign': {
    lib: STATE,
    a: writing('state', 'Object.assign(state, { user: null })'),
    b: reading('state', 'state.user'),
  },
  'a pop': { lib: USERS, a: writing('users', 'users.pop()'), b: reading('users', 'users[0]') },
  'a store deep down': {
    lib: 'const make = () => ({ inner: { user: { name: "x" } } });\nconst all = { one: make() };\nexport const get = () => all.one;',
    a: writing('get', 'get().inner.user = null'),
    b: reading('get', 'get().inner.user'),
  },
  'a store into what a closure keeps': {
    lib: 'function create() { const state = { user: { name: "x" } }; return () => state; }\nexport const get = create();',
    a: writing('get', 'get().user = null'),
    b: reading('get', 'get().user'),
  },
  'a store into an instance': {
    lib: 'class Session { user = { name: "x" }; }\nexport const session = new Session();',
    a: writing('session', 'session.user = null'),
    b: reading('session', 'session.user'),
  },
  'a store into what a promise keeps': {
    lib: 'let ready;\nconst load = async () => ({ user: { name: "x" } });\nexport const get = () => (ready ??= load());',
    a: `import { get } from 'lib';\n(await get()).user = null;\nexport function run() {}`,
    b: `import { get } from 'lib';\nconst state = await get();\nexport function run() {\n  return state.user.name;\n}`,
  },
  'a built-in that gets the object from a spread': {
    lib: STATE,
    a: writing('state', 'Object.assign(...[state, { user: null }])'),
    b: reading('state', 'state.user'),
  },
  'a bound built-in': {
    lib: USERS,
    a: writing('users', 'const add = users.push.bind(users); add(null)'),
    b: `import { users } from 'lib';\nexport function run() {\n  for (const user of users) user.name;\n}`,
  },
  "the library's helper that stores under any key": {
    lib: `${STATE}export function set(object, key, value) { object[key] = value; }`,
    a: writing('state, set', `set(state, 'user', null)`),
    b: reading('state', 'state.user'),
  },
  'a patched prototype': {
    lib: 'export class Session { user() { return { name: "x" }; } }',
    a: writing('Session', 'Session.prototype.user = () => null'),
    b: reading('Session', 'new Session().user()'),
  },
};

test.for(Object.entries({ ...IN_THE_LIBRARY, ...IN_A_SIBLING }))(
  '%s gives no proof, and loses no report',
  async ([, program]) => {
    const cwd = write(program);
    const { file, line } = crashIn(cwd);
    const isHere = (found: { file: string; line: number; property?: string }): boolean =>
      found.file === file && found.line === line && found.property === 'name';
    const apart = (await check({ cwd, all: true })).findings.find(isHere);
    const together = checkUnit(loadProject({ cwd, paths: [] }), { cwd, all: true }).findings.find(isHere);
    expect(apart?.verdict).toMatch(together?.verdict === 'likely' ? 'likely' : /assumed|unproven|likely/);
  },
);

test.for(Object.entries(IN_THE_LIBRARY).slice(0, -1))(
  '%s is seen where only the library is named',
  async ([, program]) => {
    const cwd = write(program);
    const { file, line } = crashIn(cwd);
    const whole = (await check({ cwd, all: true })).findings.filter((found) => found.file === file);
    expect((await check({ cwd, all: true, paths: [file] })).findings).toEqual(whole);
    expect(explain({ file, line }, { cwd }).findings.map(({ verdict }) => verdict)).toEqual(
      whole.filter((found) => found.line === line).map(({ verdict }) => verdict),
    );
  },
);

test('users that only read a library, or change what it has made for them, stay apart and keep their proofs', async () => {
  const cwd = write({
    lib: `${STATE}export const fresh = () => ({ list: [1] });`,
    a: writing('fresh', 'const own = fresh(); own.list.pop(); own.list = null'),
    b: reading('state', 'state.user'),
  });
  const { result, analyses } = await checkWatched({ cwd, all: true });
  expect(analyses).toEqual(['packages/a packages/lib', 'packages/b packages/lib']);
  expect(result.findings.filter(({ file }) => file === 'packages/b/index.js').map(({ verdict }) => verdict)).toEqual([
    'safe',
    'safe',
  ]);
  expect(result.summary.files).toBe(5);
});

test('small users of a large library share an analysis', async () => {
  const user = { 'index.js': reading('state', 'state.user') };
  const cwd = writeWorkspace({ lib: { 'index.js': STATE + BALLAST }, a: user, b: user });
  expect((await checkWatched({ cwd })).analyses).toEqual(['packages/a packages/b packages/lib']);
});

test('a lifecycle is said to be unused only if no unit uses it', async () => {
  const lifecycles = ['Plugin', 'Gone'].map((name) => ({ class: name, order: { constructor: ['init'] } }));
  const cwd = writeWorkspace(
    { a: { 'index.js': 'export class Plugin { init() {} }' }, b: { 'index.js': STATE } },
    { 'nullius.config.json': JSON.stringify({ lifecycles }) },
  );
  expect((await check({ cwd })).warnings).toEqual([expect.stringContaining('`Gone`')]);
});
