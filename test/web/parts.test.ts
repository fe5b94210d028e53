/** The parts of `explore` that need no process. */
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import fc from 'fast-check';
import sqlite from 'node-sqlite3-wasm';
import { expect, onTestFinished, test } from 'vitest';
import { exchange } from '../../src/runtime/visit/exchange.ts';
import { bodyOf, urlOf } from '../../src/runtime/visit/request.ts';
import { Memory } from '../../src/runtime/web/memory.ts';
import { holds } from '../../src/runtime/web/terms.ts';
import { Random } from '../../src/testgen/random.ts';
import { FileStates } from '../../src/testgen/web/app/files.ts';
import { withChange } from '../../src/testgen/web/app/stage.ts';
import { flawsIn } from '../../src/testgen/web/oracle/markup.ts';
import { templateErrorIn } from '../../src/testgen/web/oracle/template-errors.ts';
import { curlOf } from '../../src/testgen/web/output/curl.ts';
import { withEarlier } from '../../src/testgen/web/search/replay.ts';
import { solve } from '../../src/testgen/web/solver/solve.ts';
import { correctionOf } from '../../src/testgen/web/user/corrections.ts';
import { callsIn } from '../../src/testgen/web/user/scripts.ts';
import { Values } from '../../src/testgen/web/user/values.ts';
import { execute } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

