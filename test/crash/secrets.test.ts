import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Secrets } from '../../src/runtime/serialise/secrets.ts';
import { builtinAt } from '../../src/runtime/state/builtins.ts';
import type { Crash } from '../../src/runtime/state/crash.ts';
import { failureOf } from '../../src/runtime/state/failure.ts';
import { idOf, type Node, type Slot } from '../../src/runtime/state/graph.ts';
import { writeTree } from '../support/tree.ts';
import { capture, CRASHES, filesIn, fixture, RECORD, reproduce, runWritten, verdictsOf } from './values.ts';

/** The text, and then what it has in base 64. */
function decoded(text: string): string {
  const parts = text.match(/[A-Za-z\d+/]{8,}/g) ?? [];
  return [text, ...parts.map((part) => Buffer.from(part, 'base64').toString('latin1'))].join('\n');
}

test('no secret is in the crash file, the tests or their state, and the tests still see what is harmless', () => {
  const root = writeTree({
    'lib.cjs': fixture('secrets.cjs'),
    'app.cjs': `const { logIn, args } = require('./lib.cjs');
      try { logIn(...args()); } catch (error) { require(${RECORD}).record(error); }`,
  });
  const env = {
    SHOP_SECRET: 'hush7environment',
    SHOP_REGION: 'hush7region',
    SHOP_HOOK: 'hush7a1b2c3d4hook',
    WORKSPACE: root,
  };
  capture(root, 'app.cjs', ['--redact', 'maiden-name'], env);
  const crashes = reproduce(root);
  expect(verdictsOf(crashes)).toEqual({ logIn: true });
  expect(crashes[0]?.redacted).toBeGreaterThan(30);

  const written = [...Object.values(filesIn(root, CRASHES)), ...Object.values(filesIn(root, 'out'))];
  expect(decoded(written.join('\n')).match(/hush7\w*|73519046|90817263/g)).toBeNull();

  const [seen = '', mask] = runWritten(root).logIn?.split(' refused ') ?? [];
  expect(mask).toMatch(/^\*+\d+$/);
  expect(JSON.parse(seen)).toEqual([
    'Bearer',
    'ann',
    'shop.test',
    [12, 12, 13, 14],
    {
      tokens: [
        'function',
        'identifier',
        '</section>',
        { type: 'Punctuator', token: '=>', kind: 'heading1_open_inline' },
      ],
      token: 'identifier',
      folder: root,
      passwordField: 'phrase',
      sentences: ['Basic authentication failed', 'Invalid password: too short'],
      names: { AUTHORIZATION: 'authorization' },
    },
  ]);
});

describe('within a text', () => {
  const scrub = (text: string): string => new Secrets([], {}).scrub(text).replace(/\*+\d+/g, '#');

  test.each([
    ['bad token: a1b2c3d4e5, try again', 'bad token: #, try again'],
    ['db://ann:p@ss@shop.test/a', 'db://ann:#@shop.test/a'],
    ['got eyJhbGciOiJub25lIn0.e30.', 'got #'],
    [
      '-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----\nrest',
      '-----BEGIN PRIVATE KEY-----#-----END PRIVATE KEY-----\nrest',
    ],
    ['Cookie: a=one1; theme=dark\r\n', 'Cookie: a=#; theme=#\r\n'],
    ['{"pin": 4321, "page": 2}', '{"pin": 1111, "page": 2}'],
    ['<user>ann</user><a:password>one1</a:password>', '<user>ann</user><a:password>#</a:password>'],
    ['Command failed: db --password one1 --token --user ann', 'Command failed: db --password # --token --user ann'],
    ['Unexpected token: punctuation', 'Unexpected token: punctuation'],
    ['if (password === other) return;', 'if (password === other) return;'],
  ])('%j becomes %j', (text, expected) => {
    expect(scrub(text)).toBe(expected);
  });

  test('of an error, a secret stays neither in its name nor where its message is cut', () => {
    const secret = 'hush7environment';
    const error = { name: `Bad${secret}`, message: `${'a '.repeat(995)}${secret}` };
    const failure = new Secrets([], { SHOP_SECRET: secret }).scrubFailure(failureOf(error, '', () => undefined));
    expect(failure).toEqual({ name: expect.stringMatching(/^Bad\*+0$/), message: 'a '.repeat(995) });
  });

  test('a secret may be very long, and so may a text of near misses', () => {
    const secrets = new Secrets([], { SHOP_SECRET: 'k9'.repeat(200_000) });
    expect(secrets.scrub(`(${'k9'.repeat(200_000)})`)).toMatch(/^\(\*+0\)$/);
    const misses = ['abc=', 'a://b:', 'token ', 'Basic a'].map((part) => part.repeat(50_000)).join('\n');
    expect(secrets.scrub(misses) === misses).toBe(true);
  });
});

