/** What `reproduce` says of each crash. */
import type { CrashResult, ReproduceResult } from '../pipeline/tests-result.ts';
import { joinBlocks, type Page } from './page.ts';
import { RUNNERS } from './tests.ts';
import { visible } from './visible.ts';
import { counted, placeOf } from './words.ts';

const MOST_NOTES = 5;

export function formatReproduced({ crashes, tests, runner }: ReproduceResult, page: Page): string {
  const reproduced = crashes.filter(({ test }) => test !== undefined).length;
  const outcome = `Reproduced ${reproduced} of ${counted(crashes.length, 'crash', 'crashes')}`;
  const written = tests > 0 ? `, in ${counted(tests, 'test')} for ${RUNNERS[runner]}.` : '.';
  return joinBlocks([...crashes.map((crash) => blockOf(crash, page)), [page.paint('strong', outcome + written)]]);
}

function blockOf(crash: CrashResult, page: Page): string[] {
  const { error, frames, test } = crash;
  return [
    headingOf(crash, page),
    visible([error.name, error.message.split('\n')[0]].filter(Boolean).join(': ')),
    ...frames.flatMap((frame) => linesOf(frame, page)),
    ...remarksOn(crash).map((remark) => `  ${page.paint('faint', visible(remark))}`),
    ...(test === undefined ? [] : [`  The failing tests: ${page.paint('strong', visible(test))}`]),
  ];
}

function headingOf({ file, count, error, test }: CrashResult, { paint }: Page): string {
  const outcome = test === undefined ? paint('warning', 'not reproduced') : paint('confirmed', 'reproduced');
  const { file: source, line = 0, column = 0 } = error;
  const place = source === undefined ? [] : [placeOf({ file: source, line, column })];
  return [outcome, ...place, paint('faint', `${visible(file)}, seen ${counted(count, 'time')}`)].join('  ');
}

function linesOf(frame: CrashResult['frames'][number], { paint }: Page): string[] {
  const mark = frame.reproduced ? paint('safe', '✓') : paint('warning', '✗');
  const line = `  ${mark} ${visible(frame.function)}  ${paint('faint', placeOf(frame))}`;
  return frame.reason === undefined ? [line] : [line, `      ${visible(frame.reason)}`];
}

function remarksOn({ standIns, redacted, notes }: CrashResult): string[] {
  return [
    ...(standIns.length > 0 ? [`stand-ins for: ${standIns.join(', ')}`] : []),
    ...(redacted > 0 ? [`${counted(redacted, 'value')} redacted`] : []),
    ...notes.slice(0, MOST_NOTES),
    ...(notes.length > MOST_NOTES ? [`and ${notes.length - MOST_NOTES} more such`] : []),
  ];
}