test('the solver meets any range, prefix, suffix and length that some value meets', () => {
  const word = fc.stringMatching(/^[a-z]{1,4}$/);
  const conjunct = (operations, tested, outcome = true) => ({
    variable: {},
    site: 0,
    operations,
    test: tested,
    outcome,
  });
  const ranges = fc
    .tuple(fc.integer({ min: -1e6, max: 1e6 }), fc.nat(50), fc.integer({ min: 1, max: 9 }))
    .map(([low, span, factor]) => [
      conjunct([['int']], ['>=', low]),
      conjunct([['int'], ['*', factor]], ['>', (low + span) * factor], false),
    ]);
  const texts = fc
    .tuple(word, word, fc.nat(20))
    .map(([start, end, more]) => [
      conjunct([], ['startsWith', start]),
      conjunct([['call', 'toUpperCase']], ['endsWith', end.toUpperCase()]),
      conjunct([['length']], ['>=', start.length + end.length + more]),
    ]);
  const asSent = (value) => [value === undefined ? value : String(value)];
  const property = fc.property(fc.oneof(ranges, texts), (conjuncts) => {
    const [value] = solve({ conjuncts, preferred: ['now'], spare: ['word', 4217], asSent });
    expect(conjuncts.every((one) => holds(one, value))).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  ['<!doctype html><title>a</title><ul><li>b<li>c</ul><p>d & e < f<br/><img src=x><my-element></my-element>', []],
  ['<?xml version="1.0"?><!DOCTYPE html><title>a</title></head><DIV>b <= c <3</div></body></html>', []],
  ['<table><tr><td>a</tr></tbody></table>', []],
  ['<body></body></body>', ["Stray end tag '</body>'"]],
  ['<main><div><h2>a<p>b</p></div></main>', ["Unclosed element '<h2>'"]],
  ['<p><b><i>a</b></i></p><div>b</div></div>', ["Unclosed element '<i>'", "Stray end tag '</div>'"]],
  ['<a id="x" id="y"></a><p id="z"></p><p id="z"></p>', ['Attribute "id" duplicated', 'Duplicate ID "z"']],
  ['<!-- [html-validate-disable close-order] --><div>', ["Unclosed element '<div>'"]],
])('one flaw gives one message: %s', (page, messages) => {
  expect(
    flawsIn(page)
      .map(({ message }) => message)
      .sort(),
  ).toEqual(messages.toSorted());
});

test('the requests of a script are read with their methods and data', () => {
  const calls = callsIn(`
    $.ajax({ type: 'PUT', url: base + '/jobs/' + job.id, data: { state: 'done', note } });
    fetch(\`/search?q=\${encodeURIComponent(query)}\`, { method: 'post', body: JSON.stringify({ page: 2 }) });
    xhr.open('DELETE', 'items.php'); text.split('/'); element.type = 'text/plain';`);
  expect(new Set(calls)).toEqual(
    new Set([
      {
        method: 'PUT',
        url: ['/jobs/', { hole: 'id' }],
        data: [
          ['state', 'done'],
          ['note', undefined],
        ],
        isJson: false,
      },
      { method: 'POST', url: ['/search?q=', { hole: 'query' }], data: [['page', 2]], isJson: true },
      { method: 'DELETE', url: ['items.php'], data: [], isJson: false },
    ]),
  );
});

test('a snapshot of the memory puts variables and collections back, and states that differ by chance are matched', () => {
  const memory = new Memory();
  let count = 0;
  const store = { list: [1], byId: new Map(), tags: new Set() };
  memory.add([[() => count, (value) => (count = value)], [() => store]]);
  const first = memory.take();
  memory.keep();
  const change = () => {
    store.byId.set(crypto.randomUUID(), { at: Date.now(), number: ++count });
    store.tags.add(store.list.pop());
    Object.assign(store, { extra: true });
    return memory.take().digest;
  };
  const digest = change();
  memory.restore(first.snapshot);
  expect([count, store]).toEqual([0, { list: [1], byId: new Map(), tags: new Set() }]);
  expect(change()).toBe(digest);
  expect(digest).not.toBe(first.digest);
});

test('a snapshot of the files puts a database back under an open connection', () => {
  const folder = writeTree({ 'a/kept.txt': 'before' });
  const db = new sqlite.Database(join(folder, 'data.db'));
  db.exec('pragma synchronous = off; create table t (n)');
  const files = new FileStates([folder]);
  const empty = files.take();
  const [one, two] = [1, 2].map((n) => {
    files.restore(empty, true);
    db.run('insert into t values (?)', [n]);
    writeFileSync(join(folder, `new-${n}`), '');
    rmSync(join(folder, 'a'), { recursive: true });
    return files.take();
  });
  expect(one.digest).not.toBe(two.digest);
  files.restore(one, true);
  expect(db.all('select n from t')).toEqual([{ n: 1 }]);
  files.restore(empty, true);
  expect([db.all('select n from t'), readFileSync(join(folder, 'a/kept.txt'), 'utf8')]).toEqual([[], 'before']);
  expect(files.take().digest).toBe(empty.digest);
  db.close();
});

test.each(['form', 'json', 'multipart'])('any text stays text in a curl line, as %s', (encoding) => {
  const value = '-\'"; $(touch pwned) `x` %s \\n \u001b[2J\u202e\n';
  const request = {
    method: 'POST',
    path: "/a'$b",
    encoding,
    fields: ['query', 'body'].map((place) => ({ place, name: value, value })),
  };
  const line = curlOf([request], { origin: 'http://127.0.0.1', responses: [] });
  const { stdout } = execute('sh', ['-c', `curl() { printf '%s\\0' "$@"; }; ${line}`], writeTree({}), { PORT: '1' });
  expect(line).not.toMatch(/[\p{Control}\p{Format}]/u);
  expect(stdout.split('\0').slice(-3, -1)).toEqual([bodyOf(request).text, `http://127.0.0.1:1${urlOf(request)}`]);
});

test('the solver gives up on a pattern that would take for ever', () => {
  const conjuncts = [{ variable: {}, site: 0, operations: [], test: ['matches', '^(x+x+)+y$', ''], outcome: true }];
  expect(
    solve({ conjuncts, preferred: ['x'.repeat(300)], spare: ['word', 4217], asSent: (value) => [value] }),
  ).toBeNull();
});

test('an error of a template stands at the innermost include, with its own message', () => {
  const ejs =
    'TypeError: /v/a.ejs:2\n    1| <p>\n >> 2| <%- include("b") %>\n\n/v/b c.ejs:7\n >> 7| <%= x.y %>\n\nno y';
  expect(templateErrorIn(ejs)).toEqual({ path: '/v/b c.ejs', line: 7, message: 'TypeError: no y' });
  const pug = 'Error: /v/a.pug:1:3\n  > 1| p(\n---------^\n    2| \n\nno end';
  expect(templateErrorIn(pug)).toEqual({ path: '/v/a.pug', line: 1, message: 'Error: no end' });
  expect(templateErrorIn('Error: cannot reach host:80\nat all')).toBeUndefined();
});

test('a page too large to validate in time is passed over', () => {
  expect(flawsIn(`<div>${'<b>x</b>'.repeat(100_000)}`)).toEqual([]);
});

test('a switch of protocols is an answer, also with long headers', async () => {
  const headers = { connection: 'upgrade', upgrade: 'other', long: 'x'.repeat(40_000) };
  const server = createServer((_, response) => response.writeHead(101, headers).end()).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const address = { host: '127.0.0.1', port: server.address().port } as const;
  const reply = await exchange(address, { method: 'GET', url: '/', headers: {} }, AbortSignal.timeout(5000));
  expect(reply).toMatchObject({ ending: 'answered', status: 101 });
});

test.each([
  [
    [
      { path: ['lines', 0, 'count'], message: 'Invalid input: expected number, received string' },
      { path: ['kind'], message: 'Invalid option: expected one of "gift"|"plain"' },
    ],
    '{"lines":[{"count":1}],"kind":"gift"}',
  ],
  [{ fieldErrors: { kind: ["Invalid enum value. Expected 'gift' | 'plain', received 'a'"] } }, 'kind=gift'],
  [{ details: [{ path: ['kind'], message: '"kind" must be one of [gift, plain]' }] }, 'kind=gift'],
  [{ errors: [{ instancePath: '/order/paid', message: 'must be boolean' }] }, '{"order":{"paid":true}}'],
  [{ error: 'a name is required', path: '/orders' }, undefined],
])('a request is corrected by what its refusal says: %j', (refusal, body) => {
  const request = { method: 'POST', path: '/', encoding: 'form', fields: [] } as const;
  const reply = { status: 400, body: JSON.stringify(refusal) };
  const correction = correctionOf(request, reply, new Values(new Map(), [], new Random(1)));
  expect(correction && bodyOf(correction.request).text).toBe(body);
});

test('the changes before a failure are replayed with their own login', () => {
  const [login, add] = ['/login', '/add'].map((path) => ({ method: 'POST', path, fields: [] }));
  const exposure = { requests: [login, add], earlier: [[login], [login, add]], constraint: [] };
  expect(withEarlier(exposure).requests).toEqual([login, add, login, add]);
});

test('many changes at one path do not push out an earlier one at another', () => {
  const histories = ['/add', ...Array(100).fill('/login')].map((path) => [{ method: 'POST', path, fields: [] }]);
  expect(histories.reduce(withChange, [])).toEqual([...histories.slice(0, 4), ...histories.slice(-3)]);
});
