/** Apps that get in the way of `explore` itself. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeTree } from '../support/tree.ts';
import { appOf, explore } from './apps.ts';

test('a second answer is no hang, a query can be cloned, and the page for 404 is asked for', () => {
  const cwd = appOf({
    'server.js': `require('express')()
      .get('/', (request, response) => (response.send('a'), response.send('b')))
      .get('/copy', (request, response) => response.json(structuredClone({ query: request.query })))
      .use((request, response) => response.status(404).send('<div>none'))
      .listen(process.env.PORT);`,
  });
  const { failures, warnings } = explore(cwd, '--steps', '10');
  expect(failures).toMatchObject([{ kind: 'html', line: 4 }]);
  expect(warnings).toBeUndefined();
});

test('what was found is reported though the app does not start again', () => {
  const lock = join(writeTree({}), 'lock');
  const cwd = appOf({
    'server.js': `require('fs').writeFileSync(${JSON.stringify(lock)}, '', { flag: 'wx' });
      require('http').createServer(() => process.exit(1)).listen(0);`,
  });
  const { failures, warnings, summary } = explore(cwd);
  expect(failures).toMatchObject([{ kind: 'crash', line: 2, replayed: false }]);
  expect(summary.ending).toBe('interrupted');
  expect(warnings).toEqual([
    expect.stringMatching(/did not start again.*Error: EEXIST/),
    expect.stringMatching(/no server listened on the port in PORT/),
  ]);
});
