/**
 * Generated programs are checked and run, and no call that is `safe` may throw "is not a function".
 * For a longer hunt: `NULLIUS_SEED=7 NULLIUS_RUNS=5000 npx vitest run test/methods/soundness.test.ts`.
 */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileFunction } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { runsOr, timeoutFor } from '../soundness/hunt.ts';
import { writeTree } from '../support/tree.ts';
import { programs } from './programs.ts';

const RUNS = runsOr(100);
const SEED = Number(process.env.NULLIUS_SEED ?? 1);
const FLAGS = [0, 1, 2].flatMap((x) => [0, 1].map((y) => [x, y]));

type Exports = Record<string, (...args: unknown[]) => unknown>;

/** The lines of the calls that ran, and of those that found no function. */
async function run(program: string): Promise<{ ran: Set<number>; failed: Set<number> }> {
  const [ran, failed] = [new Set<number>(), new Set<number>()];
  const watch = (line: number, call: () => void): void => {
    ran.add(line);
    try {
      call();
    } catch (error) {
      if (String(error).includes('is not a function')) failed.add(line);
      throw error;
    }
  };
  const lines = program.split('\n').map((text, index) => text.replace(/⟨(.*)⟩/, `watch(${index + 1}, () => $1);`));
  const load = compileFunction(lines.join('\n'), ['exports', 'watch']);
  for (const order of [FLAGS, FLAGS.toReversed(), FLAGS.slice(2)]) {
    const exports: Exports = {};
    load(exports, watch);
    const attempt = async (name: string, ...args: unknown[]) => (async () => exports[name](...args))().catch(() => {});
    const back = (object: unknown): unknown => (void attempt('look'), object);
    for (const [x, y] of order) {
      // Each function is left to wait while the next one starts.
      await Promise.all(
        Object.keys(exports)
          .toReversed()
          .map((name) => attempt(name, x, y, back)),
      );
    }
  }
  return { ran, failed };
}

test('no call that is called safe fails to find a function', { timeout: timeoutFor(RUNS) }, async () => {
  const cwd = writeTree({});
  const sample = { failed: 0, related: 0, guarded: 0, restored: 0 };
  const property = fc.asyncProperty(programs, async (program) => {
    writeFileSync(join(cwd, 'index.cjs'), program.replace(/⟨(.*)⟩/g, '$1;'));
    const { findings, skipped } = await check({ cwd, all: true });
    const { ran, failed } = await run(program);
    const places = findings.filter(({ rule }) => rule === 'missing-method');
    const safe = places.filter(({ verdict, line }) => verdict === 'safe' && ran.has(line));
    expect(skipped).toEqual([]);
    expect(places.map(({ line }) => line)).toEqual(expect.arrayContaining([...ran]));
    expect(safe.filter(({ line }) => failed.has(line))).toEqual([]);
    sample.failed += failed.size;
    for (const proof of ['related', 'guarded', 'restored'] as const)
      sample[proof] += safe.filter(({ reason }) => reason === proof).length;
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS, unbiased: true });
  for (const [what, count] of Object.entries(sample))
    expect(count / RUNS, `${what}, per program`).toBeGreaterThan(0.04);
});
