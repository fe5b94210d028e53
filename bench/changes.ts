/** How the findings of two builds differ. */
import { append } from '../src/ir/collections.ts';
import { placeOf } from '../src/report/words.ts';
import type { Finding } from '../src/rules/finding.ts';
import { isReported, type Standing } from './figures.ts';

export interface Change {
  readonly before: Standing;
  readonly after: Standing;
  /** The newer of the two, if there is one. */
  readonly finding: Finding;
}

const KINDS: Readonly<Record<string, (change: Change) => boolean>> = {
  'New reports': ({ before, after }) => !isReported(before) && isReported(after),
  'Lost reports': ({ before, after }) => isReported(before) && !isReported(after),
  'Lost proofs': ({ before }) => before === 'safe',
  'Gained proofs': ({ after }) => after === 'safe',
};

export function changesBetween(older: readonly Finding[], newer: readonly Finding[]): Change[] {
  const previous = new Map(older.map(({ fingerprint, verdict }) => [fingerprint, verdict]));
  const kept = new Set(newer.map(({ fingerprint }) => fingerprint));
  const gone = older.filter(({ fingerprint }) => !kept.has(fingerprint));
  return [
    ...newer.map((finding): Change => ({
      before: previous.get(finding.fingerprint) ?? 'absent',
      after: finding.verdict,
      finding,
    })),
    ...gone.map((finding): Change => ({ before: finding.verdict, after: 'absent', finding })),
  ].filter(({ before, after }) => before !== after);
}

/** Each transition with its count, the commonest first, and then up to `most` places of each kind. */
export function describeChanges(changes: readonly Change[], most: number): string[] {
  if (changes.length === 0) return ['  no changes'];
  const transitions = new Map<string, Change[]>();
  for (const change of changes) append(transitions, transitionOf(change), change);
  return [
    ...[...transitions]
      .toSorted(([, a], [, b]) => b.length - a.length)
      .map(([name, { length }]) => `  ${name}: ${length}`),
    ...Object.entries(KINDS).flatMap(([title, test]) => listOf(title, changes.filter(test), most)),
  ];
}

function listOf(title: string, changes: readonly Change[], most: number): string[] {
  if (changes.length === 0) return [];
  const rest = changes.length > most ? [`    and ${changes.length - most} more; --all lists them`] : [];
  return [`  ${title}:`, ...changes.slice(0, most).map(lineOf), ...rest];
}

function lineOf(change: Change): string {
  const { finding } = change;
  return `    ${placeOf(finding)}  \`${finding.expression}\`  ${transitionOf(change)} (${finding.reason})`;
}

function transitionOf({ before, after }: Change): string {
  return `${before} → ${after}`;
}
