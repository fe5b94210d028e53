/** From the verdicts on an error's candidates to its outcome, and from outcomes to counts. */
import { posix } from 'node:path';
import { append } from '../../ir/collections.ts';
import type { Finding, Verdict } from '../../rules/finding.ts';
import type { Match } from './match.ts';
import { OBSTACLES } from './reasons.ts';
import type { Counts, Outcome, TriagedError, TriageResult } from './result.ts';

type Decision = Pick<TriagedError, 'outcome' | 'dereference' | 'reason' | 'explanation' | 'finding'>;

const WORST_FIRST: readonly Verdict[] = ['confirmed', 'likely', 'unproven', 'assumed', 'safe'];

const OUTCOMES: Readonly<Record<Verdict, Outcome>> = {
  confirmed: 'real',
  likely: 'real',
  unproven: 'undecided',
  assumed: 'undecided',
  safe: 'false',
};

/** The worst verdict decides. Among equals it is the longest expression, which is most often the one that is meant. */
export function decide({ obstacle, isDereference: dereference }: Match, findings: readonly Finding[]): Decision {
  const rank = ({ verdict }: Finding): number => WORST_FIRST.indexOf(verdict);
  const [finding] = findings.toSorted((a, b) => rank(a) - rank(b) || b.expression.length - a.expression.length);
  if (finding && (finding.verdict !== 'safe' || obstacle === undefined)) {
    const { verdict, reason, message } = finding;
    return { outcome: OUTCOMES[verdict], dereference, reason, explanation: message, finding };
  }
  const reason = obstacle ?? 'not-judged';
  return { outcome: 'undecided', dereference, reason, explanation: OBSTACLES[reason] };
}

export function summarise(errors: TriagedError[], ignored: number): TriageResult {
  const byFolder = new Map<string, TriagedError[]>();
  for (const error of errors) append(byFolder, posix.dirname(error.file), error);
  const folders = Array.from(byFolder, ([folder, inside]) => ({ folder, ...countsOf(inside) }));
  folders.sort((a, b) => (a.folder < b.folder ? -1 : 1));
  return { version: 1, summary: { ...countsOf(errors), ignored }, folders, errors };
}

function countsOf(errors: readonly TriagedError[]): Counts {
  const counts = { real: 0, false: 0, undecided: 0 };
  for (const { outcome } of errors) counts[outcome]++;
  return counts;
}
