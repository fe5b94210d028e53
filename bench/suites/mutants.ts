/** Packages with one guard taken out, each of which then crashed in the package's own tests. */
import { tell } from '../../src/cli/streams.ts';
import { inCopyOf, withEdit } from '../copies.ts';
import { count, isFalseProof, isReported, type Standing, standingAt } from '../figures.ts';
import { labelOf, mutantsNamed, type MutatedPackage, type Place } from '../lists.ts';
import { table, whole } from '../markdown.ts';
import { findingsIn } from '../product.ts';

interface Measured {
  readonly crash: Place;
  readonly mutated: Standing;
  readonly guarded: Standing;
}

const HEADINGS = ['Crashes', 'Count', 'Called `safe`, or not listed', 'Reported'];

export function* mutants(filter: string): Iterable<string> {
  const results: Measured[] = [];
  for (const subject of mutantsNamed(filter)) {
    for (const result of measure(subject)) {
      const { crash, mutated, guarded } = result;
      results.push(result);
      yield `${subject.package} ${crash.file}:${crash.line}: ${mutated}, with the guard ${guarded}`;
    }
  }
  const counts = [
    results.length,
    count(results, ({ mutated }) => isFalseProof(mutated)),
    count(results, ({ mutated, guarded }) => isReported(mutated) && !isReported(guarded)),
  ];
  yield* ['', ...table(HEADINGS, [['Caused by taking one guard out', ...counts.map(whole)]])];
}

function measure(subject: MutatedPackage): Measured[] {
  tell(`checking ${subject.mutants.length} mutants of ${labelOf(subject)}`);
  return inCopyOf(subject, (folder) => {
    const original = findingsIn(folder, subject);
    return subject.mutants.map(({ edit, crash }) => {
      const findings = withEdit(folder, edit, () => findingsIn(folder, subject));
      return { crash, mutated: standingAt(findings, crash), guarded: standingAt(original, crash) };
    });
  });
}
