/** Checks and runs generated programs, in search of a place that is `safe` and crashes. */
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { check, type Finding } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';
import { contradiction, crashesOf, type Outside, reachedIn } from './oracle.ts';
import { nameOf } from './places.ts';
import { type Files, listing } from './print.ts';

/** Totals that show whether a hunt could have found anything. */
export interface Sample {
  /** Places that crashed, and programs that have one. */
  crashed: number;
  faulty: number;
  /** Proved places that ran. */
  safe: number;
  refuted: number;
}

const SEED = Number(process.env.NULLIUS_SEED ?? 1);
const SHRINKING_MS = 60_000;

export const runsOr = (usual: number): number => Number(process.env.NULLIUS_RUNS ?? usual);
export const timeoutFor = (runs: number): number => 300_000 + runs * 1000;

async function verdictsOn(files: Files, cwd: string): Promise<Finding[]> {
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd);
  const manifest = JSON.stringify({ name: 'generated', exports: `./${Object.keys(files)[0]}` });
  for (const [name, text] of Object.entries({ ...files, 'package.json': manifest }))
    writeFileSync(join(cwd, name), text);
  const { findings, skipped, summary } = await check({ cwd, all: true });
  expect(skipped).toEqual([]);
  expect(summary.files).toBe(Object.keys(files).length);
  return findings.filter(({ rule }) => rule === 'null-dereference');
}

async function examine(files: Files, outside: readonly Outside[], folder: string, sample: Sample): Promise<void> {
  const findings = await verdictsOn(files, folder);
  const crashes = await crashesOf(files, outside);
  const failure = contradiction(crashes, findings);
  if (failure) throw new Error(failure);
  const reached = await reachedIn(files, outside);
  const safe = findings.filter((finding) => finding.verdict === 'safe' && reached.has(nameOf(finding)));
  sample.crashed += crashes.length;
  sample.faulty += Math.min(crashes.length, 1);
  sample.safe += safe.filter(({ expression }) => expression !== 'Math').length;
  sample.refuted += safe.filter(({ reason }) => reason === 'refuted').length;
}

/** Throws with the smallest false proof that it finds. */
export async function hunt(
  programs: fc.Arbitrary<Files>,
  scripts: fc.Arbitrary<readonly Outside[]>,
  runs: number,
): Promise<Sample> {
  const folder = join(writeTree({}), 'package');
  const sample = { crashed: 0, faulty: 0, safe: 0, refuted: 0 };

  // Shrinking must end in time, or the timeout would take the place of the report.
  let deadline = Infinity;
  const property = fc.asyncProperty(programs, scripts, async (files, outside) => {
    if (Date.now() > deadline) return;
    await examine(files, outside, folder, sample).catch((error: unknown) => {
      deadline = Math.min(deadline, Date.now() + SHRINKING_MS);
      throw error;
    });
  });

  const result = await fc.check(property, { seed: SEED, numRuns: runs, unbiased: true });
  if (result.failed) {
    const { errorInstance: cause, counterexample } = result;
    throw new Error(`Seed ${SEED}, program ${result.numRuns}:\n${listing(counterexample?.[0] ?? {})}`, { cause });
  }
  return sample;
}
