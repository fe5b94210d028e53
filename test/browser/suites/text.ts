/** The user's text stays text, and the page keeps to itself. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import type { CheckResult } from '../../../src/rules/finding.ts';
import { nullius } from '../../support/command.ts';
import { BROKEN, CRASHING } from '../../support/samples.ts';
import { open, openUnwatched, press, shownIn, textsOf, writeProject, writeReport } from '../browser.ts';

const ODD = '</script><!--<marquee>&amp;\u001b[31m\u202e';
const SHOWN = '</script><!--<marquee>&amp;<U+001B>[31m<U+202E>';
const NAME = '<marquee>"&#%41\u001b\u202e.js';
const SHOWN_NAME = '<marquee>"&#%41<U+001B><U+202E>.js';

/** A merged report, since its JSON can be given text in every field. */
let url: string;
beforeAll(() => {
  const root = writeProject({
    [NAME]: CRASHING.replace('match.index;', `match.index; // ${ODD}`),
    [`old${NAME}`]: BROKEN,
    'node_modules/dep/index.js': 'export const hidden = null;\n',
  });
  const shard: CheckResult = JSON.parse(nullius(['check', '--shard', '1/1', '--format', 'json'], root).stdout);
  const trace = [{ file: 'node_modules/dep/index.js', line: 1, column: 1, note: ODD }];
  const findings = shard.findings.map((finding) => ({ ...finding, message: ODD, hint: ODD, trace }));
  writeFileSync(join(root, 'shard.json'), JSON.stringify({ ...shard, findings, warnings: [ODD] }));
  url = writeReport(root, ['merge', 'shard.json']);
});

test('markup and controls in a source, a message or a file name do nothing', async () => {
  const page = await open(url);
  const expectInert = async (): Promise<void> => {
    expect(await page.locator('marquee').count()).toBe(0);
    expect((await page.content()).replace(/[\n\t]/g, '')).not.toMatch(/[\p{Control}\p{Bidi_Control}]/u);
  };
  expect(await textsOf(page, '.notice.unproven, .skipped .path')).toEqual([`Warning: ${SHOWN}`, `old${SHOWN_NAME}`]);
  await expectInert();
  await press(page, 'j');
  await page.reload();
  await expect.poll(() => shownIn(page)).toEqual([SHOWN_NAME, `  return match.index; // ${SHOWN}`]);
  expect(await textsOf(page, '.item p, .message, .detail .notice')).toEqual([SHOWN, SHOWN, SHOWN]);
  expect(await textsOf(page, '.source .mark')).toEqual(['index']);
  await expectInert();
});

test('a merged page says what it leaves out, and shows a step in a dependency without source', async () => {
  const page = await open(url);
  expect(await page.textContent('.detail')).toContain('This page lists 1 of them.');
  await press(page, 'j', 'n');
  expect(await page.innerText('.stage')).toContain('This source is not in the report.');
  expect(await page.textContent('[aria-current=step]')).toContain(`${SHOWN}node_modules/dep/index.js:1 (no source)`);
});

test('the policy refuses to load even the file beside the page', async () => {
  const page = await openUnwatched();
  await page.goto(url);
  const refused = await page.evaluate(
    () =>
      new Promise((resolve) => {
        document.addEventListener('securitypolicyviolation', (event) => resolve(event.effectiveDirective));
        new Image().src = 'shard.json';
      }),
  );
  expect(refused).toBe('img-src');
});

test('a page with damaged data says so', async () => {
  const page = await openUnwatched();
  const damaged = new URL('damaged.html', url);
  writeFileSync(damaged, readFileSync(new URL(url), 'utf8').replace(/(?<=id="data">).{8}/, ''));
  await page.goto(damaged.href);
  expect(await page.textContent('body > .empty')).toContain('This report cannot be shown.');
});
