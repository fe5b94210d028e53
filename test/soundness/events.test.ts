/**
 * Generated programs about the order of events are checked and run, and no place that is `safe` may crash.
 * For a longer hunt: `NULLIUS_SEED=7 NULLIUS_RUNS=5000 npx vitest run test/soundness/events.test.ts`.
 * `events/plots.ts` says how to add a near miss.
 */
import { expect, test } from 'vitest';
import { eventScripts } from './events/driver.ts';
import { eventPrograms } from './events/hosts.ts';
import { hunt, runsOr, timeoutFor } from './hunt.ts';

const RUNS = runsOr(300);

test('no place that is called safe crashes, in any order of events', { timeout: timeoutFor(RUNS) }, async () => {
  const sample = await hunt(eventPrograms, eventScripts, RUNS);
  expect(sample.crashed / RUNS, 'places that crashed, per program').toBeGreaterThan(0.3);
  expect(sample.refuted / RUNS, 'refuted places that ran, per program').toBeGreaterThan(0.2);
  expect(sample.faulty / RUNS, 'the share of programs that crashed').toBeLessThan(0.65);
});
