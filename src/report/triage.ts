import type { Counts, Outcome, TriagedError, TriageResult } from '../pipeline/triage/result.ts';
import { detailOf } from './detail.ts';
import { joinBlocks, type Page } from './page.ts';
import type { Paint } from './style.ts';
import { triageOutcomeOf } from './triage-summary.ts';
import { visible } from './visible.ts';
import { placeOf } from './words.ts';

const COLOURS = { real: 'likely', false: 'safe', undecided: 'unproven' } as const;
const COLUMNS: readonly Outcome[] = ['real', 'false', 'undecided'];
const NARROWEST_COLUMN = 6;

/** As in the report of `check`, what matters most comes last. */
export function formatTriage(result: TriageResult, page: Page): string {
  const { paint } = page;
  const having = (outcome: Outcome): TriagedError[] => result.errors.filter((error) => error.outcome === outcome);
  return joinBlocks([
    having('false').map((error) => oneLineOf(error, paint)),
    having('undecided').map((error) => oneLineOf(error, paint)),
    ...having('real').map((error) => reportOf(error, page)),
    tableOf(result, paint),
    [paint(result.summary.real > 0 ? 'likely' : 'strong', triageOutcomeOf(result))],
  ]);
}

function headingOf(error: TriagedError, paint: Paint): string {
  return `${paint(COLOURS[error.outcome], error.outcome)}  ${paint('strong', placeOf(error))}  TS${error.code}`;
}

function oneLineOf(error: TriagedError, paint: Paint): string {
  return `${headingOf(error, paint)}  ${visible(error.explanation)}  ${paint('faint', `(${error.reason})`)}`;
}

function reportOf(error: TriagedError, page: Page): string[] {
  const heading = `${headingOf(error, page.paint)}  ${visible(error.message)}`;
  return [heading, ...(error.finding ? detailOf(error.finding, page) : [])];
}

/** The names come last, so that neither their length nor their script can bend the columns. */
function tableOf({ folders }: TriageResult, paint: Paint): string[] {
  if (folders.length === 0) return [];
  const row = (cell: (outcome: Outcome) => string, name: string): string =>
    [...COLUMNS.map((outcome) => cell(outcome).padStart(Math.max(NARROWEST_COLUMN, outcome.length))), name].join('  ');
  const rowOf = (counts: Counts, name: string): string => row((outcome) => String(counts[outcome]), name);
  return [paint('faint', row(String, 'folder')), ...folders.map((counts) => rowOf(counts, visible(counts.folder)))];
}