describe('a crash file that was edited to hold code', () => {
  test.each([
    'globalThis eval',
    'globalThis Object constructor',
    'hidden:functions 0 constructor',
    'node:vm runInThisContext',
    'node:child_process execSync',
    'globalThis process getBuiltinModule',
    'globalThis process binding',
  ])('does not get the built-in at %s', (path) => {
    expect(builtinAt(path.split(' '))).toBeUndefined();
  });

  /** If it ever runs, the error of the frame tells. */
  const CODE = 'globalThis.ran=1';
  const BREAKOUTS = [CODE, `a;${CODE}`, `a=${CODE}`, `'+(${CODE})+'`, `"+(${CODE})+"`, `\${${CODE}}`, `*/${CODE}/*`];
  const TEXT = [...BREAKOUTS, `\n${CODE}//`, `\u2028${CODE}//`].join(' ');

  type Editable = { -readonly [Key in keyof Crash]: Crash[Key] } & { nodes: Node[] };

  function withTexts(crash: Editable): void {
    const add = (node: Node): Slot => [crash.nodes.push(node) - 1];
    const regexp = (source: string, flags: string): Slot =>
      add({ is: 'regexp', made: [source, flags], props: [['lastIndex', 0, 'hf']] });
    for (const node of crash.nodes) node.label &&= node.label === 'open' ? BREAKOUTS.join(' ') : TEXT;
    const [frame] = crash.frames;
    const values = [regexp(`a/;${CODE};/a`, ''), regexp('a', `,${CODE}`), add({ is: 'object', props: [[TEXT, TEXT]] })];
    const parameters = ['box', ...BREAKOUTS];
    crash.frames = [{ ...frame, name: TEXT, parameters, args: [...frame.args, ...values] }];
    crash.release = TEXT;
  }

  /** The function calls each item of its box. */
  function withCalls(crash: Editable): void {
    const add = (node: Node): Slot => [crash.nodes.push(node) - 1];
    const [frame] = crash.frames;
    const scope = crash.nodes[idOf(frame.fn) ?? -1]?.made?.[2] ?? null;
    const hooked = Array.from({ length: 8 }, (_, place) => `globalThis __nulliusRestore opened ${place} 0 evaluate`);
    const paths = ['globalThis eval', 'node:vm runInThisContext', `globalThis ${CODE}`, ...hooked];
    const targets = [scope, ...paths.map((path) => add({ is: 'builtin', made: path.split(' ') }))];
    const calls = targets.map((target) => add({ is: 'bound', made: [target, null, CODE] }));
    crash.nodes[idOf(frame.args[0]) ?? -1] = { is: 'array', items: calls };
  }

  function withNames(crash: Editable): void {
    const { made: [, , scope] = [], items } = crash.nodes[idOf(crash.frames[0].fn) ?? -1];
    items?.push(...BREAKOUTS);
    crash.nodes[idOf(scope) ?? -1]?.props?.push(...BREAKOUTS.map((name) => [name, 1] as const));
  }

  test('runs none of it, in `reproduce` or in the tests', () => {
    const root = writeTree({
      'lib.cjs': `let count = 0;
        exports.make = (step) => function open(box) {
          for (const item of box) try { item(); } catch {}
          throw new Error((globalThis.ran ? 'ran ' : 'quiet ') + (count + step));
        };`,
      'app.cjs': `try { require('./lib.cjs').make(1)([class Box {}]); } catch (error) { require(${RECORD}).record(error); }`,
    });
    capture(root, 'app.cjs');
    const [name = ''] = Object.keys(filesIn(root, CRASHES));
    const text = readFileSync(join(root, CRASHES, name), 'utf8');
    [withTexts, withCalls, withNames].forEach((change, index) => {
      const crash = { ...JSON.parse(text), signature: String(index).repeat(12) } as Editable;
      change(crash);
      writeFileSync(join(root, CRASHES, index === 0 ? name : `z${index}.json`), JSON.stringify(crash));
    });
    const reasons = reproduce(root).map(({ frames }) => frames[0]?.reason);
    expect(reasons).toEqual([undefined, undefined, expect.stringContaining('is not the name of a variable')]);
    expect(Object.values(runWritten(root))).toEqual(['quiet 1', 'quiet 1']);
  });
});
