import { expect, test } from 'vitest';
import { check, type CheckOptions } from '../../src/index.ts';
import { explain } from '../../src/pipeline/explain.ts';
import { nearestName } from '../../src/rules/missing-method/nearest.ts';
import { writeTree } from '../support/tree.ts';

const PROJECT = {
  'package.json': JSON.stringify({ name: 'tree', type: 'module', exports: './main.js' }),
  'send.js': 'export const send = (target, name) => target[name]();\n',
  'main.js': `import { send } from './send.js';
const tree = { collapseFolder() {} };
export const right = () => send(tree, 'collapseFolder');
export const wrong = () => send(tree, 'collapseFolders');
export const perhaps = (plugin, hook) => plugin[hook]?.();
`,
};

async function callsIn(files: Record<string, string>, options: CheckOptions = {}) {
  const { findings } = await check({ cwd: writeTree(files), all: true, ...options });
  return findings.filter(({ rule }) => rule === 'missing-method');
}

test('a report names the method, where the name is written, and the nearest one', async () => {
  expect(await callsIn(PROJECT)).toMatchObject([
    { file: 'main.js', verdict: 'assumed', expression: 'plugin[hook]' },
    {
      file: 'send.js',
      column: 46,
      verdict: 'likely',
      expression: 'target[name]',
      property: 'collapseFolders',
      cause: { file: 'main.js', line: 4, column: 39 },
      hint: 'Did you mean `collapseFolder`?',
    },
  ]);
});

test('a finding is the same whichever files are judged, and in explain', async () => {
  const [, report] = await callsIn(PROJECT);
  const explained = explain({ file: 'send.js', line: 1 }, { cwd: writeTree(PROJECT) }).findings;
  expect(await callsIn(PROJECT, { paths: ['send.js'] })).toEqual([report]);
  expect(explained.filter(({ rule }) => rule === 'missing-method')).toEqual([report]);
});

test('a comment silences a report', async () => {
  const files = { ...PROJECT, 'send.js': `// nullius-ignore missing-method: a plugin adds it\n${PROJECT['send.js']}` };
  expect(await callsIn(files, { paths: ['send.js'] })).toMatchObject([{ suppressed: { by: 'comment' } }]);
});

test('a call by a plain name is left to the compiler in TypeScript', async () => {
  const text = 'export const run = () => ({ start() {} }).strat();\n';
  expect(await callsIn({ 'a.ts': text, 'b.js': text })).toMatchObject([{ file: 'b.js', verdict: 'likely' }]);
});

/** Each program is reported as it stands, and not once its `from` has become `to`. */
test.each([
  ['a test of the member', 'const o = { run() {} }; if (Math.random()) o.runs();', 'Math.random()', 'o.runs'],
  ['a flag that no caller sets', 'function log(o, deep) { if (deep) o.dump(); } log({}, true);', 'true', 'false'],
  [
    'a test whose answer is kept',
    `const isNew = typeof [].at === 'function'; exports.f = () => isNew && [1].lastOne();`,
    '[].at',
    '[].lastOne',
  ],
  ['a package that is loaded for its effects', `require('os'); 'text'.stripColors();`, `'os'`, `'colors'`],
  ['a mixin of a dependency', `function P() {} require('mixin')(1); new P().listen();`, '(1)', '(P.prototype)'],
  [
    'a short name that a parent from a dependency may have',
    `function P() {} require('inherits')(P, require('duplex')); P.prototype.send = P.prototype.signal = function () {};
    exports.f = () => new P().singal();`,
    'singal',
    'end',
  ],
])('%s keeps a call by a plain name from being reported', async (_, text, from, to) => {
  expect(await callsIn({ 'a.cjs': text })).toMatchObject([{ verdict: 'likely' }]);
  expect(await callsIn({ 'a.cjs': text.replace(from, to) })).toEqual([]);
});

test.each([
  ['strat', 'start'],
  ['STOP', 'stop'],
  ['removeAllListner', 'removeAllListeners'],
  ['flush', undefined],
  ['of', undefined],
])('the nearest name to %s is %s', (wrong, nearest) => {
  expect(nearestName(wrong, ['start', 'stop', 'on', 'removeListener', 'removeAllListeners'])).toBe(nearest);
});
