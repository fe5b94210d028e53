/**
 * Generated programs are checked and run, and no place that is `safe` may crash.
 * For a longer hunt: `NULLIUS_SEED=7 NULLIUS_RUNS=5000 npx vitest run test/soundness/soundness.test.ts`.
 * `syntax/grammar.ts` says how to add a construct.
 */
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check, type Finding } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';
import { contradiction, crashesOf, reachedIn } from './oracle.ts';
import { nameOf } from './places.ts';
import { type Files, listing } from './print.ts';
import { type Script, scripts } from './scripts.ts';
import { programs } from './syntax/programs.ts';

const SEED = Number(process.env.NULLIUS_SEED ?? 1);
const RUNS = Number(process.env.NULLIUS_RUNS ?? 1200);
const SHRINKING_MS = 60_000;

async function verdictsOn(files: Files, cwd: string): Promise<Finding[]> {
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd);
  const manifest = JSON.stringify({ name: 'generated', exports: `./${Object.keys(files)[0]}` });
  for (const [name, text] of Object.entries({ ...files, 'package.json': manifest }))
    writeFileSync(join(cwd, name), text);
  const { findings, skipped, summary } = await check({ cwd, all: true });
  expect(skipped).toEqual([]);
  expect(summary.files).toBe(Object.keys(files).length);
  return findings;
}

test('no place that is called safe crashes', { timeout: 300_000 + RUNS * 1000 }, async () => {
  const folder = join(writeTree({}), 'package');
  const sample = { crashed: 0, safe: 0, refuted: 0 };

  async function examine(files: Files, outside: Script[]): Promise<void> {
    const findings = await verdictsOn(files, folder);
    const crashes = await crashesOf(files, outside);
    const failure = contradiction(crashes, findings);
    if (failure) throw new Error(failure);
    const reached = await reachedIn(files, outside);
    const safe = findings.filter((finding) => finding.verdict === 'safe' && reached.has(nameOf(finding)));
    sample.crashed += crashes.length;
    sample.safe += safe.filter(({ expression }) => expression !== 'Math').length;
    sample.refuted += safe.filter(({ reason }) => reason === 'refuted').length;
  }

  // Shrinking must end in time, or the timeout would take the place of the report.
  let deadline = Infinity;
  const property = fc.asyncProperty(programs, scripts, async (files, outside) => {
    if (Date.now() > deadline) return;
    await examine(files, outside).catch((error: unknown) => {
      deadline = Math.min(deadline, Date.now() + SHRINKING_MS);
      throw error;
    });
  });

  const result = await fc.check(property, { seed: SEED, numRuns: RUNS, unbiased: true });
  if (result.failed) {
    const { errorInstance: cause, counterexample } = result;
    throw new Error(`Seed ${SEED}, program ${result.numRuns}:\n${listing(counterexample?.[0] ?? {})}`, { cause });
  }

  expect(sample.crashed / RUNS, 'places that crashed, per program').toBeGreaterThan(0.5);
  expect(sample.safe / RUNS, 'safe places that ran, per program').toBeGreaterThan(3);
  expect(sample.refuted / RUNS, 'refuted places that ran, per program').toBeGreaterThan(0.2);
});
