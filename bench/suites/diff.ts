/** What this checkout says of the mature packages that another build did not. */
import { changesBetween, describeChanges } from '../changes.ts';
import { inCopyOf } from '../copies.ts';
import { labelOf, packagesNamed } from '../lists.ts';
import { binAt, findingsIn } from '../product.ts';

const MOST_LISTED = 10;

export function* diff(otherBuild: string, filter: string, listsAll: boolean): Iterable<string> {
  const other = binAt(otherBuild);
  for (const subject of packagesNamed(filter)) {
    // A copy for each, so that nothing which one build leaves behind can reach the other.
    const older = inCopyOf(subject, (folder) => findingsIn(folder, subject, other));
    const newer = inCopyOf(subject, (folder) => findingsIn(folder, subject));
    yield labelOf(subject);
    yield* describeChanges(changesBetween(older, newer), listsAll ? Infinity : MOST_LISTED);
  }
}
