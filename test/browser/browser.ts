import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium, type Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { nullius } from '../support/command.ts';

const QUIET = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];

const scratch = realpathSync.native(mkdtempSync(join(tmpdir(), 'nullius-browser-')));
let browser: Browser | undefined;
/** A new tab takes longer than most tests, so they share one. */
let tab: Page | undefined;

export async function startBrowser(): Promise<void> {
  browser = await chromium.launch({ executablePath: findChromium(), args: QUIET });
  tab = await browser.newPage({ viewport: { width: 1400, height: 860 }, offline: true });
  tab.setDefaultTimeout(10_000);
}

export async function stopBrowser(): Promise<void> {
  await browser?.close();
  rmSync(scratch, { recursive: true, force: true });
}

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const paths = ['chromium', 'chromium-browser'].flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = paths.find((path) => existsSync(path));
  if (!found) throw new Error('These tests need `chromium` on PATH.');
  return found;
}

/** Unlike the folder of `writeTree`, this one lasts as long as the browser. */
export function writeProject(files: Record<string, string>): string {
  const root = mkdtempSync(join(scratch, 'project-'));
  for (const [name, content] of Object.entries({ 'package.json': '{ "type": "module" }', ...files })) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

/** Runs the built command, and gives the address of its page. */
export function writeReport(root: string, args: readonly string[] = ['check'], command: string[] = []): string {
  const { status, stderr } = nullius([...args, '--format', 'html', '--output', 'report.html', ...command], root);
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return pathToFileURL(join(root, 'report.html')).href;
}

/** The test fails if the page throws, logs, breaks its policy or asks for anything but itself. */
export async function open(url: string): Promise<Page> {
  const page = await openUnwatched();
  const troubles: string[] = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (message) => troubles.push(message.text()));
  page.on('request', (request) => url.startsWith(request.url()) || troubles.push(request.url()));
  onTestFinished(() => expect(troubles).toEqual([]));
  await page.goto(url);
  await page.waitForSelector('main');
  return page;
}

export async function openUnwatched(): Promise<Page> {
  if (!tab) throw new Error('The browser has not started.');
  for (const event of ['pageerror', 'console', 'request']) tab.removeAllListeners(event);
  await tab.goto('about:blank');
  return tab;
}

export async function press(page: Page, ...keys: string[]): Promise<void> {
  for (const key of keys) await page.keyboard.press(key);
}

export const textsOf = (page: Page, selector: string): Promise<string[]> => page.locator(selector).allTextContents();

/** The file in the middle of the page, and the code of its current line. */
export const shownIn = (page: Page): Promise<string[]> => textsOf(page, '.crumbs h2, .line[aria-current=true] .code');
