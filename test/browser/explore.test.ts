/** The page of `explore`, from made-up results, so that no app has to start. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { ExploreResult, WebFailure } from '../../src/pipeline/explore-result.ts';
import { formatExploredHtml } from '../../src/report/html/explore-document.ts';
import { open, press, startBrowser, stopBrowser, textsOf, writeProject } from './browser.ts';

const ODD = '</script><!--<marquee>`a`&amp;\u001b[31m\u202e';
const SHOWN = '</script><!--<marquee>`a`&amp;<U+001B>[31m<U+202E>';
const SOURCE = ['one', 'two', 'three', 'four', '  five', 'six'];
const SIZE = { before: 1, after: 1 };

const CRASH: WebFailure = {
  kind: 'crash',
  message: 'TypeError: no book\nat all',
  file: 'app.js',
  line: 5,
  count: 2,
  requests: [
    { method: 'GET', url: '/login', headers: {} },
    { method: 'POST', url: '/book?p=a', headers: { cookie: 'lang=a' }, body: 'first\r\n\r\nthird\r\n' },
  ],
  conditions: ['query.p is truthy', 'body.id is missing'],
  curl: 'curl -si "http://127.0.0.1:$PORT/book?p=a"',
  replayed: true,
  sizes: { requests: SIZE, fields: SIZE, conditions: SIZE },
  test: 'explored/crash.test.js',
};

beforeAll(startBrowser);
afterAll(stopBrowser);

function show(rest: Partial<ExploreResult>, source = SOURCE): Promise<Page> {
  const summary = { requests: 40, seconds: 2, states: 3, starts: 1, ending: 'exhausted' } as const;
  const result: ExploreResult = { version: 1, linesPct: 50, files: [], failures: [], summary, seed: 1, ...rest };
  const root = writeProject({ 'report.html': formatExploredHtml(result, () => source) });
  return open(pathToFileURL(join(root, 'report.html')).href);
}

async function openNext(page: Page): Promise<void> {
  await press(page, 'j', 'Enter');
  await page.waitForSelector('summary:focus + .detail');
}

test('a failure opens to its source, its requests and its test', async () => {
  const page = await show({ failures: [CRASH] });
  expect(await textsOf(page, 'summary > *')).toEqual(['✖crash', 'app.js:5', 'TypeError: no book', 'seen 2 times']);
  await openNext(page);
  expect(await textsOf(page, '.message .code')).toEqual(['TypeError: no book', 'at all']);
  expect(await textsOf(page, '.line')).toEqual(['2two', '3three', '4four', '5  five', '6six']);
  expect(await textsOf(page, 'mark')).toEqual(['five']);
  const requests = ['GET /login', 'POST /book?p=a', 'cookie: lang=a', 'first', '', 'third'];
  expect(await textsOf(page, '.requests .code')).toEqual(requests);
  expect(await textsOf(page, '.conditions li, .curl, .test, .notice')).toEqual([
    ...CRASH.conditions,
    CRASH.curl,
    CRASH.test,
  ]);
});

test('a failure shows only the parts that it has, and no source of a dependency', async () => {
  const bare = { ...CRASH, file: undefined, line: undefined, conditions: [], test: undefined, replayed: false };
  const page = await show({ failures: [bare, { ...CRASH, file: 'node_modules/a/index.js' }] });
  await openNext(page);
  expect(await textsOf(page, '.detail dt')).toEqual(['Message', 'Requests', 'To see it again']);
  expect(await textsOf(page, '.detail .notice')).toEqual(['It has been neither minimised nor replayed.']);
  await openNext(page);
  expect(await textsOf(page, '.line, dd > p')).toEqual(['This source is not in the report.']);
});

test('the button copies the command as it is, or else selects it, and the keys go on from there', async () => {
  const page = await show({ failures: [CRASH, { ...CRASH, curl: ODD }, { ...CRASH, line: 1 }] });
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await press(page, 'j');
  await openNext(page);
  await press(page, 'Tab', 'Enter');
  await expect.poll(() => textsOf(page, '.command button')).toEqual(['Copied']);
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(ODD);

  await page.evaluate(() => Reflect.deleteProperty(Navigator.prototype, 'clipboard'));
  await press(page, 'Enter');
  await expect.poll(() => page.evaluate(() => String(getSelection()).trim())).toBe(SHOWN);
  await press(page, 'j');
  expect(await textsOf(page, ':focus .path')).toEqual(['app.js:1']);
});

test('markup and controls in any text do nothing', async () => {
  const requests = [{ method: ODD, url: ODD, headers: { [ODD]: ODD }, body: ODD }];
  const texts = { message: ODD, file: ODD, excerpt: ODD, conditions: [ODD], curl: ODD, test: ODD };
  const failures: WebFailure[] = [{ ...CRASH, ...texts, kind: 'html', line: 1, requests }];
  const page = await show({ failures, files: [{ file: ODD, covered: 1, all: 2 }], warnings: [ODD] }, [ODD]);
  await openNext(page);
  const whole = '.gist, .message, mark, .excerpt, .body, .conditions, .curl, .test, .coverage .path';
  expect(await textsOf(page, whole)).toEqual(whole.split(', ').map(() => SHOWN));
  expect(await textsOf(page, '.requests .source > .code')).toEqual([`${SHOWN} ${SHOWN}`, `${SHOWN}: ${SHOWN}`]);
  expect(await textsOf(page, '.notice')).toEqual([`Warning: ${SHOWN.replaceAll('`', '')}`]);
  expect(await page.locator('marquee').count()).toBe(0);
  expect((await page.content()).replace(/[\n\t]/g, '')).not.toMatch(/[\p{Control}\p{Bidi_Control}]/u);
});

test('with no failures, the page says so, and lists the least covered files first', async () => {
  const files = [
    { file: 'nearly.js', covered: 999, all: 1000 },
    { file: 'empty.js', covered: 0, all: 0 },
    { file: 'short.js', covered: 1, all: 4 },
    { file: 'long.js', covered: 10, all: 40 },
  ];
  const page = await show({ files });
  expect(await textsOf(page, 'h1, .failures h2')).toEqual([expect.stringMatching(/^No failures\./), 'Failures: none']);
  expect(await textsOf(page, '.coverage .path')).toEqual(['long.js', 'short.js', 'nearly.js']);
  expect(await textsOf(page, '.share')).toEqual(['25%', '25%', '99%']);
  const filled = await page.$$eval('.bar', (bars) =>
    bars.map((bar) => (bar.firstElementChild?.clientWidth ?? NaN) / bar.clientWidth),
  );
  expect(filled).toEqual([0.25, 0.25, expect.closeTo(1)]);
});
