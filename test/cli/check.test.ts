import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { CheckResult } from '../../src/index.ts';
import { expectRefusal, nullius } from '../support/command.ts';
import { BROKEN, CRASHING, SOUND } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

const project = (): string => writeTree({ 'lib/digits.js': CRASHING, 'lib/name.js': SOUND });

const checkJson = (args: string[], cwd: string): CheckResult =>
  JSON.parse(nullius(['check', '--format', 'json', ...args], cwd).stdout);

test('reports a crash with its witness and code, and ends with 1', () => {
  const { status, stdout, stderr } = nullius(['check'], project());
  expect(stdout).toContain('likely  null-dereference  lib/digits.js:3:16\n`match` can be null here');
  expect(stdout).toContain('1. lib/digits.js:2 ');
  expect(stdout).toContain('3 │   return match.index;\n');
  expect(stdout).not.toContain('name.js');
  expect(stdout).toMatch(/Found 1 likely crash\.\n$/);
  expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
});

test('paths choose what is reported on', () => {
  const { status, stdout } = nullius(['check', 'lib/name.js'], project());
  expect(stdout).toContain('Checked 1 place in 1 file');
  expect(status).toBe(0);
});

test.for([[], ['lib'], ['./lib/digits.js'], ['--fail-on', 'likely']])('check is the default command (%#)', (args) => {
  const { status, stdout } = nullius(args, project());
  expect(stdout).toContain('lib/digits.js:3:16');
  expect(status).toBe(1);
});

test.for(['confirmed', 'none'])('--fail-on %s prints a likely crash and ends with 0', (level) => {
  const { status, stdout } = nullius(['--fail-on', level], project());
  expect(stdout).toContain('lib/digits.js:3:16');
  expect(status).toBe(0);
});

test('JSON holds the reports, and with --all every verdict', () => {
  const root = project();
  expect(checkJson([], root)).toMatchObject({
    version: 1,
    summary: { files: 2, likely: 1, confirmed: 0 },
    findings: [{ verdict: 'likely', file: 'lib/digits.js', line: 3, column: 16, expression: 'match' }],
    skipped: [],
  });
  expect(checkJson(['--all'], root).findings.at(-1)).toMatchObject({ verdict: 'safe', file: 'lib/name.js' });
});

test('--all gives a safe place one line of text', () => {
  expect(nullius(['--all'], project()).stdout).toMatch(/^safe +lib\/name\.js:2:22 +user → name +\(guarded\)$/m);
});

test('a file that does not parse is named with its position, and the rest is checked', () => {
  const root = writeTree({ 'broken.js': BROKEN, 'digits.js': CRASHING });
  expect(checkJson([], root)).toMatchObject({
    findings: [{ file: 'digits.js' }],
    skipped: [{ file: 'broken.js', reason: expect.stringContaining('line 2, column 11') }],
  });
  const { status, stdout } = nullius([], root);
  expect(stdout).toContain('Skipped 1 file:\n  broken.js: line 2, column 11');
  expect(status).toBe(1);
});

test('ends with 2 if every file to report on was skipped', () => {
  const root = writeTree({ 'package.json': '{}', 'broken.js': BROKEN, 'name.js': SOUND });
  expectRefusal(nullius(['broken.js'], root), 'every file to check was skipped: broken.js: line 2, column 11');
});

test('never runs the code or its configuration', () => {
  const trap = `require('node:fs').writeFileSync(__dirname + '/ran', ''.trim());`;
  const manifest = { main: 'index.cjs', scripts: { test: 'node index.cjs', build: 'node index.cjs' } };
  const root = writeTree({ 'package.json': JSON.stringify(manifest), 'index.cjs': trap, 'nullius.config.cjs': trap });
  expect(nullius(['check', '--all'], root).status).toBe(0);
  expect(nullius(['explain', 'index.cjs:1'], root).status).toBe(0);
  expect(readdirSync(root)).not.toContain('ran');
});

test('--print-ir prints the IR instead of a report', () => {
  const { status, stdout } = nullius(['--print-ir', 'lib/digits.js'], project());
  expect(stdout).toMatch(/^\/\/ lib\/digits\.js\n.*digitsAt/s);
  expect(stdout).not.toContain('Found');
  expect(status).toBe(0);
});

const windowsText = `\ufeff${CRASHING.replaceAll('\n', '\r\n')}`;

test.for([
  ['UTF-8', Buffer.from(windowsText)],
  ['UTF-16LE', Buffer.from(windowsText, 'utf16le')],
  ['UTF-16BE', Buffer.from(windowsText, 'utf16le').swap16()],
] as const)('a file in %s with a byte-order mark and CRLF gets the same report', ([, bytes]) => {
  expect(nullius([], writeTree({ 'a.js': bytes }))).toEqual(nullius([], writeTree({ 'a.js': CRASHING })));
});
