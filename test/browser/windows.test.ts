/** The page of `windows`, from made-up results, so that every plotted value is known. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Distance, Distances, WindowSite, WindowsResult } from '../../src/pipeline/windows-result.ts';
import { formatWindowsHtml } from '../../src/report/html/windows-document.ts';
import { open, press, startBrowser, stopBrowser, textsOf, writeProject } from './browser.ts';

const ODD = '</script><!--<marquee>&amp;\u001b[31m\u202e';
const SHOWN = '</script><!--<marquee>&amp;<U+001B>[31m<U+202E>';
const METRICS = ['inliningDepth', 'methodSet', 'flowCount', 'fieldSet'] as const;

beforeAll(startBrowser);
afterAll(stopBrowser);

function distancesOf(...distances: Distance[]): Distances {
  const [inliningDepth = 'library', methodSet = 'library', flowCount = 'library', fieldSet = 'library'] = distances;
  return { inliningDepth, methodSet, flowCount, fieldSet };
}

function siteOf(verdict: WindowSite['verdict'], expression: string, ...distances: Distance[]): WindowSite {
  const range = { start: { line: 1, column: 1 }, end: { line: 1, column: 2 } };
  const place = { file: 'a.js', line: 1, column: 3, range, access: 'member' } as const;
  return {
    ...place,
    ...distancesOf(...distances),
    verdict,
    expression,
    reason: '',
    fingerprint: '',
    checks: [],
    way: [],
  };
}

function show(sites: WindowSite[], rest: Partial<WindowsResult> = {}): Promise<Page> {
  const summary = { reached: sites.length, measured: 0, local: 0, withoutFlow: 0, bottlenecked: 0 };
  const run = { exitCode: 0, instrumented: 1, loaded: 1 };
  const result: WindowsResult = { version: 1, heap: true, summary, sites, skipped: [], run, ...rest };
  const root = writeProject({ 'report.html': formatWindowsHtml(result, () => [`a.b; // ${ODD}`]) });
  return open(pathToFileURL(join(root, 'report.html')).href);
}

/** Reads the corners of each curve off the labels of its axes, as a reader would. */
function cornersIn(page: Page): Promise<number[][][][]> {
  return page.$$eval('.canvas', (plots) =>
    plots.map((plot) => {
      const readerOf = (axis: string, warp: (label: number) => number) => {
        const ticks = [...plot.querySelectorAll(`.axis.${axis} .tick`)];
        const [zero = NaN, ...others] = ticks.map((tick) => Number(tick.getAttribute(axis)));
        const unit = warp(parseInt(ticks.at(-1)?.textContent ?? '')) / ((others.at(-1) ?? NaN) - zero);
        return (pixel?: string) => Math.abs((Number(pixel) - zero) * unit);
      };
      const [x, y] = [readerOf('x', Math.log1p), readerOf('y', Number)];
      return [...plot.querySelectorAll('.curve')].map((curve) =>
        [...(curve.getAttribute('d') ?? '').matchAll(/H([\d.]+)V([\d.]+)/g)].map(([, h, v]) => [
          Math.expm1(x(h)),
          y(v),
        ]),
      );
    }),
  );
}

const SITES = [
  siteOf('safe', 'local', 0, 1, 0, 0),
  siteOf('safe', 'proved', 2, 3, 0, 0),
  siteOf('unproven', 'near', 2, 7, 1, 1),
  siteOf('unproven', 'far', 30, 400, 12, 2),
  siteOf('likely', 'worst', 1, 3, 0, 0),
  siteOf('unproven', 'foreign'),
];

test('the curves, the cursor and the table give the share of places within each distance', async () => {
  const page = await show(SITES);
  const measured = SITES.slice(0, -1);
  const expected = METRICS.map((metric) => {
    const bounds = [...new Set(measured.map((site) => Number(site[metric])))].sort((a, b) => a - b);
    return [measured, measured.filter(({ verdict }) => verdict !== 'safe')].map((sites) =>
      bounds.map((bound) => {
        const within = sites.filter((site) => Number(site[metric]) <= bound);
        return [expect.closeTo(bound), expect.closeTo((100 * within.length) / sites.length)];
      }),
    );
  });
  expect(await cornersIn(page)).toEqual(expected);
  expect(await page.textContent('.left-out')).toContain('Left out of the curves: 1 place that');
  expect(await textsOf(page, '.long summary code')).toEqual(['worst', 'far', 'near', 'foreign']);

  await press(page, '2', 'End', 'ArrowLeft');
  expect(await page.getAttribute(':focus', 'aria-valuetext')).toBe(
    'At most 7. All measured: 80.0% (4 of 5). Without a proof: 66.7% (2 of 3)',
  );
  await press(page, 'Tab', 'Enter');
  await expect
    .poll(() => textsOf(page, 'tbody tr:nth-child(2) > *'))
    .toEqual(['3', '60.0% (3 of 5)', '33.3% (1 of 3)']);

  const tick = await page.locator('figure:first-child .x .tick', { hasText: /^2$/ }).boundingBox();
  await page.mouse.move(tick?.x ?? 0, (tick?.y ?? 0) - 50);
  expect(await textsOf(page, 'figure:first-child .readout > *')).toEqual([
    'At most 2',
    '80.0% (4 of 5)',
    '66.7% (2 of 3)',
  ]);
});

test('markup and controls in any text do nothing', async () => {
  const place = { file: ODD, line: 1, column: 3 };
  const site = { ...siteOf('likely', ODD, 1, 2, 3, 4), ...place, reason: ODD, way: [{ ...place, note: ODD }] };
  const change = { ...place, expression: ODD, change: 'longer', before: distancesOf(0, 2, 3, 4), after: site } as const;
  const comparison = { changes: [change], same: 0, onlyBefore: 0, onlyAfter: 0 };
  const page = await show([site], { comparison, warnings: [ODD], skipped: [{ file: ODD, reason: ODD }] });
  await press(page, 'j', 'Enter');
  await expect.poll(() => textsOf(page, '.detail dd')).toEqual(['1', '2', '3', '4', SHOWN]);
  expect(await textsOf(page, '.way li, .code, mark')).toEqual([`${SHOWN} ${SHOWN}:1`, `a.b; // ${SHOWN}`, 'a']);
  expect(await textsOf(page, '.change > *')).toEqual(['↑longer', `${SHOWN}:1:3`, SHOWN, 'inlining depth 0 → 1']);
  expect(await page.locator('marquee').count()).toBe(0);
  expect((await page.content()).replace(/[\n\t]/g, '')).not.toMatch(/[\p{Control}\p{Bidi_Control}]/u);
});

test('with no places, the page says so', async () => {
  expect(await textsOf(await show([]), '.empty, .canvas')).toEqual(['No place was measured.']);
});

test('of 20,000 places, the page lists the first hundred, and more on request', async () => {
  const page = await show(Array.from({ length: 20_000 }, (_, index) => siteOf('unproven', 'a', index % 400, 2, 0, 0)));
  expect(await page.locator('.long summary').count()).toBe(100);
  await page.dispatchEvent('.more', 'click');
  expect(await page.locator('.long summary').count()).toBe(600);
});
