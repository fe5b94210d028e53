/** Real web apps: what does the guided search find beside a random one, how small are its failures, and do their tests fail? */
import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { tell } from '../../src/cli/streams.ts';
import type { ExploreResult, WebFailure } from '../../src/pipeline/explore-result.ts';
import { UsageError } from '../../src/project/usage-error.ts';
import { inInstalledCopyOf } from '../copies.ts';
import { type Explored, minimisationTable, searchTable, testTable } from '../explore-tables.ts';
import { labelOf, type WebApp, webAppsNamed } from '../lists.ts';
import { runNode } from '../process.ts';
import { CHECKOUT, writeTestsIn } from '../product.ts';

interface Measured extends Explored {
  /** The failures whose tests do not show them. */
  readonly unshown: readonly WebFailure[];
}

/** Seconds, for one test. */
const LIMIT = 300;

export function explore(filter: string, seconds: number): string[] {
  const apps = webAppsNamed(filter);
  // Better now than after the minutes that the other apps take.
  for (const app of apps) checkNeeds(app);
  const results = apps.map((app) => measure(app, seconds));
  const problems = results.flatMap(({ label, unshown }) =>
    unshown.flatMap(({ kind, message }) => ['', `${label}: no test shows this failure (${kind}): ${message}`]),
  );
  return [...searchTable(results), '', ...minimisationTable(results), '', ...testTable(results), ...problems];
}

function checkNeeds({ package: name, needs }: WebApp): void {
  if (needs === undefined || !spawnSync(needs, ['--version']).error) return;
  throw new UsageError(`${name} needs ${needs} on the PATH; install it, or name only the other apps`);
}

function measure(app: WebApp, seconds: number): Measured {
  const label = labelOf(app);
  return inInstalledCopyOf(app, (cwd) => {
    // The launchers load the app and its dependencies from its root.
    cpSync(join(CHECKOUT, 'bench/data/launchers'), cwd, { recursive: true });
    tell(`exploring ${label} at random`);
    const random = search(cwd, app, seconds, ['--random']);
    tell(`exploring ${label} with path constraints`);
    const guided = search(cwd, app, seconds, ['--out', 'explored', '--runner', 'node']);
    tell(`running the tests of ${label}`);
    const unshown = guided.failures.filter(({ test }) => test === undefined || !failsItsAssertion(cwd, test));
    return { label, guided, random, failing: guided.failures.length - unshown.length, unshown };
  });
}

function search(cwd: string, app: WebApp, seconds: number, flags: readonly string[]): ExploreResult {
  const args = ['explore', ...app.roots, ...app.flags, '--seconds', String(seconds), '--seed', '1', ...flags];
  return writeTestsIn(cwd, args, [process.execPath, `${app.package}.cjs`]) as ExploreResult;
}

/** A test that does not load, or whose app does not start, fails too, but with another error. */
function failsItsAssertion(cwd: string, test: string): boolean {
  const { status, stdout } = runNode(['--test', '--test-concurrency=1', '--test-reporter=tap', test], cwd, LIMIT);
  return status === 1 && /^ {2}code: 'ERR_ASSERTION'$/m.test(stdout);
}
