import type { TriageResult } from '../pipeline/triage/result.ts';
import { counted } from './words.ts';

/** The whole result in one line. */
export function triageOutcomeOf({ summary, errors }: TriageResult): string {
  const { real, undecided, ignored } = summary;
  const rest = ignored > 0 ? ` Ignored ${counted(ignored, 'other error')}.` : '';
  if (errors.length === 0) return `The compiler reported no null errors.${rest}`;
  return `${counted(errors.length, 'null error')}: ${real} real, ${summary.false} false, ${undecided} undecided.${rest}`;
}
