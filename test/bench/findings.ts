import type { Finding } from '../../src/rules/finding.ts';

export function findingWith(fields: Partial<Finding>): Finding {
  return {
    rule: 'null-dereference',
    verdict: 'safe',
    file: 'a.js',
    line: 1,
    column: 3,
    access: 'member',
    expression: 'a',
    range: { start: { line: 1, column: 1 }, end: { line: 1, column: 2 } },
    message: '',
    reason: 'why',
    fingerprint: '',
    trace: [],
    ...fields,
  };
}
