import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, execute, expectRefusal, nullius } from '../support/command.ts';
import { CRASHING } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';
import { compile, STRICT } from './compiler.ts';

const SHOP = {
  'tsconfig.json': STRICT,
  'src/(tags) old/digits.ts': CRASHING,
  'src/words.ts': `const WORDS = [{ text: 'a' }];
export const first = WORDS[0].text;
export const words: { text: string }[] = [0].map((index) => WORDS[index]);
`,
};

const ERROR = "a.ts(1,1): error TS2532: Object is possibly 'undefined'.\n";

function piped(input: string, cwd: string, ...flags: string[]) {
  return spawnSync(process.execPath, [BIN, 'triage', ...flags], { cwd, input, encoding: 'utf8' });
}

test.for(['false', 'true'])('sorts the errors of `tsc --pretty %s`, by folder', (pretty) => {
  const cwd = writeTree(SHOP);
  const { status, stdout } = piped(compile(cwd, '--pretty', pretty), cwd, '--format', 'json');
  expect(JSON.parse(stdout)).toMatchObject({
    version: 1,
    summary: { real: 1, false: 1, undecided: 1, ignored: 1 },
    folders: [
      { folder: 'src', real: 0, false: 1, undecided: 1 },
      { folder: 'src/(tags) old', real: 1, false: 0, undecided: 0 },
    ],
    errors: [
      { file: 'src/(tags) old/digits.ts', line: 3, column: 10, code: 18047, outcome: 'real' },
      { line: 2, outcome: 'false', finding: { expression: 'WORDS[0]' } },
      { line: 3, outcome: 'undecided', reason: 'mismatch', dereference: false },
    ],
  });
  expect(status).toBe(1);
});

test('reads the file that PowerShell writes, and writes the text report to another', () => {
  const cwd = writeTree(SHOP);
  const log = `\ufeff\n> shop@1.0.0 types\n> tsc\n\n${compile(cwd, '--pretty')}`.replaceAll('\n', '\r\n');
  writeFileSync(join(cwd, 'tsc.log'), log, 'utf16le');
  const outcome = '3 null errors: 1 real, 1 false, 1 undecided. Ignored 1 other error.';
  expect(nullius(['triage', 'tsc.log', '--output', 'report.txt'], cwd)).toEqual({
    status: 1,
    stdout: '',
    stderr: `nullius: ${outcome} The report is in report.txt\n`,
  });
  const report = readFileSync(join(cwd, 'report.txt'), 'utf8');
  expect(report).toMatch(/^false {2}src\/words.ts:2:22 {2}TS2532 {2}`WORDS\[0\]` is safe/);
  expect(report).toContain("real  src/(tags) old/digits.ts:3:10  TS18047  'match' is possibly 'null'.");
  expect(report).toContain(`     1       0          0  src/(tags) old\n\n${outcome}\n`);
});

test('a compiler that printed nothing had no errors', () => {
  expect(piped('', writeTree({}))).toMatchObject({ status: 0, stdout: 'The compiler reported no null errors.\n' });
});

test('controls in the input reach the terminal as text', () => {
  const input = `${ERROR}${ERROR.replace('a.ts', 'b\u202e\u0008/c.ts')}`;
  const { status, stdout } = piped(input, writeTree({ 'a.ts': '[[]][0].length;' }));
  expect(stdout.match(/b<U\+202E><U\+0008>/g)).toHaveLength(2);
  expect(status).toBe(0);
});

test.for([
  ['gone.log', 'cannot read gone.log: no such file or directory'],
  ['.', 'cannot read .: it is a folder'],
  ['binary.log', 'it is not text'],
  ['shell.log', "not the output of tsc: it has no error, but 'sh: tsc: not found'"],
  ['config.log', 'stopped before it checked any code: error TS5058'],
  ['elsewhere.log', 'such as a.ts, do not exist from this folder'],
] as const)('refuses %s', ([file, words]) => {
  const cwd = writeTree({
    'binary.log': new Uint8Array(64),
    'shell.log': 'sh: tsc: not found\n',
    'config.log': "error TS5058: The specified path does not exist: 'x'.\n",
    'elsewhere.log': ERROR,
  });
  expectRefusal(nullius(['triage', file], cwd), words);
});

test('does not wait for input from a terminal', () => {
  const cwd = writeTree({ 'terminal.cjs': 'process.stdin.isTTY = true;' });
  expectRefusal(execute(process.execPath, ['--require', './terminal.cjs', BIN, 'triage'], cwd), 'no input');
});
