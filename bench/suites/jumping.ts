/** What does knowing the order of events prove, and does its cost grow faster than the project? */
import { tell } from '../../src/cli/streams.ts';
import { projectOf } from '../components.ts';
import { inCopyOf, inFolderWith } from '../copies.ts';
import { placesAmong, unprovenPlaces } from '../figures.ts';
import { type Gain, gainTable, scalingTable, type Timing } from '../jumping-tables.ts';
import { jumpingSubjects, labelOf, type Subject } from '../lists.ts';
import { whole } from '../markdown.ts';
import { findingsWith } from '../product.ts';

const SIZES = [10, 100, 1000];

export function* jumping(filter: string): Iterable<string> {
  const { packages, hasScaling } = jumpingSubjects(filter);
  if (packages.length > 0) yield* gainTable(packages.map(gainIn));
  if (packages.length > 0 && hasScaling) yield '';
  if (hasScaling) yield* scalingTable(SIZES.map(timingOf));
}

function gainIn(subject: Subject): Gain {
  tell(`checking ${labelOf(subject)}`);
  return inCopyOf(subject, (folder) => ({
    label: labelOf(subject),
    off: unprovenPlaces(findingsWith(folder, [...subject.roots, '--no-jumping'])),
    on: unprovenPlaces(findingsWith(folder, subject.roots)),
  }));
}

function timingOf(components: number): Timing {
  tell(`checking ${whole(components)} components`);
  return inFolderWith(projectOf(components), (folder) => {
    const start = performance.now();
    const findings = findingsWith(folder, []);
    const seconds = (performance.now() - start) / 1000;
    return { components, places: placesAmong(findings).length, unproven: unprovenPlaces(findings), seconds };
  });
}
