/** Crashes that shipped in npm packages: is the place reported, and quiet once it is fixed? */
import { inCopyOf } from '../copies.ts';
import { count, isFalseProof, isReported, type Standing, standingAt } from '../figures.ts';
import { type Bug, bugsNamed, type Place, type Subject } from '../lists.ts';
import { table, whole } from '../markdown.ts';
import { findingsIn } from '../product.ts';

interface Measured {
  readonly bug: Bug;
  readonly standing: Standing;
  readonly afterFix: Standing | undefined;
}

const HEADINGS = ['Crashes', 'Count', 'Called `safe`, or not listed', 'Reported', 'Still reported after the fix'];

export function* bugs(filter: string): Iterable<string> {
  const results: Measured[] = [];
  for (const bug of bugsNamed(filter)) {
    const result = measure(bug);
    results.push(result);
    const fixed = result.afterFix ? `, after the fix ${result.afterFix}` : '';
    yield `${bug.id} ${bug.crash.file}:${bug.crash.line}: ${result.standing}${fixed}`;
  }
  const counts = [
    results.length,
    // A call of what is no function crashes where nothing is null.
    count(results, ({ bug, standing }) => bug.kind !== 'not-a-function' && isFalseProof(standing)),
    count(results, ({ standing }) => isReported(standing)),
    count(results, ({ afterFix }) => isReported(afterFix)),
  ];
  yield* ['', ...table(HEADINGS, [['Shipped in npm packages', ...counts.map(whole)]])];
}

function measure(bug: Bug): Measured {
  const { crash, fix } = bug;
  const standing = standingIn(bug, crash);
  const afterFix =
    fix && isReported(standing) ? standingIn({ ...bug, version: fix.version }, { ...crash, ...fix }) : undefined;
  return { bug, standing, afterFix };
}

function standingIn(subject: Subject, place: Place): Standing {
  return inCopyOf(subject, (folder) => standingAt(findingsIn(folder, subject), place));
}
