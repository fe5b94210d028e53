import { fork } from 'node:child_process';
import { once } from 'node:events';
import http2 from 'node:http2';
import { connect, type LookupFunction } from 'node:net';
import { join } from 'node:path';
import { API, type Signature, SymbolFlags, type Type, TypeFlags } from 'typescript/sync';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { ownerNamed } from '../../src/models/index.ts';
import { LISTENER_ARGUMENTS, optionalListenerArguments } from '../../src/models/node/listeners.ts';
import { ROOT } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';
import { declare, membersOf, PLATFORMS } from './declared.ts';
import { listen } from './live.ts';
import { OWNERS } from './runtime.ts';

const api = new API({ cwd: ROOT });
afterAll(() => api.close());

const CANDIDATES = OWNERS.map(([name]) => name).filter((name) => /^(?:node:[^.]+\.|process$)/.test(name));
const { checker, typeOf } = declare(api, PLATFORMS.node, CANDIDATES);

/** Each as `event owner index kinds`. */
const LISTED = [...LISTENER_ARGUMENTS].flatMap(([event, rows]) =>
  rows.map(({ owner, index, kinds }) => `${event} ${owner} ${index} ${kinds}`),
);

/** The documentation of Node allows these, and the declarations do not. */
const ONLY_DOCUMENTED = [
  'change node:fs.FSWatcher 1 null',
  'lookup node:net.Socket.prototype 0 null',
  'lookup node:net.Socket.prototype 1 undefined',
  'lookup node:net.Socket.prototype 2 undefined',
];

function declaredBy(owner: string): string[] {
  const on = typeOf(owner)?.getProperty('on');
  if (!on || !(on.flags & SymbolFlags.Method)) return [];
  return checker
    .getTypeOfSymbol(on)
    .getCallSignatures()
    .flatMap((overload) => {
      const event = checker.getParameterType(overload, 0);
      const [listener] = checker.getParameterType(overload, 1).getCallSignatures();
      if (!event.isStringLiteralType() || !listener) return [];
      return nullableArguments(listener).map((argument) => `${event.value} ${owner} ${argument}`);
    });
}

function nullableArguments(listener: Signature): string[] {
  const kindsOf = (type: Type): string[] =>
    membersOf(type).flatMap((one) => (one.flags & TypeFlags.Nullable ? [checker.typeToString(one)] : []));
  return checker
    .getTypeOfSymbol(listener.getParameters())
    .flatMap((type, index) => kindsOf(type).map((kinds) => `${index} ${kinds}`));
}

function inherited(row: string): boolean {
  const [event, owner = '', ...rest] = row.split(' ');
  const parent = ownerNamed(owner)?.inherits;
  const above = [event, parent, ...rest].join(' ');
  return parent !== undefined && (LISTED.includes(above) || inherited(above));
}

test('the table has what the declarations make optional or nullable, and nothing else', () => {
  const declared = CANDIDATES.flatMap(declaredBy).filter((row) => !inherited(row));
  expect([...LISTED].sort()).toEqual([...declared, ...ONLY_DOCUMENTED].sort());
});

test.each(['data', 'constructor'])('nothing is known of %s', (event) => {
  expect(optionalListenerArguments(event)).toEqual([]);
});

describe('Node passes what the table says', () => {
  function expectListed(event: string, args: readonly unknown[], indexes: readonly number[]): void {
    const listed = optionalListenerArguments(event).map(({ index, kinds }) => `${index} ${kinds}`);
    expect(listed).toEqual(expect.arrayContaining(indexes.map((index) => `${index} ${String(args[index])}`)));
  }

  test('for a child', async () => {
    const root = writeTree({ 'child.cjs': `process.send('ready'); process.on('message', () => {});` });
    const child = fork(join(root, 'child.cjs'), { execArgv: [] });
    expectListed('message', await once(child, 'message'), [1]);
    child.kill();
    expectListed('exit', await once(child, 'exit'), [0]);
  });

  test('for a session that is told to go away', async () => {
    const server = http2.createServer().on('session', (peer) => peer.goaway());
    const session = http2.connect(await listen(server));
    onTestFinished(() => {
      session.destroy();
      server.close();
    });
    expectListed('goaway', await once(session, 'goaway'), [2]);
  });

  test('for a name that is not found', async () => {
    const lookup: LookupFunction = (_name, _options, done) => setImmediate(done, new Error('not found'), '');
    const socket = connect({ host: 'localhost', port: 1, lookup }).on('error', () => {});
    expectListed('lookup', await once(socket, 'lookup'), [1, 2]);
  });
});
