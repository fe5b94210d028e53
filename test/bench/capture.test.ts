import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { outcomesIn } from '../../bench/crashes.ts';
import { bugsNamed } from '../../bench/lists.ts';
import { overheadTable, PLAIN, type Round } from '../../bench/overhead-tables.ts';

const roundOf = (plain: number, captured: number, isLate = false): Round =>
  new Map([
    [PLAIN, { seconds: plain, cpuSeconds: plain, isLate: false }],
    ['Default', { seconds: captured, cpuSeconds: isLate ? NaN : 2 * captured, isLate }],
  ]);

const cellsOf = (...rounds: Round[]) =>
  overheadTable(['Default'], [{ name: 'server', rounds }])
    .slice(2)
    .map((row) => row.split('|').at(-2)?.trim());

describe('the overhead of capture', () => {
  test('is the median of the ratios within rounds, with their spread', () => {
    expect(cellsOf(roundOf(1, 3), roundOf(2, 2), roundOf(4, 6))).toEqual([
      '1.500 (1.000 to 3.000)',
      '3.000 (2.000 to 6.000)',
    ]);
  });

  test('is a lower bound for a run that met the time limit', () => {
    expect(cellsOf(roundOf(5, 120, true))).toEqual(['over 24.0 (time limit)', '-']);
  });
});

describe('the crashes that are reproduced', () => {
  test('each have a trigger and a fixed version', () => {
    const triggers = readdirSync(new URL('../../bench/data/triggers', import.meta.url));
    const lacking = bugsNamed('').filter((bug) => !triggers.includes(`${bug.id}.cjs`) || !(bug.fix ?? bug.fixed));
    expect(lacking).toEqual([]);
  });

  test('are judged by the tests that ran, and by no suite or file', () => {
    const tap = [
      '    not ok 1 - parse does not crash',
      "      error: 'x is not a function'",
      '    ok 2 - parse does not crash (2)',
      '    ok 3 - read does not crash # SKIP',
      'ok 1 - parse.test.cjs',
      '',
    ].join('\n');
    expect(outcomesIn(tap)).toEqual([
      { name: 'parse does not crash', passed: false, details: expect.stringContaining('x is not a function') },
      { name: 'parse does not crash (2)', passed: true, details: expect.not.stringContaining('error') },
    ]);
  });
});
