import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { explore, exploreFixture, runTests, shellAgainst } from './apps.ts';

test('Express: each kind of branch is solved, which random values do not manage', () => {
  const { cwd, inputs } = exploreFixture('branches', '--steps', '500');
  expect(inputs.flat()).toEqual(
    expect.arrayContaining(['GET /api/1/order?count=501', 'POST /api/1/people {"address":{"floor":42,"lift":true}}']),
  );
  expect(explore(cwd, '--steps', '500', '--random').failures).toEqual([]);
});

test('Koa: an input is followed into a later request, and its token and id are taken anew in each replay', async () => {
  const { cwd, inputs, failures } = exploreFixture('shop', '--steps', '400', '--out', 'test');
  expect(inputs).toEqual([
    ['GET /shop', expect.stringMatching(/coupon=FREEFREE/), expect.stringMatching(/^GET \/shop\/carts\//)],
  ]);
  expect(runTests(cwd).stdout).toContain('was answered with 500');
  expect(await shellAgainst(cwd, failures[0].curl)).toMatch(/^HTTP\/1.1 500/);
});

test('Fastify: a late crash behind a schema and a bearer token, a swallowed rejection, and a hang', () => {
  const { cwd, inputs, failures } = exploreFixture('tickets', '--steps', '700', '--out', 'test');
  expect(inputs).toEqual([
    [expect.stringMatching(/^POST \/login/), 'POST /v1/tickets {"seat":"window"}'],
    ['GET /mail?to='],
    ['GET /queue?wait=long'],
  ]);
  const { stdout } = runTests(cwd, failures[0].test, failures[1].test);
  expect(stdout).toContain('the app died after POST /v1/tickets');
  expect(stdout).toContain('nothing caught an error after GET /mail');
});

test("plain http: a script's URLs, a database and a file as state, and markup blamed on its template", () => {
  const { cwd, inputs, files, run } = exploreFixture('library', '--steps', '400');
  expect(run).toEqual({ exitCode: 3 });
  expect(inputs[0].map((request) => request.trim()).sort()).toEqual(['DELETE /books', 'POST /shut']);
  expect(files.map(({ file }) => file)).toEqual(['server.js']);
  expect(readdirSync(cwd).sort()).toEqual(['node_modules', 'package.json', 'public', 'server.js', 'views']);
});
