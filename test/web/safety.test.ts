/** What `explore` keeps the app and itself from doing. Every address here leads to a server of the test's own. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { BIN, expectRefusal, nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';
import { appOf, explore, SERVER } from './apps.ts';

const serving = (handler: string, start = ''): Record<string, string> => ({
  'server.js': `const [fs, http] = [require('fs'), require('http')]; ${start}
    http.createServer((request, response) => {\n${handler}\n}).listen(process.env.PORT);`,
});

/** Not by `spawnSync`, so that the test's own server can answer meanwhile. */
function started(cwd: string, ...flags: string[]) {
  const child = spawn(process.execPath, [BIN, 'explore', '--format', 'json', ...flags, ...SERVER], { cwd });
  onTestFinished(() => void child.kill());
  return { child, result: text(child.stdout).then(JSON.parse) };
}

async function neighbour() {
  const asked: string[] = [];
  const server = createServer((request, response) => response.end(String(asked.push(request.url)))).listen(
    0,
    '127.0.0.1',
  );
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return { asked, port: server.address().port };
}

function isAlive(pid: number): boolean {
  return existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
}

test('no other origin is followed, and the app reaches no other host, process or file unless allowed', async () => {
  const { asked, port } = await neighbour();
  const precious = join(writeTree({ 'precious.txt': 'kept' }), 'precious.txt');
  const cwd = appOf(
    serving(`
      const there = 'http://127.0.0.1:${port}';
      const lookup = (name, options, done) => done(null, [{ address: '127.0.0.1', family: 4 }]);
      const fail = () => response.writeHead(500).end();
      if (request.url === '/connect')
        return http.get({ host: 'neighbour.test', port: ${port}, path: '/called', lookup }, () => response.end()).on('error', fail);
      if (request.url === '/spawn') require('child_process').execFileSync('true');
      if (request.url === '/write') fs.writeFileSync(${JSON.stringify(precious)}, 'lost');
      response.writeHead(200, { 'content-type': 'text/html', location: there + '/moved' });
      response.end('<a href="' + there + '/link">a</a><form action="' + there + '/form"></form><script src="' + there + '/a.js"></script>');`),
  );
  const refused = await started(cwd, '--steps', '20').result;
  expect(refused.failures).toEqual([]);
  for (const words of ['connection to neighbour.test', 'child process `true`', `a change of ${precious}`])
    expect(refused.warnings.join('\n')).toContain(words);
  expect([asked, readFileSync(precious, 'utf8')]).toEqual([[], 'kept']);

  const allowed = await started(cwd, '--steps', '20', '--allow-host', 'neighbour.test', '--allow-child-process').result;
  expect(allowed.warnings).toEqual([expect.stringContaining('a change of')]);
  expect(new Set(asked)).toEqual(new Set(['/called']));
});

test('Ctrl-C still reports, and leaves neither the app nor its children', async () => {
  const pids = join(writeTree({}), 'pids');
  const start = `process.on('SIGTERM', () => {});
    const helper = require('child_process').spawn('sleep', ['300'], { detached: true });
    fs.appendFileSync(${JSON.stringify(pids)}, process.pid + ' ' + helper.pid + ' ');`;
  const handler = `if (request.url === '/a') response.statusCode = 500;
    if (request.url === '/a') fs.appendFileSync(${JSON.stringify(`${pids}.seen`)}, '.');
    response.setHeader('location', '/a').end();`;
  const { child, result } = started(
    appOf(serving(handler, start)),
    '--random',
    '--seconds',
    '600',
    '--allow-child-process',
  );
  await expect.poll(() => readFileSync(`${pids}.seen`, 'utf8').length, { timeout: 40_000 }).toBeGreaterThan(1);
  child.kill('SIGINT');
  expect(await result).toMatchObject({
    summary: { ending: 'interrupted' },
    failures: [{ kind: 'error', replayed: true }],
  });
  await expect.poll(() => readFileSync(pids, 'utf8').trim().split(' ').map(Number).filter(isAlive)).toEqual([]);
});

test('an outside store is put back by the hook, and a failure that rests on it gets the requests that changed it', () => {
  const store = join(writeTree({ store: '' }), 'store');
  const cwd = appOf(
    serving(`
      if (request.method === 'POST') fs.appendFileSync(${JSON.stringify(store)}, '.');
      else if (fs.readFileSync(${JSON.stringify(store)}, 'utf8')) response.statusCode = 500;
      response.end();`),
  );
  const { failures } = explore(cwd, '--steps', '40', '--reset', `: > ${store}`);
  expect(failures.map(({ requests }) => requests.map(({ method }) => method))).toEqual([['POST', 'GET']]);
  expectRefusal(
    nullius(['explore', '--reset', 'exit 4', ...SERVER], cwd),
    'the command of --reset ended with status 4',
  );
});

test('an app that does not listen is quoted, and bad flags are named', () => {
  const cwd = appOf({
    'server.js': "console.log('no \\u001b[31mdatabase\\u001b[0m\\u0007'); require('child_process').execSync('true');",
  });
  const { status, stderr } = nullius(['explore', ...SERVER], cwd);
  expect(status).toBe(2);
  expect(stderr).toMatch(
    /ended with status 1 before it answered.*--allow-child-process allows. Its output:\n {2}│ no database/,
  );
  expect(stderr).not.toContain('\u0007');
  expectRefusal(nullius(['explore'], cwd), 'explore needs the command that starts the app');
  expectRefusal(nullius(['explore', '--value', 'password', ...SERVER], cwd), 'Write name=value');
  expectRefusal(nullius(['explore', '--allow-host', 'db:5432', ...SERVER], cwd), 'without a scheme or a port');
  writeFileSync(join(cwd, 'file'), '');
  expectRefusal(nullius(['explore', '--out', 'file', ...SERVER], cwd), 'file is no folder');
  expectRefusal(nullius(['explore', '--', 'no-such-program'], cwd), 'there is no such program');
});
