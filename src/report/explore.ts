/** The text of `explore`: each failure with its statement, its requests and a way to see it again. */
import type { ExploreResult, WebFailure, WebRequest } from '../pipeline/explore-result.ts';
import { lineOf } from './frame.ts';
import { joinBlocks, type Page } from './page.ts';
import { visible } from './visible.ts';
import { counted } from './words.ts';

const LONGEST = 200;
const MOST_CONDITIONS = 6;

const ENDINGS: Readonly<Record<ExploreResult['summary']['ending'], string>> = {
  exhausted: 'nothing was left to try',
  budget: 'more time may find more',
  interrupted: 'it was interrupted',
};

export function formatExplored(result: ExploreResult, page: Page): string {
  return joinBlocks([
    ...result.failures.map((failure) => blockOf(failure, page)),
    [page.paint('strong', outcomeOf(result))],
  ]);
}

export function outcomeOf({
  failures,
  linesPct,
  summary: { requests, states, seconds, ending },
}: ExploreResult): string {
  const search = `${counted(requests, 'request')} in ${counted(states, 'state')} and ${seconds} s`;
  return `${failures.length > 0 ? counted(failures.length, 'failure') : 'No failures'}. ${search} ran ${linesPct}% of the lines; ${ENDINGS[ending]}.`;
}

function blockOf(failure: WebFailure, page: Page): string[] {
  const { kind, file, line, message, requests, conditions, excerpt, curl, replayed, test } = failure;
  const { paint } = page;
  const isPlaced = file !== undefined && line !== undefined;
  const shown = conditions.slice(0, MOST_CONDITIONS).join(', ') + (conditions.length > MOST_CONDITIONS ? ', …' : '');
  return [
    [
      paint(kind === 'html' ? 'warning' : 'confirmed', kind),
      ...(isPlaced ? [paint('strong', `${visible(file)}:${line}`)] : []),
    ].join('  '),
    visible(message),
    '',
    ...requests.map((request, index) => `  ${index + 1}. ${visible(shortened(summaryOf(request)))}`),
    ...(isPlaced ? lineOf(file, line, page) : []),
    ...(excerpt === undefined ? [] : [`  In the page: ${visible(excerpt)}`]),
    ...(shown ? [`  It needs: ${visible(shown)}`] : []),
    `  ${paint('faint', visible(curl))}`,
    ...(replayed ? [] : ['  It has been neither minimised nor replayed.']),
    ...(test === undefined ? [] : [`  The failing test: ${paint('strong', visible(test))}`]),
  ];
}

const shortened = (text: string): string => (text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text);

export function summaryOf({ method, url, headers, body }: WebRequest): string {
  const cookie = headers.cookie === undefined ? [] : [`cookie: ${headers.cookie}`];
  const parts = Array.from(
    body?.matchAll(/; name="(.*?)"[^]*?\r\n\r\n([^]*?)\r\n--/g) ?? [],
    ([, name, value]) => `${name}=${value}`,
  );
  const content = headers['content-type']?.startsWith('multipart') ? `multipart: ${parts.join('&')}` : body;
  return [`${method} ${url}`, ...cookie, ...(content ? [content] : [])].join('  ');
}
