import { expect, test } from 'vitest';
import { loggedMeter, redrawnMeter } from '../../src/cli/progress.ts';
import type { Progress } from '../../src/index.ts';

const ERASE = '\r\u001b[K';

/** What a meter writes for calls at these times, in milliseconds. */
function written(create: typeof loggedMeter, calls: [number, Progress['stage']][], columns = 80): string[] {
  const writes: string[] = [];
  let now = 0;
  const meter = create({ columns, write: (text) => writes.push(text) }, () => now);
  calls.forEach(([time, stage], done) => {
    now = time;
    meter.update({ stage, done, total: 9 });
  });
  meter.clear();
  return writes;
}

const checkingAt = (...times: number[]): [number, 'checking'][] => times.map((time) => [time, 'checking']);

test.for([redrawnMeter, loggedMeter])('a short run shows nothing (%#)', (create) => {
  expect(written(create, [[200, 'analysing'], ...checkingAt(900, 1400)])).toEqual([]);
});

test('a terminal gets one line, redrawn now and then and erased at the end', () => {
  expect(written(redrawnMeter, checkingAt(2000, 2010, 2200))).toEqual([
    `${ERASE}nullius: checking file 1 of 9`,
    `${ERASE}nullius: checking file 3 of 9`,
    ERASE,
  ]);
});

test('the analysis of a large project is announced before it falls silent', () => {
  expect(written(redrawnMeter, [[900, 'analysing']])).toEqual([`${ERASE}nullius: analysing the project`, ERASE]);
});

test('the line never wraps', () => {
  expect(written(redrawnMeter, checkingAt(2000), 12)[0]).toBe(`${ERASE}nullius: ch`);
});

test('a log gets an occasional plain line', () => {
  expect(written(loggedMeter, checkingAt(3000, 6000, 9000, 17_000))).toEqual([
    'nullius: checking file 2 of 9\n',
    'nullius: checking file 4 of 9\n',
  ]);
});
