import { expect, test } from 'vitest';
import { HEADER, RUNS, SIGNS } from '../../src/runtime/layout.ts';
import { Tally } from '../../src/runtime/tally.ts';

/** What a thread has written after some runs of one probe, if it is then killed. */
function savedAfter(runs: number) {
  const saved: number[] = [];
  let writes = 0;
  const table = new Tally((cells, position) => {
    writes++;
    cells.forEach((value, index) => (saved[position / 8 + index] = value));
  }).addTable(0, 2);
  for (let run = 0; run < runs; run++) table.run(0);
  table.sign(0);
  return { saved, writes };
}

test.each([1, 7, 1000, 3_000_000])('a killed thread has saved every first sign, and nine tenths of %i runs', (runs) => {
  const { saved } = savedAfter(runs);
  expect(saved[HEADER + SIGNS]).toBe(1);
  expect(saved[HEADER + RUNS]).toBeGreaterThanOrEqual(Math.floor(0.9 * runs));
  expect(saved[HEADER + RUNS]).toBeLessThanOrEqual(runs);
});

test('a longer run takes no more room, and few more writes', () => {
  const [short, long] = [savedAfter(3000), savedAfter(3_000_000)];
  expect(long.saved.length).toBe(short.saved.length);
  expect(long.writes).toBeLessThan(3 * short.writes);
});
