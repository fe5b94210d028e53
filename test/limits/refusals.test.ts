import { describe, expect, test } from 'vitest';
import { lowerFile } from '../../src/frontend/lower.ts';
import { tooDeepAt } from '../../src/frontend/nesting.ts';
import type { CheckResult } from '../../src/index.ts';
import { nullius } from '../support/command.ts';
import { CRASHING } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

/** What stands before and after the innermost `a`, once for each level. */
const NESTINGS = {
  parentheses: ['(', ')'],
  'unclosed brackets': ['[', ''],
  'brackets with closing ones in strings and comments': ['f(")", /* ) */ /\\)/, ', ')'],
  functions: ['(function () { b; ', '})'],
  templates: ['`}${', '}`'],
  negations: ['!', ''],
  assignments: ['a = ', ''],
  arrows: ['a => ', ''],
  conditionals: ['a ? b : ', ''],
  constructions: ['new ', ''],
  members: ['', '.b'],
  calls: ['', '\n(b, c)'],
  'ifs without braces': ['if (a)\n', ''],
  'else-ifs with commas': ['if (a) b, c; else ', ''],
  labels: ['a: ', ''],
  'elements with text': ['<p>one, two; three', '</p>'],
} as const;

const nested = ([before, after]: readonly [string, string], depth: number): string =>
  `${before.repeat(depth)}a${after.repeat(depth)}`;

describe('the estimate of depth', () => {
  test.for(Object.entries(NESTINGS))('grows with %s', ([, nesting]) => {
    expect(tooDeepAt(nested(nesting, 20), 100, true)).toBeUndefined();
    expect(tooDeepAt(nested(nesting, 101), 100, true)).toBeDefined();
  });

  test('grows with type arguments', () => {
    expect(tooDeepAt(`type T = ${nested(['A<B, ', '>'], 101)}`, 100, false)).toBeDefined();
  });

  test('adds a chain to what is inside its first brackets', () => {
    const chain = ' + b'.repeat(60);
    expect(tooDeepAt(`(a${chain}), a${chain}`, 100, true)).toBeUndefined();
    expect(tooDeepAt(`(a${chain})${chain}`, 100, true)).toBeDefined();
  });

  test.for([
    'a.b = c + d;',
    'a.b = c + d\n',
    'a.b++\n',
    'a = b!\n',
    'function f() { return /[(]/ }\n',
    'export const a = new B<C>(d)\n',
    'if (a) b(); else c()\n',
    'case 1: a = b < c;',
    '{ a: [1, 2] }, ',
    '"(" + `(${a}(`; // (\n',
  ])('does not grow with a run of %j', (part) => {
    expect(tooDeepAt(part.repeat(500), 100, false)).toBeUndefined();
  });

  test('does not grow with elements side by side', () => {
    expect(tooDeepAt(`<ul>${'<li a={b}>c</li><br />'.repeat(500)}</ul>`, 100, true)).toBeUndefined();
  });
});

test('the calling thread has a lower limit, so that the parser does not overflow its smaller stack', () => {
  const text = nested(NESTINGS.parentheses, 50_000);
  expect(lowerFile({ path: '/a.js', text, reported: true, format: 'module' })).toEqual({
    message: 'the code is nested too deeply (more than 3,200 levels)',
    pos: 3200,
  });
});

test('files past the limits are skipped with the reason, and the others are checked', () => {
  const numbers = Array.from({ length: 6000 }, (_, index) => index);
  const cases = numbers.map((n) => `case ${n}: v${n} = a; break;\n`).join('');
  const root = writeTree({
    'crashing.js': CRASHING,
    'deep.ts': nested(['(\n', ')\n'], 1_000_000),
    'finally.ts': `function f(a) { ${nested(['try { if (a) return; } finally {', '}'], 20)} }`,
    'joins.ts': `function f(a) { let ${numbers.map((n) => `v${n}`).join()}; switch (a) { ${cases} } return [${numbers.map((n) => `v${n}`).join()}]; }`,
    'large.ts': ' '.repeat(32_000_001),
    'scopes.ts': nested(['{', '}'], 20_001),
  });
  const { stdout, status } = nullius(['check', '--format', 'json', '--no-cache'], root);
  const { skipped, summary } = JSON.parse(stdout) as CheckResult;
  expect(skipped.map(({ file, reason }) => `${file}: ${reason}`)).toEqual([
    'deep.ts: line 100001, column 1: the code is nested too deeply (more than 100,000 levels)',
    'finally.ts: line 1, column 1: the code is nested too deeply (too many copies of `finally` blocks)',
    'joins.ts: line 1, column 1: too many variables meet on too many paths',
    'large.ts: line 1, column 1: the file has more than 32,000,000 characters',
    'scopes.ts: line 1, column 1: the code is nested too deeply (more than 20,000 scopes)',
  ]);
  expect([summary.likely, status]).toEqual([1, 1]);
});
