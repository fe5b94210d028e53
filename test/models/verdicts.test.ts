/** The rows at work: what they prove, and what they must not. */
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';
import { expectNoProof } from '../traps/trap.ts';

test.each([
  [
    'a file handle',
    `import { open } from 'node:fs/promises';
     (await (await open('a')).stat()).mtime.getTime();`,
  ],
  [
    'a session',
    `import { connect, constants } from 'node:http2';
     connect('a').request().setEncoding('utf8').state.localClose; constants.HTTP2_HEADER_PATH.length;`,
  ],
  ['a reader', `const { done } = await new Blob([]).stream().getReader().read(); done.valueOf();`],
  [
    'elements',
    `for (const link of document.querySelectorAll('a')) link.classList.add(link.ownerDocument.title.trim());
     getComputedStyle(document.createElement('p')).width.length;`,
  ],
])('the use of %s is proved', async (_, text) => {
  const { findings } = await check({ cwd: writeTree({ 'package.json': '{}', 'index.mjs': text }), all: true });
  expect(new Set(findings.map(({ verdict }) => verdict))).toEqual(new Set(['safe']));
});

test.each([
  [
    'a test for undefined does not rule out a null that starts no witness',
    `import { spawn } from 'node:child_process';
     const { stdout } = spawn(process.execPath, ['--version'], { stdio: 'ignore' });
     if (stdout !== undefined) stdout.readable; // crashes .readable`,
  ],
  [
    'a destroyed socket has no cipher, whatever is declared',
    `import { Socket } from 'node:net';
     import { TLSSocket } from 'node:tls';
     new TLSSocket(new Socket()).destroy().getCipher().name; // crashes .name`,
  ],
  [
    'an interface that is paused twice does not return itself',
    `import { createInterface } from 'node:readline';
     const lines = createInterface(process.stdin);
     lines.pause();
     lines.pause().line; // crashes .line`,
  ],
  [
    'an event reads its options',
    `let state = {};
     const options = { get bubbles() { state = null; return true; } };
     state = {};
     new Event('a', options);
     state.name; // crashes .name`,
  ],
])('%s', (_, trap) => expectNoProof(trap));
