/** The paper's two examples, and the manual's. */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nullius } from '../support/command.ts';
import { blocksOf } from '../testgen/written.ts';
import { appOf, exploreFixture, runTests, SERVER } from './apps.ts';

test('the three faults of the school are found and minimised, and their tests pass once they are mended', () => {
  const { cwd, inputs, failures, summary } = exploreFixture('school', '--steps', '400', '--out', 'written');
  expect(inputs).toEqual([['GET /?page2=1337'], [expect.stringMatching(/^GET \/\?page=\w+$/)], ['GET /?login=1']]);
  expect(failures[2].conditions).toEqual(['query.login == 1', 'query.username is missing']);
  expect(failures[2].sizes.conditions.before).toBeGreaterThan(2);
  expect(summary.states).toBe(1);

  rmSync(join(cwd, 'node_modules'));
  expect(runTests(cwd)).toMatchObject({ pass: 0, fail: 3 });
  const mended = readFileSync(join(cwd, 'server.js'), 'utf8')
    .replace('<j2>', '<h2>')
    .replace("page.']", "page.', FOOTER]");
  writeFileSync(join(cwd, 'server.js'), mended);
  writeFileSync(join(cwd, 'report-cards.js'), "module.exports = () => 'none';");
  expect(runTests(cwd)).toMatchObject({ pass: 3, fail: 0 });
});

test("the fault of the administrator's view is reached through a login and the session", () => {
  const { inputs, linesPct } = exploreFixture('topics', '--steps', '300');
  expect(inputs).toEqual([['GET /login?user=admin&pw=admin', 'GET /view']]);
  expect(linesPct).toBe(100);
});

test("the manual's example", () => {
  const [, source, output] = blocksOf('explore.md');
  const { status, stdout } = nullius(['explore', ...SERVER], appOf({ 'server.js': source }));
  const withoutCounts = (text: string): string => text.replace(/\d+ requests in \d+ states? and [\d.]+ s/, '');
  expect([status, withoutCounts(stdout)]).toEqual([1, withoutCounts(output)]);
});
