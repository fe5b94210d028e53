/** Crashes that shipped and that `check` reports: does `confirm` write a test that fails there? It is given no run. */
import type { ConfirmResult } from '../../src/pipeline/tests-result.ts';
import { UsageError } from '../../src/project/usage-error.ts';
import { inCopyOf, inInstalledCopyOf } from '../copies.ts';
import { count, isReported, standingAt } from '../figures.ts';
import { type Bug, bugsNamed } from '../lists.ts';
import { table, whole } from '../markdown.ts';
import { findingsIn, writeTestsIn } from '../product.ts';

const CONFIRMED = 'confirmed';

export function* confirm(filter: string, steps: number): Iterable<string> {
  const outcomes: string[] = [];
  for (const bug of bugsNamed(filter)) {
    if (!inCopyOf(bug, (folder) => isReported(standingAt(findingsIn(folder, bug), bug.crash)))) continue;
    outcomes.push(outcomeOf(bug, steps));
    yield `${bug.id} ${bug.crash.file}:${bug.crash.line}: ${outcomes.at(-1)}`;
  }
  const counts = [outcomes.length, count(outcomes, (outcome) => outcome === CONFIRMED)];
  yield* ['', ...table(['Reported by `check`', 'With a failing test'], [counts.map(whole)], 0)];
}

function outcomeOf(bug: Bug, steps: number): string {
  const args = ['confirm', ...bug.roots, '--out', 'failing', '--steps', String(steps)];
  try {
    const { findings } = inInstalledCopyOf(bug, (folder) => writeTestsIn(folder, args) as ConfirmResult);
    return standingAt(findings, bug.crash) === CONFIRMED ? CONFIRMED : 'not triggered';
  } catch (error) {
    if (error instanceof UsageError) return `not run (${error.message.split('nullius: ').at(-1)})`;
    throw error;
  }
}
