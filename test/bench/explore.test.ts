import { expect, test } from 'vitest';
import { type Explored, minimisationTable, type Search, searchTable, testTable } from '../../bench/explore-tables.ts';

type Failure = Search['failures'][number];
type Pair = [before: number, after: number];

const cellsOf = (lines: string[]): string[][] => lines.slice(2).map((line) => line.match(/[^| ]+/g) ?? []);

const sizeOf = ([before, after]: Pair) => ({ before, after });

function failureOf(kind: Failure['kind'], conditions: Pair, fields: Pair, requests: Pair): Failure {
  return { kind, sizes: { conditions: sizeOf(conditions), fields: sizeOf(fields), requests: sizeOf(requests) } };
}

function appOf(label: string, failures: Failure[], failing: number): Explored {
  const summary = { requests: 100, seconds: 8, states: 5, starts: 2, ending: 'budget' } as const;
  const random = { linesPct: 12, failures: [], summary: { ...summary, requests: 400 } };
  return { label, guided: { linesPct: 50, failures, summary }, random, failing };
}

const SHORTENED = failureOf('crash', [8, 2], [4, 1], [5, 2]);
const MINIMAL = failureOf('error', [2, 2], [0, 0], [1, 1]);
const FEWER_REQUESTS = failureOf('html', [0, 0], [2, 2], [3, 2]);
const APPS = [appOf('a', [SHORTENED, MINIMAL], 1), appOf('b', [FEWER_REQUESTS], 1), appOf('c', [], 0)];

test('each search has a row, in which all kinds but HTML are failures of execution', () => {
  expect(cellsOf(searchTable([appOf('a', [SHORTENED, MINIMAL, FEWER_REQUESTS], 0)]))).toEqual([
    ['a', 'guided', '50.0', '2', '1', '12.5', '5', '2'],
    ['a', 'random', '12.0', '0', '0', '50.0', '5', '2'],
  ]);
});

test('a reduction counts the failures that had something to shorten, and the last row pools them', () => {
  expect(cellsOf(minimisationTable(APPS))).toEqual([
    ['a', '2', '50.0', '5.0', '60.0', '4.0', '75.0', '5.0', '60.0'],
    ['b', '1', '100.0', '-', '-', '2.0', '0.0', '3.0', '33.3'],
    ['c', '0', '-', '-', '-', '-', '-', '-', '-'],
    ['All', '3', '66.7', '5.0', '60.0', '3.0', '50.0', '4.0', '50.0'],
  ]);
});

test('the tests that fail are set against all failures', () => {
  expect(cellsOf(testTable(APPS))).toEqual([
    ['a', '2', '1'],
    ['b', '1', '1'],
    ['c', '0', '0'],
    ['All', '3', '2'],
  ]);
});
