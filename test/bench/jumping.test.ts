import { expect, test } from 'vitest';
import { projectOf } from '../../bench/components.ts';
import { placesAmong } from '../../bench/figures.ts';
import { gainTable, scalingTable } from '../../bench/jumping-tables.ts';
import { jumpingSubjects } from '../../bench/lists.ts';
import { check } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';

const cellsOf = (lines: string[]): string[][] => lines.slice(2).map((line) => line.match(/[^| ]+/g) ?? []);

test('the last row pools the places of all packages', () => {
  const gains = [
    { label: 'a', off: 10, on: 5 },
    { label: 'b', off: 90, on: 90 },
    { label: 'c', off: 0, on: 0 },
  ];
  expect(cellsOf(gainTable(gains))).toEqual([
    ['a', '10', '5', '50.0'],
    ['b', '90', '90', '0.0'],
    ['c', '0', '0', '-'],
    ['All', '100', '95', '5.0'],
  ]);
});

test('the ratio compares the time per component with that of the size before', () => {
  const timings = [
    { components: 10, places: 30, unproven: 0, seconds: 1 },
    { components: 100, places: 300, unproven: 0, seconds: 5 },
    { components: 1000, places: 3000, unproven: 1, seconds: 100 },
  ];
  expect(cellsOf(scalingTable(timings)).map((row) => row.at(-1))).toEqual(['-', '0.50', '2.00']);
});

test.for([
  ['', 13, true],
  ['scaling', 0, true],
  ['semver', 1, false],
  ['semver,scaling', 1, true],
] as const)('the filter "%s" chooses %i packages, and scaling: %s', ([filter, length, hasScaling]) => {
  expect(jumpingSubjects(filter)).toMatchObject({ packages: { length }, hasScaling });
});

test('each component has three places that are not proved without jumping', async () => {
  const { findings, skipped } = await check({ cwd: writeTree(projectOf(2)), all: true, jumping: false });
  const open = placesAmong(findings).filter(({ verdict }) => verdict !== 'safe');
  expect(open.map(({ property }) => property)).toEqual(['beats', 'sent', 'writes', 'beats', 'sent', 'writes']);
  expect(skipped).toEqual([]);
});
