import { beforeAll, expect, test } from 'vitest';
import { BROKEN, CRASHING, SOUND } from '../../support/samples.ts';
import { open, press, shownIn, textsOf, writeProject, writeReport } from '../browser.ts';

const SHOP = {
  'package.json': '{ "type": "module", "exports": "./src/index.js" }',
  'src/index.js': `export * from './digits.js';\nexport * from './names.js';\nexport * from './shop/stock.js';\n`,
  'src/digits.js': CRASHING,
  'src/names.js': `${SOUND}export function idOf(user) {\n  try {\n    return user.id;\n  } catch {}\n}\n`,
  'src/old.js': BROKEN,
  'src/shop/find.js': `export function find(key) {\n  if (key === 'pen') return { size: 1, price: 2 };\n  return null;\n}\n`,
  'src/shop/stock.js': `import { find } from './find.js';
export const sizeOf = (key) => find(key).size;
export const priceOf = (key) => find(key).price;
`,
};
const SIZE = ['stock.js', 'export const sizeOf = (key) => find(key).size;'];
const NULL = ['find.js', '  return null;'];

let url: string;
beforeAll(() => {
  url = writeReport(writeProject(SHOP));
});

test('the page opens on the reports by cause, the map and what was skipped', async () => {
  const page = await open(url);
  expect(await page.textContent('h1')).toBe('Found 3 likely crashes; 1 file was skipped.');
  expect(await textsOf(page, '.item .path')).toEqual(['digits.js:3', 'stock.js:2', 'stock.js:3']);
  expect(await textsOf(page, '.item.follows .path')).toEqual(['stock.js:3']);
  expect(await page.getByRole('link', { name: /^src\/shop\/stock.js: 2 likely/ }).textContent()).toContain('▲ 2');
  expect(await page.textContent('.skipped')).toContain('src/old.js');
});

test('the map leads to a source, whose marks differ in shape and open their places', async () => {
  const page = await open(url);
  await page.getByRole('link', { name: /^src\/names.js/ }).click();
  await page.click('.source .mark.assumed');
  expect(await page.textContent('.detail h2')).toContain('assumedsrc/names.js:6:17');
  const marks = await page.$$eval('.source .mark', (all) =>
    all.map((mark) => `${mark.textContent} ${getComputedStyle(mark).textDecorationStyle}`),
  );
  expect(marks).toEqual(['name dotted', 'id dashed', 'catch wavy']);
});

test('clicks step through a witness across files, and back and links work', async () => {
  const page = await open(url);
  await page.getByRole('option', { name: 'stock.js:2' }).click();
  expect(await shownIn(page)).toEqual(SIZE);
  await page.getByRole('link', { name: 'the value is null here' }).click();
  await expect.poll(() => shownIn(page)).toEqual(NULL);
  const link = page.url();
  expect(link).toContain('#at=src/shop/stock.js:2:42&step=');
  await page.getByRole('button', { name: 'Next' }).click();
  expect(await shownIn(page)).toEqual(SIZE);
  await page.goBack();
  await expect.poll(() => shownIn(page)).toEqual(NULL);
  expect(await shownIn(await open(link))).toEqual(NULL);
});

test('a link to what the report does not have shows the nearest thing', async () => {
  const page = await open(`${url}#at=src/digits.js:99:1&step=7&verdict=bad`);
  expect(await shownIn(page)).toEqual(['digits.js']);
  await page.goto(`${url}#file=%&folder=src/gone&skip=99`);
  await page.waitForSelector('.stage .tile');
});

test('filters by verdict, rule, reason and text narrow the list and the map', async () => {
  const page = await open(url);
  const listed = (): Promise<string[]> => textsOf(page, '.item .path');
  await page.getByRole('button', { name: /^likely/ }).click();
  await page.getByLabel('reason').selectOption('library-null');
  expect(await listed()).toEqual(['digits.js:3']);
  expect(await textsOf(page, '.stage .tile .name')).toEqual(['digits.js']);
  await page.getByRole('button', { name: 'Clear' }).click();
  await page.getByLabel('rule').selectOption('dropped-exception');
  expect(await listed()).toEqual(['names.js:7']);
  await page.getByRole('searchbox').fill('price');
  expect(await page.textContent('.list .empty')).toContain('No place matches.');
  await page.getByLabel('rule').selectOption('');
  await page.reload();
  await expect.poll(listed).toEqual(['stock.js:3']);
});

test('the keyboard is enough', async () => {
  const page = await open(url);
  await press(page, 'j', 'j', 'p', 'p');
  expect(await shownIn(page)).toEqual(NULL);
  await press(page, 'n', 'n', 'l');
  expect(await page.textContent('.detail h2')).toContain('stock.js:3');
  await press(page, 'u');
  expect(page.url()).toMatch(/#folder=src\/shop$/);
  await press(page, 'm', '3', '/', 'n', 'a', 'm', 'Enter');
  expect(page.url()).toMatch(/#verdict=unproven&text=nam$/);
  await page.focus('.stage .tile');
  await press(page, 'Enter');
  await page.waitForSelector('.source:focus');
  await press(page, '?');
  expect(await page.getByRole('dialog').textContent()).toContain('Next or previous step');
  await press(page, 'Escape');
  expect(await shownIn(page)).toEqual(['names.js']);
});

test('the theme follows the system, and can be changed', async () => {
  const page = await open(url);
  await page.emulateMedia({ colorScheme: 'dark' });
  const isLight = (): Promise<boolean> =>
    page.evaluate(() => getComputedStyle(document.body).backgroundColor === 'rgb(255, 255, 255)');
  expect(await isLight()).toBe(false);
  await page.getByRole('button', { name: 'Theme' }).click();
  expect(await isLight()).toBe(true);
  await press(page, 't');
  expect(await isLight()).toBe(false);
  await page.emulateMedia({ colorScheme: 'light' });
  expect(await isLight()).toBe(true);
});

test('a run shows its evidence and its counts', async () => {
  const script = `import('./src/shop/stock.js').then(({ sizeOf }) => sizeOf('ink'))`;
  const page = await open(writeReport(writeProject(SHOP), ['check'], ['--', process.execPath, '-e', script]));
  expect(await page.textContent('.detail')).toContain('The run failed with status 1');
  await press(page, 'j');
  expect(await page.textContent('.detail h2')).toContain('confirmed');
  expect(await page.textContent('.detail .facts')).toMatch(/reinforced.*run 1 time, \d+ clue/);
});
