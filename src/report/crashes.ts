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

function blockOf(
  { file, count, error, frames, test, standIns, redacted, notes }: CrashResult,
  { paint }: Page,
): string[] {
  const { name, message, file: source, line = 0, column = 0 } = error;
  const heading = test === undefined ? paint('warning', 'not reproduced') : paint('confirmed', 'reproduced');
  const remarks = [
    ...(standIns.length > 0 ? [`stand-ins for: ${standIns.join(', ')}`] : []),
    ...(redacted > 0 ? [`${counted(redacted, 'value')} redacted`] : []),
    ...notes.slice(0, MOST_NOTES),
    ...(notes.length > MOST_NOTES ? [`and ${notes.length - MOST_NOTES} more such`] : []),
  ];
  return [
    [
      heading,
      ...(source === undefined ? [] : [placeOf({ file: source, line, column })]),
      paint('faint', `${visible(file)}, seen ${counted(count, 'time')}`),
    ].join('  '),
    visible([name, message.split('\n')[0]].filter(Boolean).join(': ')),
    ...frames.flatMap((frame) => [
      `  ${frame.reproduced ? paint('safe', '✓') : paint('warning', '✗')} ${visible(frame.function)}  ${paint('faint', placeOf(frame))}`,
      ...(frame.reason === undefined ? [] : [`      ${visible(frame.reason)}`]),
    ]),
    ...remarks.map((remark) => `  ${paint('faint', visible(remark))}`),
    ...(test === undefined ? [] : [`  The failing tests: ${paint('strong', visible(test))}`]),
  ];
}
