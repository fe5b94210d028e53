/** Crashes that shipped and that `check` reports: does `confirm` write a test that fails there? It is given no run. */
import type { ConfirmResult } from '../../src/pipeline/tests-result.ts';
import { UsageError } from '../../src/project/usage-error.ts';
import { inCopyOf, inInstalledCopyOf } from '../copies.ts';
import { count, isReported, standingAt } from '../figures.ts';
import { type Bug, bugsNamed } from '../lists.ts';
import { table, whole } from '../markdown.ts';
import { findingsIn, writeTestsIn } from '../product.ts';

interface Measured {
  readonly isReported: boolean;
  readonly outcome: string;
}

export function* confirm(filter: string): Iterable<string> {
  const reported: Measured[] = [];
  for (const bug of bugsNamed(filter)) {
    const result = measure(bug);
    if (result.isReported) reported.push(result);
    yield `${bug.id} ${bug.crash.file}:${bug.crash.line}: ${result.outcome}${result.isReported ? '' : ' (no report of check)'}`;
  }
  const counts = [reported.length, count(reported, ({ outcome }) => outcome === 'confirmed')];
  yield* ['', ...table(['Reported by `check`', 'With a failing test'], [counts.map(whole)], 0)];
}

function measure(bug: Bug): Measured {
  try {
    const args = ['confirm', ...bug.roots, '--out', 'failing'];
    const { findings } = inInstalledCopyOf(bug, (folder) => writeTestsIn(folder, args) as ConfirmResult);
    const witnessed = findings.filter(({ reason }) => reason !== 'generated-test');
    const outcome = standingAt(findings, bug.crash) === 'confirmed' ? 'confirmed' : 'not triggered';
    return { isReported: isReported(standingAt(witnessed, bug.crash)), outcome };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const standing = inCopyOf(bug, (folder) => standingAt(findingsIn(folder, bug), bug.crash));
    return { isReported: isReported(standing), outcome: `not run: ${error.message.split('nullius: ').at(-1)}` };
  }
}
