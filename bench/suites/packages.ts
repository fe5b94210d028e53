/** Mature packages as published: how much is proved, and how much is reported? */
import { tell } from '../../src/cli/streams.ts';
import { inCopyOf } from '../copies.ts';
import { mean, packageFigures, type PackageFigures } from '../figures.ts';
import { labelOf, type MaturePackage, packagesNamed } from '../lists.ts';
import { table, tenths, whole } from '../markdown.ts';
import { findingsIn } from '../product.ts';

interface Measured extends PackageFigures {
  readonly subject: MaturePackage;
  readonly seconds: number;
}

const HEADINGS = ['Package', 'Paths', 'Lines', 'Places', '% `safe`', '% `assumed`', 'Reports', 'Seconds'];

export function packages(filter: string): string[] {
  const results = packagesNamed(filter).map(measure);
  const meanOf = (figure: 'safePct' | 'assumedPct'): string => tenths(mean(results.map((result) => result[figure])));
  return table(HEADINGS, [...results.map(rowOf), ['Mean', '', '', '', meanOf('safePct'), meanOf('assumedPct')]], 2);
}

function measure(subject: MaturePackage): Measured {
  tell(`checking ${labelOf(subject)}`);
  return inCopyOf(subject, (folder) => {
    const start = performance.now();
    const findings = findingsIn(folder, subject);
    return { subject, seconds: (performance.now() - start) / 1000, ...packageFigures(findings) };
  });
}

function rowOf({ subject, places, safePct, assumedPct, reports, seconds }: Measured): string[] {
  const figures = [
    whole(subject.lines),
    whole(places),
    tenths(safePct),
    tenths(assumedPct),
    whole(reports),
    tenths(seconds),
  ];
  return [labelOf(subject), `\`${subject.roots.join(' ')}\``, ...figures];
}
