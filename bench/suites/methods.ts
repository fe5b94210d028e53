/** Of the calls by a computed name that the flow-insensitive step leaves in doubt, how many does the other one prove? */
import { tell } from '../../src/cli/streams.ts';
import type { Finding } from '../../src/rules/finding.ts';
import { inCopyOf } from '../copies.ts';
import { labelOf, packagesNamed, type Subject } from '../lists.ts';
import { table, tenths, whole } from '../markdown.ts';
import { findingsIn } from '../product.ts';

const HEADINGS = ['Package', 'Calls', 'Alarms', 'Refuted', '% refuted', '`assumed`', '`unproven`', 'Reports'];
const FLOW_INSENSITIVE = new Set(['every-pair', 'related']);

export function methods(filter: string): string[] {
  const results = packagesNamed(filter).map((subject) => ({ label: labelOf(subject), calls: callsIn(subject) }));
  const all = results.flatMap(({ calls }) => calls);
  return table(HEADINGS, [...results.map(({ label, calls }) => rowOf(label, calls)), rowOf('All', all)]);
}

function callsIn(subject: Subject): Finding[] {
  tell(`checking ${labelOf(subject)}`);
  return inCopyOf(subject, (folder) => findingsIn(folder, subject)).filter(({ rule }) => rule === 'missing-method');
}

function rowOf(label: string, calls: readonly Pick<Finding, 'verdict' | 'reason'>[]): string[] {
  const alarms = calls.filter(({ reason }) => !FLOW_INSENSITIVE.has(reason));
  const count = (wanted: Finding['verdict']): number => alarms.filter(({ verdict }) => verdict === wanted).length;
  return [
    label,
    ...[calls.length, alarms.length, count('safe')].map(whole),
    tenths((100 * count('safe')) / alarms.length),
    ...[count('assumed'), count('unproven'), count('likely')].map(whole),
  ];
}
