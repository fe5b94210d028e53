/** The suites are one file to Vitest, so that the browser starts once. */
import { afterAll, beforeAll, describe } from 'vitest';
import { startBrowser, stopBrowser } from './browser.ts';

beforeAll(startBrowser);
afterAll(stopBrowser);

describe.each(['use', 'text', 'size'])('%s', async (suite) => {
  await import(`./suites/${suite}.ts`);
});
