import type { Verdict } from '../../../../rules/finding.ts';
import type { Place, Report } from './report.ts';
import { isReported, VERDICTS } from './verdicts.ts';

/** An empty field lets everything pass. */
export interface Filter {
  readonly verdicts: readonly Verdict[];
  readonly rule: string;
  readonly reason: string;
  readonly text: string;
}

export interface Listed {
  readonly place: Place;
  /** Whether it has the same cause as the place above it. */
  readonly follows: boolean;
}

export const NO_FILTER: Filter = { verdicts: [], rule: '', reason: '', text: '' };

export function isActive({ verdicts, rule, reason, text }: Filter): boolean {
  return verdicts.length > 0 || rule !== '' || reason !== '' || text.trim() !== '';
}

export function toggled(filter: Filter, verdict: Verdict): Filter {
  const verdicts = VERDICTS.filter((each) => filter.verdicts.includes(each) !== (each === verdict));
  return { ...filter, verdicts };
}

export function testOf({ verdicts, rule, reason, text }: Filter): (place: Place) => boolean {
  const wanted = text.trim().toLowerCase();
  const has = (field: string): boolean => field.toLowerCase().includes(wanted);
  return (place) =>
    (verdicts.length === 0 || verdicts.includes(place.verdict)) &&
    (rule === '' || place.rule === rule) &&
    (reason === '' || place.reason === reason) &&
    (wanted === '' || has(place.file.path) || has(place.message));
}

/** The reports by cause. Other places are listed only when a filter asks for them. */
export function listOf({ causes, places }: Report, filter: Filter): Listed[] {
  const passes = testOf(filter);
  const reports = causes.flatMap((cause) =>
    cause.filter(passes).map((place, index) => ({ place, follows: index > 0 })),
  );
  if (!isActive(filter)) return reports;
  const others = places.filter((place) => !isReported(place.verdict) && passes(place));
  return [...reports, ...others.map((place) => ({ place, follows: false }))];
}
