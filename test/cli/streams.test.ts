import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { usesColour } from '../../src/cli/terminal.ts';
import { BIN, expectRefusal, nullius, withoutProgress } from '../support/command.ts';
import { BROKEN, CRASHING } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

const ESCAPE = '\u001b';
const PLACES = 3000;

function startLargeReport() {
  const cwd = writeTree({ 'a.js': CRASHING, 'many.js': 'Math.PI;\n'.repeat(PLACES) });
  return spawn(process.execPath, [BIN, '--all', '--format', 'json'], { cwd });
}

test('a large report reaches a slow reader whole', async () => {
  const { stdout } = startLargeReport();
  await once(stdout, 'readable');
  await sleep(300);
  expect(JSON.parse(await text(stdout)).findings.length).toBeGreaterThan(PLACES);
});

test('a reader that leaves early causes no error, and the status stands', async () => {
  const child = startLargeReport();
  child.stdout.once('data', () => child.stdout.destroy());
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  expect({ status, stderr: withoutProgress(stderr) }).toEqual({ status: 1, stderr: '' });
});

test.for([
  [true, {}, true],
  [false, {}, false],
  [true, { NO_COLOR: '1' }, false],
  [true, { NO_COLOR: '' }, true],
  [true, { TERM: 'dumb' }, false],
  [true, { FORCE_COLOR: '0' }, false],
  [false, { FORCE_COLOR: '1' }, true],
  [false, { FORCE_COLOR: '1', NO_COLOR: '1' }, true],
] as const)('terminal %s with %j: colour %s', ([isTTY, env, expected]) => {
  expect(usesColour({ isTTY, write: () => true }, env)).toBe(expected);
});

test('a pipe gets colour only when it is forced, and JSON never', () => {
  const root = writeTree({ 'a.js': CRASHING });
  expect(nullius([], root).stdout).not.toContain(ESCAPE);
  expect(nullius([], root, { FORCE_COLOR: '1' }).stdout).toContain(`${ESCAPE}[31m`);
  expect(nullius(['--format', 'json'], root, { FORCE_COLOR: '1' }).stdout).not.toContain(ESCAPE);
});

test.skipIf(process.platform === 'win32').for(['--all', '--format=json', '--print-ir'])(
  'with %s, controls in names and code do not reach the terminal',
  (flag) => {
    const controls = `${ESCAPE}[1m\u009b\u202e`;
    const source = CRASHING.replace('match.index', `match['${controls}']`);
    const { stdout } = nullius([flag], writeTree({ [`a${controls}.js`]: source, [`b${controls}.js`]: BROKEN }));
    expect(stdout).toMatch(/202e/i);
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Control}\p{Bidi_Control}]/u);
  },
);

test('controls in an argument are spelt out in the error line', () => {
  expectRefusal(nullius(['check', `a\n${ESCAPE}[1m.js`], writeTree({})), 'a<U+000A><U+001B>[1m.js');
  expectRefusal(nullius([`--a\n${ESCAPE}`], writeTree({})), '--a<U+000A><U+001B>');
});
