import { expect, test } from 'vitest';
import { changesBetween, describeChanges } from '../../bench/changes.ts';
import type { Finding, Verdict } from '../../src/rules/finding.ts';
import { findingWith } from './findings.ts';

function build(verdicts: Record<string, Verdict>, line = 1): Finding[] {
  return Object.entries(verdicts).map(([name, verdict]) =>
    findingWith({ fingerprint: name, expression: name, verdict, line }),
  );
}

test('findings are matched by fingerprint, wherever they stand', () => {
  const verdicts = { a: 'safe', b: 'likely' } as const;
  expect(describeChanges(changesBetween(build(verdicts), build(verdicts, 9).toReversed()), 10)).toEqual([
    '  no changes',
  ]);
});

test('transitions are counted, and reports and proofs are listed up to the cap', () => {
  const older = build({ a: 'safe', b: 'unproven', c: 'unproven', d: 'likely', e: 'assumed' });
  const newer = build({ a: 'likely', b: 'safe', c: 'safe', e: 'unproven' });
  expect(describeChanges(changesBetween(older, newer), 1)).toEqual([
    '  unproven → safe: 2',
    '  safe → likely: 1',
    '  assumed → unproven: 1',
    '  likely → absent: 1',
    '  New reports:',
    '    a.js:1:3  `a`  safe → likely (why)',
    '  Lost reports:',
    '    a.js:1:3  `d`  likely → absent (why)',
    '  Lost proofs:',
    '    a.js:1:3  `a`  safe → likely (why)',
    '  Gained proofs:',
    '    a.js:1:3  `b`  unproven → safe (why)',
    '    and 1 more; --all lists them',
  ]);
});
