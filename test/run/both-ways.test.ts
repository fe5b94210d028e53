/**
 * Generated programs do the same with probes as without. Each is run with the probes that its findings ask for, and again with
 * every sort of probe wherever one could go, with those of calls and blocks, with a shadow stack, and with those of `windows` and `explore`.
 */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { transformSync } from 'rolldown/utils';
import { expect, test } from 'vitest';
import { Plan } from '../../src/observe/evidence/plan.ts';
import { checkUnit } from '../../src/pipeline/check-unit.ts';
import { loadProject } from '../../src/project/load.ts';
import type { Suspect } from '../../src/rules/investigation.ts';
import { ShadowBench } from '../crash/shadow-bench.ts';
import { Driver } from '../soundness/driver.ts';
import { runsOr, timeoutFor } from '../soundness/hunt.ts';
import { type Files, listing } from '../soundness/print.ts';
import { Fuel, ignoringRejections, loaderOf } from '../soundness/sandbox.ts';
import { type Script, scripts } from '../soundness/scripts.ts';
import { freePrograms } from '../soundness/syntax/programs.ts';
import { writeTree } from '../support/tree.ts';
import { WebBench } from '../web/probe-bench.ts';
import { TraceBench } from '../windows/trace-bench.ts';
import { Bench, everywhere } from './bench.ts';
import { CallBench } from './call-bench.ts';

const RUNS = runsOr(80);

/** The calls and callbacks in their order, what came back, and how many random choices had been made by then. */
async function behaviourOf(files: Files, outside: readonly Script[], globals?: object): Promise<string[]> {
  const load = loaderOf(files);
  const log: string[] = [];
  await ignoringRejections(async () => {
    for (const { seed, steps } of outside) {
      const fuel = new Fuel(seed);
      const driver = new Driver(fuel);
      const burn = fuel.burn.bind(fuel);
      fuel.burn = () => (driver.log.push('random'), burn());
      await driver.run(() => load(fuel, globals), steps);
      log.push(...driver.log);
    }
  });
  return log;
}

function askedFor(files: Files, cwd: string): Plan {
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd);
  const manifest = JSON.stringify({ name: 'generated', exports: `./${Object.keys(files)[0]}` });
  for (const [name, text] of Object.entries({ ...files, 'package.json': manifest }))
    writeFileSync(join(cwd, name), text);
  const suspects: Suspect[] = checkUnit(loadProject({ cwd, paths: [] }), {
    cwd,
    all: true,
    investigate: true,
  }).findings;
  return new Plan(suspects.flatMap(({ investigation }) => investigation ?? []));
}

test('generated programs behave alike with and without probes', { timeout: timeoutFor(RUNS) }, async () => {
  const folder = join(writeTree({}), 'package');
  let [runs, rewrites] = [0, 0];
  const property = fc.asyncProperty(freePrograms, scripts, async (files, outside) => {
    const expected = await behaviourOf(files, outside);
    for (const bench of [
      new Bench(askedFor(files, folder)),
      new Bench(everywhere(files)),
      new CallBench(),
      new ShadowBench(),
      new TraceBench(),
      new WebBench(),
    ]) {
      const rewritten = bench.rewrite(files, ++rewrites % 4 > 1);
      const context = listing(files);
      expect(await behaviourOf(rewritten, outside, bench.globals), context).toEqual(expected);
      expect(await behaviourOf(rewritten, outside), `with no runtime: ${context}`).toEqual(expected);
      runs += bench.runs;
    }
  });
  await fc.assert(property, {
    seed: Number(process.env.NULLIUS_SEED ?? 1),
    numRuns: RUNS,
    unbiased: true,
    endOnFailure: true,
  });
  expect(runs / RUNS, 'runs of probes, per program').toBeGreaterThan(50);
});

function compiled(files: Files): Files {
  const [[name, text]] = Object.entries(files);
  if (!name.endsWith('.tsx')) return files;
  const { code, errors } = transformSync(name, text, { jsx: { runtime: 'classic', pragma: 'h', pragmaFrag: 'Group' } });
  expect(errors).toEqual([]);
  return { 'compiled.cjs': code };
}

test.each(['syntax.cjs', 'observable.cjs', 'typed.tsx'])(
  '%s logs the same with probes everywhere, checked or not',
  async (name) => {
    const files = { [name]: readFileSync(join(import.meta.dirname, 'fixtures', name), 'utf8') };
    const logOf = async (texts: Files, globals?: object) => {
      const { main } = loaderOf(compiled(texts))(new Fuel(1), globals) as {
        main: (log: (line: string) => void) => Promise<void>;
      };
      const log: string[] = [];
      await main((line) => log.push(line));
      return log;
    };
    const expected = await logOf(files);
    expect(expected.length).toBeGreaterThan(15);
    for (const [bench, fewestRuns] of [
      [new Bench(everywhere(files)), 100],
      [new CallBench(), 20],
      [new TraceBench(), 3],
      [new WebBench(), 20],
      // A captured process gets no JSX to see.
      ...(name.endsWith('x') ? [] : [[new ShadowBench(), 5]]),
    ]) {
      for (const mayBeChecked of [false, true])
        expect(await logOf(bench.rewrite(files, mayBeChecked), bench.globals)).toEqual(expected);
      expect(bench.runs).toBeGreaterThan(fewestRuns);
    }
  },
);
