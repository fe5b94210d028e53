/**
 * Generated programs are checked and run, and no place that is `safe` may crash.
 * For a longer hunt: `NULLIUS_SEED=7 NULLIUS_RUNS=5000 npx vitest run test/soundness/soundness.test.ts`.
 * `syntax/grammar.ts` says how to add a construct.
 */
import { expect, test } from 'vitest';
import { hunt, runsOr, timeoutFor } from './hunt.ts';
import { scripts } from './scripts.ts';
import { programs } from './syntax/programs.ts';

const RUNS = runsOr(1200);

test('no place that is called safe crashes', { timeout: timeoutFor(RUNS) }, async () => {
  const sample = await hunt(programs, scripts, RUNS);
  expect(sample.crashed / RUNS, 'places that crashed, per program').toBeGreaterThan(0.5);
  expect(sample.safe / RUNS, 'safe places that ran, per program').toBeGreaterThan(3);
  expect(sample.refuted / RUNS, 'refuted places that ran, per program').toBeGreaterThan(0.2);
});
