/** Are leaks that shipped reported, and what becomes of the alarms that the points-to graph raises? */
import { fileURLToPath } from 'node:url';
import { LESS_INLINING } from '../../src/cli/optimiser.ts';
import { tell } from '../../src/cli/streams.ts';
import type { Finding, Location } from '../../src/rules/finding.ts';
import { inCopyOf } from '../copies.ts';
import { labelOf, type Leak, leaksNamed, packagesNamed, type Subject } from '../lists.ts';
import { table, tenths, whole } from '../markdown.ts';
import { run } from '../process.ts';
import { findingsIn } from '../product.ts';

const SCRIPT = fileURLToPath(new URL('../time-leaks.js', import.meta.url));

interface Measured {
  readonly label: string;
  readonly reasons: readonly Pick<Finding, 'verdict' | 'reason'>[];
  /** Milliseconds. */
  readonly before: number;
  readonly added: number;
}

export const leaks = (filter: string): string[] =>
  table(['Leak', 'Reported', 'Reports', 'After the fix'], leaksNamed(filter).map(rowOfLeak), 2);

function rowOfLeak(leak: Leak): string[] {
  tell(`checking ${leak.id}`);
  const [before, after] = [reportsIn(leak), reportsIn({ ...leak, version: leak.fixed })];
  const isPlace = ({ file, line }: Location): boolean => file === leak.file && line === leak.line;
  return [labelOf(leak), before.some(isPlace) ? 'yes' : 'no', whole(before.length), whole(after.length)];
}

const reportsIn = (subject: Subject): Finding[] =>
  inCopyOf(subject, (folder) => findingsIn(folder, subject)).filter(
    ({ rule, verdict }) => rule === 'leak' && verdict === 'likely',
  );

export function alarms(filter: string): string[] {
  const subjects = [...packagesNamed(''), ...leaksNamed('')].filter((it) =>
    filter.split(',').some((part) => it.package.includes(part)),
  );
  const all = (subjects.length > 0 ? subjects : packagesNamed(filter)).map(measure);
  const sum = (field: 'before' | 'added'): number => all.reduce((total, it) => total + it[field], 0);
  const pooled = {
    label: 'All',
    reasons: all.flatMap(({ reasons }) => reasons),
    before: sum('before'),
    added: sum('added'),
  };
  const headings = [
    'Package',
    'Alarms',
    'Refuted',
    'Torn down',
    'Excused',
    'Undecided',
    'Reported',
    'Refuted %',
    'Added time %',
  ];
  return table(headings, [...all, pooled].map(rowOfAlarms));
}

function measure(subject: Subject): Measured {
  tell(`checking ${labelOf(subject)}`);
  const output = inCopyOf(subject, (cwd) => run(process.execPath, [LESS_INLINING, SCRIPT, ...subject.roots], { cwd }));
  return { label: labelOf(subject), ...(JSON.parse(output) as Omit<Measured, 'label'>) };
}

function rowOfAlarms({ label, reasons, before, added }: Measured): string[] {
  const count = (...wanted: string[]): number => reasons.filter(({ reason }) => wanted.includes(reason)).length;
  const [refuted, tornDown, undecided] = [
    count('refuted', 'outside-data'),
    count('torn-down'),
    count('no-witness', 'budget'),
  ];
  const reported = reasons.filter(({ verdict }) => verdict === 'likely').length;
  const excused = reasons.length - refuted - tornDown - undecided - reported;
  const counts = [reasons.length, refuted, tornDown, excused, undecided, reported].map(whole);
  return [label, ...counts, tenths((100 * refuted) / reasons.length), tenths((100 * added) / before)];
}
