import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { formatJson } from '../../src/report/json.ts';
import { coloured } from '../../src/report/style.ts';
import { outcomeOf } from '../../src/report/summary.ts';
import { formatCheck } from '../../src/report/text.ts';
import type { Finding } from '../../src/rules/finding.ts';
import { marked, resultOf } from './findings.ts';

const { finding, page } = marked('greet(«user».‸name);');
const branch = { file: 'lib/users.js', line: 9, column: 3, note: '`id` is falsy' };
const source = { file: 'a.js', line: 12, column: 1, note: 'the value is null here' };
const report: Finding = { ...finding, trace: [branch, source], hint: 'Test it first.' };
const unproven: Finding = { ...finding, verdict: 'unproven', reason: 'budget' };
const mixed = resultOf([report, unproven], [{ file: 'old.js', reason: 'binary file' }]);

test('lays out other verdicts, reports, skipped files and the summary', () => {
  expect(formatCheck(mixed, page)).toBe(`unproven  a.js:1:12  user → name  (budget)

likely  null-dereference  a.js:1:12
\`user\` can be null here.

  1. lib/users.js:9   \`id\` is falsy
  2. a.js:12          the value is null here
      1 │ greet(user.name);
        │       ──┬─
        │         ╰ null
  Test it first.

Skipped 1 file:
  old.js: binary file

Checked 2 places in 1 file:
  1 unproven  neither proved safe nor shown to crash
  1 likely    a path to the fault was found
\`nullius explain file:line\` says why.

Found 1 likely crash; 1 file was skipped.
`);
});

test('colour changes nothing else', () => {
  const painted = formatCheck(mixed, { ...page, paint: coloured });
  expect(painted).not.toBe(formatCheck(mixed, page));
  expect(stripVTControlCharacters(painted)).toBe(formatCheck(mixed, page));
});

const headingsOf = (text: string) => text.match(/^(?:likely|confirmed) .*/gm)?.map((line) => line.split(' ').at(-1));

test('reports with one cause are grouped', () => {
  const first = { ...report, cause: source };
  const same = { ...first, line: 20, trace: [source] };
  const other = { ...report, column: 30, cause: { ...source, line: 13 } };
  const text = formatCheck(resultOf([first, other, same]), page);
  expect(headingsOf(text)).toEqual(['a.js:1:12', 'a.js:1:30']);
  expect(text).toContain('  With the same cause:\n    a.js:20:12  ');
  expect(text).toContain('Found 3 likely crashes.');
});

test('the most certain come first, and head their group', () => {
  const reports: Finding[] = [
    { ...report, column: 1, certainty: 'low' },
    { ...report, column: 2, certainty: 'low', cause: source },
    { ...report, column: 3, certainty: 'medium' },
    { ...report, column: 4, certainty: 'high', cause: source },
    { ...report, column: 5, certainty: 'low', verdict: 'confirmed' },
  ];
  expect(headingsOf(formatCheck(resultOf(reports), page))).toEqual(['a.js:1:5', 'a.js:1:4', 'a.js:1:3', 'a.js:1:1']);
});

test('the outcome counts both kinds of report, or says that there is none', () => {
  const confirmed: Finding = { ...report, verdict: 'confirmed' };
  expect(outcomeOf(resultOf([confirmed, report, report]))).toBe('Found 1 confirmed fault and 2 likely crashes.');
  expect(formatCheck(resultOf([]), page)).toBe('Checked 0 places in 1 file.\n\nFound no likely crashes.\n');
});

test('JSON escapes controls and keeps their value', () => {
  const result = resultOf([{ ...report, expression: '\u001b\u007f\u009b\u202e\u2028é' }]);
  expect(formatJson(result)).toContain(String.raw`"\u001b\u007f\u009b\u202e\u2028é"`);
  expect(JSON.parse(formatJson(result))).toEqual(result);
});
