/** What the counts of a run say of each finding. */
import type { Finding, TraceStep } from '../../rules/finding.ts';
import type { Clue, Investigation, Probe, Suspect } from '../../rules/investigation.ts';
import type { Counts } from './tallies.ts';

export type Counter = (probe: Probe) => Counts;

export const FALSE_PROOF = 'false-proof';
const MOST_CLUES_SHOWN = 2;

export function weigh({ investigation, ...finding }: Suspect, count: Counter): Finding {
  if (!investigation) return finding;
  const place = sumOf(investigation.places.map(count));
  if (finding.verdict === 'safe') return place.signs > 0 ? disproved(finding, place) : finding;
  const crashes = finding.rule === 'null-dereference' ? place.signs : 0;
  const seen = cluesSeen(investigation, count, finding.value);
  const clues = Math.max(crashes, ...seen.map(({ counts }) => counts.signs));
  const tally = { counts: { runs: place.runs, clues } };
  if (place.runs === 0) return { ...finding, evidence: 'not-reached', ...tally };
  if (clues === 0) return { ...finding, evidence: 'exercised', ...tally };
  const isFault = investigation.crashNeeds?.some((probe) => count(probe).signs > 0) ?? true;
  if (!isFault || (crashes === 0 && seen.every(isTooRare))) return { ...finding, evidence: 'reinforced', ...tally };
  const confirmed = {
    ...finding,
    ...investigation.ifConfirmed,
    verdict: 'confirmed',
    evidence: 'reinforced',
    ...tally,
  } as const;
  return crashes > 0 ? crashed(confirmed, place) : predicted(confirmed, place, seen);
}

interface Seen extends Clue {
  readonly counts: Counts;
}

const isTooRare = ({ mustBeUsual = false, counts }: Seen): boolean => mustBeUsual && 2 * counts.signs < counts.runs;

function cluesSeen({ clues }: Investigation, count: Counter, value: Finding['value']): Seen[] {
  const seen = clues
    .map((clue) => ({ ...clue, counts: signsOf(value, clue.probe, count(clue.probe)) }))
    .filter(({ counts, given = [] }) => counts.signs > 0 && given.every((probe) => count(probe).signs > 0))
    .filter(({ unless }) => !unless || count(unless).signs === 0);
  return [...new Map(seen.map((clue) => [JSON.stringify(clue.step), clue])).values()];
}

/** A path that only undefined can take is not borne out by a null, nor the other way round. */
function signsOf(value: Finding['value'], { sees }: Probe, counts: Counts): Counts {
  if (!sees.startsWith('null')) return counts;
  if (value === 'null') return { ...counts, signs: counts.nulls };
  return value === 'undefined' ? { ...counts, signs: counts.signs - counts.nulls, nulls: 0 } : counts;
}

function crashed(finding: Finding, place: Counts): Finding {
  const step = stepAt(finding, `it was ${valueIn(place)} here in ${place.signs} of ${counted(place.runs, 'run')}`);
  return { ...withValue(finding, place, 'crashed-in-run'), trace: [...finding.trace, step] };
}

function predicted(finding: Finding, place: Counts, seen: readonly Seen[]): Finding {
  const steps = seen.slice(0, MOST_CLUES_SHOWN).map(({ step, counts }) => ({
    ...step,
    note: `in the run, ${step.note.replace('{null}', valueIn(counts))}${counts.signs > 1 ? ` (${counted(counts.signs, 'time')})` : ''}`,
  }));
  const trace = [...finding.trace, ...steps, stepAt(finding, `this place was run ${counted(place.runs, 'time')}`)];
  if (finding.rule !== 'null-dereference') return { ...finding, trace };
  const [
    {
      step: { file, line, column },
      counts,
    },
  ] = seen as [Seen];
  return { cause: { file, line, column }, ...withValue(finding, counts, 'null-in-run'), trace };
}

/** A finding that had a witness keeps its words. */
function withValue(finding: Finding, counts: Counts, reason: string): Finding {
  if (finding.value !== undefined) return finding;
  const value = valueIn(counts);
  return {
    ...finding,
    reason,
    value,
    message: finding.message.replace(/ can be \{null\} here(?!.* can be \{null\} here)/, ` can be ${value} here`),
  };
}

function disproved(finding: Finding, place: Counts): Finding {
  const value = valueIn(place);
  return {
    ...finding,
    verdict: 'confirmed',
    message: `DEFECT OF NULLIUS: it proved \`${finding.expression}\` safe, and in the run it was ${value} here.`,
    reason: FALSE_PROOF,
    value,
    hint: 'Please report this, unless a test left the base of `safe`, as by overwriting a field or mocking a function.',
    trace: [stepAt(finding, `it was ${value} here ${counted(place.signs, 'time')}`)],
    evidence: 'reinforced',
    counts: { runs: place.runs, clues: place.signs },
  };
}

function valueIn({ signs, nulls }: Counts): NonNullable<Finding['value']> {
  return nulls === 0 ? 'undefined' : nulls >= signs ? 'null' : 'null or undefined';
}

function sumOf(all: readonly Counts[]): Counts {
  const sum = (field: keyof Counts): number => all.reduce((total, counts) => total + counts[field], 0);
  return { runs: sum('runs'), signs: sum('signs'), nulls: sum('nulls') };
}

const stepAt = ({ file, line, column }: Finding, note: string): TraceStep => ({ file, line, column, note });

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
