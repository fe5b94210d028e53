import { expect, test } from 'vitest';
import { servicesOf } from '../../bench/services.ts';
import { latencyTable, ratioTable, scaleTable } from '../../bench/speed-tables.ts';
import { lowerProject } from '../../src/pipeline/analyse.ts';
import { writeTree } from '../support/tree.ts';

const cellsOf = (lines: string[]): string[][] => lines.slice(2).map((line) => line.match(/[^| ]+/g) ?? []);

const cost = (seconds: number) => ({ seconds, megabytes: 100 });

const round = (compiler: number, cold: number) => ({
  compiler: cost(compiler),
  cold: cost(cold),
  unchanged: cost(compiler / 4),
  edited: cost(compiler),
});

test('a ratio is taken within each round, and the last row has the median of the packages', () => {
  const speeds = [
    { label: 'a', lines: 1000, rounds: [round(1, 9), round(2, 4), round(4, 12)], linter: cost(20) },
    { label: 'b', lines: 2000, rounds: [round(1, 1)], linter: cost(30) },
  ];
  expect(cellsOf(ratioTable(speeds))).toEqual([
    ['a', '1,000', '2.00', '9.00', '3.00', '0.25', '1.00', '10.00'],
    ['b', '2,000', '1.00', '1.00', '1.00', '0.25', '1.00', '30.00'],
    ['Median', '2.00', '0.25', '1.00', '20.00'],
  ]);
});

test('sizes are compared within a layout', () => {
  const runs = [
    { layout: 'package', lines: 10, seconds: 1, megabytes: 100 },
    { layout: 'package', lines: 100, seconds: 12, megabytes: 300 },
    { layout: 'workspace', lines: 10, seconds: 1, megabytes: 100 },
  ];
  expect(cellsOf(scaleTable(runs)).map((row) => row.slice(-3).join(' '))).toEqual(['- - -', '10.0 12.0 3.0', '- - -']);
});

test('percentiles are by rank, and the last row pools the places', () => {
  const all = Array.from({ length: 100 }, (_, index) => 100 - index);
  const packages = [
    { label: 'a', all, searched: [100, 50] },
    { label: 'b', all: all.map(() => 0), searched: [] },
  ];
  expect(cellsOf(latencyTable(packages))).toEqual([
    ['a', '100', '50.00', '90.00', '99.00', '100.00', '2', '50.00', '100.00'],
    ['b', '100', '0.00', '0.00', '0.00', '0.00', '0', '-', '-'],
    ['All', '200', '0.00', '80.00', '98.00', '100.00', '2', '50.00', '100.00'],
  ]);
});

test.for(['package', 'workspace'] as const)('the generated %s has the lines asked for, and all are read', (layout) => {
  const files = servicesOf(20_000, layout);
  const { reported, skipped } = lowerProject({ cwd: writeTree(files) });
  expect(skipped).toEqual([]);
  expect(reported).toHaveLength(Object.keys(files).filter((name) => name.endsWith('.ts')).length);
  expect(reported.flatMap(({ text }) => text.split('\n')).length / 20_000).toBeCloseTo(1, 1);
});
