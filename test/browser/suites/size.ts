/** The page stays quick because its size does not grow with the project's. */
import type { Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { open, press, textsOf, writeProject, writeReport } from '../browser.ts';

const MOST_NODES = 4000;

function sourceOf(places: number, separator: string): string {
  const reader = (index: number): string =>
    `export function f${index}(a) {${separator}${`a.b;${separator}`.repeat(10)}}`;
  return Array.from({ length: places / 10 }, (_, index) => reader(index)).join(separator);
}

const WIDE = sourceOf(2000, ' ').replaceAll('function f', 'function g');

let url: string;
beforeAll(() => {
  const small = Array.from({ length: 750 }, (_, index) => [`lib/${index % 3}/f${index}.js`, sourceOf(20, '\n')]);
  const files = { ...Object.fromEntries(small), 'long.js': `${sourceOf(5000, '\n')}\n${WIDE}` };
  url = writeReport(writeProject(files), ['check', '--no-cache', '--workers', '1']);
});

async function expectBounded(page: Page): Promise<void> {
  expect(await page.evaluate(() => document.querySelectorAll('*').length)).toBeLessThan(MOST_NODES);
}

const scrollToEnd = (page: Page, selector: string): Promise<void> =>
  page.$eval(selector, (node) => node.scrollTo(0, node.scrollHeight));

test('a map and a list of 22,000 places have few nodes, and reach the last of them', async () => {
  const page = await open(url);
  expect(await page.textContent('.detail h2')).toBe('Checked 22,000 places in 751 files');
  await expectBounded(page);
  await press(page, '4', '5');
  await scrollToEnd(page, '[role=listbox]');
  await page.waitForSelector('[aria-posinset="22000"]');
  await expectBounded(page);
  await page.locator('.stage .tile', { hasText: 'others' }).first().click();
  await expect.poll(() => textsOf(page, '.crumbs h2')).toEqual(['the smaller entries']);
  await expectBounded(page);
});

test('a file of 6,000 lines has few nodes', async () => {
  const page = await open(`${url}#file=long.js`);
  await scrollToEnd(page, '.source');
  await page.locator('.gutter', { hasText: '6001' }).waitFor();
  await expectBounded(page);
});

test('a line of 2,000 places is drawn around the chosen one', async () => {
  const column = WIDE.lastIndexOf('b') + 1;
  const page = await open(`${url}#at=long.js:6001:${column}`);
  const spot = await page.locator('.spot').boundingBox();
  expect(spot?.x).toBeLessThan((await page.locator('.side').boundingBox())?.x ?? 0);
  expect(await page.locator('.source .mark').count()).toBeLessThan(200);
});
