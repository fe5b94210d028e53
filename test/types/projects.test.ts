import { ChildProcess } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Compiler, sync } from '../../src/frontend/types/compiler.ts';
import { CompilerUnavailable } from '../../src/frontend/types/declarations.ts';
import { check } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';
import { declaredNulls, expectAnswers, questionsIn } from './asking.ts';

const FIND = 'export function find(): string | null { return null; }';
const calling = (specifier: string): string => `import { find } from '${specifier}'; /*result null*/find();`;

/** The methods of the compiler's API are getters. */
const spyOnMethod = (prototype: object, name: string) => vi.spyOn(prototype as Record<string, object>, name, 'get');

afterEach(() => vi.restoreAllMocks());

describe('configurations', () => {
  test.each([
    ['is not strict', '{ "compilerOptions": { "strict": false, "strictNullChecks": false } }'],
    ['is for an old compiler', '{ "compilerOptions": { "target": "es3", "moduleResolution": "node", "out": "a.js" } }'],
    ['is broken', '{ "compilerOptions": { "strict": tru'],
    ['extends what is not installed', '{ "extends": "@absent/tsconfig" }'],
    ['excludes the file', '{ "include": ["lib"], "exclude": ["src"] }'],
    ['has no inputs', '{ "files": [] }'],
  ])('one that %s', (_, config) => {
    expectAnswers({ 'tsconfig.json': config, 'src/find.ts': FIND, 'src/a.ts': calling('./find.js') });
  });

  test('each file takes the aliases of the nearest one', () => {
    expectAnswers({
      'one/tsconfig.json': '{ "compilerOptions": { "baseUrl": "src", "paths": { "@/*": ["lib/*"] } } }',
      'one/src/lib/find.ts': FIND,
      'one/src/a.ts': calling('@/find'),
      'one/src/b.ts': calling('lib/find'),
      'two/tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
      'two/find.ts': 'export function find(): string | undefined { return undefined; }',
      'two/a.ts': `import { find } from '@/find'; /*result undefined*/find();`,
    });
  });

  test('ambient declarations are read', () => {
    expectAnswers({
      'jsconfig.json': '{}',
      'typings/globals.d.ts': 'declare function lookUp(): string | null;',
      'a.js': '/*result null*/lookUp();',
    });
  });

  test('the types of Node are the platform', () => {
    expectAnswers({
      'node_modules/@types/node/index.d.ts': 'declare var process: { title?: string };',
      'src/a.js': 'process./*property undefined by platform*/title;',
    });
  });
});

describe('texts', () => {
  test('positions count from after a byte-order mark, in UTF-16', () => {
    expectAnswers({ 'find.ts': `\uFEFF${FIND}`, 'a.ts': `\uFEFF// é😀\r\n${calling('./find')}` });
  });

  test('the text of the question wins over the disk, which stays as it is', () => {
    const root = writeTree({ 'find.ts': FIND, 'a.ts': '' });
    const answers = declaredNulls(questionsIn(root, { 'a.ts': calling('./find'), 'new/b.ts': calling('../find') }));
    expect(answers.map((answer) => answer?.name)).toEqual(['find', 'find']);
    expect(readdirSync(root, { recursive: true, encoding: 'utf8' }).sort()).toEqual(['a.ts', 'find.ts']);
  });

  test('JSX in a .js file, and a position where nothing is', () => {
    expectAnswers({
      'find.ts': FIND,
      'a.js': `import { find } from './find'; export const p = <p>{/*result null*/find()}</p>; /*property none*/`,
    });
  });
});

describe('the compiler', () => {
  const failToStart = () =>
    spyOnMethod(sync().API.prototype, 'createSnapshot').mockImplementation(() => {
      throw new Error('no binary\nfor this platform');
    });

  test('is not asked about nothing, or about plain JavaScript', () => {
    const started = failToStart();
    expect(declaredNulls([])).toEqual([]);
    expectAnswers({
      'node_modules/bare/index.js': '',
      'find.js': 'exports.find = () => null;',
      'a.js': `require('bare'); require('./find')./*result none*/find();`,
    });
    expect(started).not.toHaveBeenCalled();
  });

  test.each([
    ['JSDoc in an imported file', { 'find.js': '/** @returns {?string} */\nexport function find() {}' }],
    ['a declaration beside an imported file', { 'find.js': '', 'find.d.ts': 'export function find(): string | null;' }],
  ])('is asked for the sake of %s', (_, files) => {
    expectAnswers({ ...files, 'a.js': calling('./find.js') });
  });

  test('is asked for the sake of a package with types', () => {
    expectAnswers({
      'node_modules/find/index.d.ts': 'export function find(): string | null;',
      'a.js': `require('find')./*result null by dependency*/find();`,
    });
  });

  test('that cannot be executed does not end the process, nor signal any other', async () => {
    const kill = vi.spyOn(ChildProcess.prototype, 'kill').mockReturnValue(false);
    const tsserverPath = join(writeTree({ tsc: '' }), 'tsc');
    expect(() => new Compiler({ tsserverPath }).use((api) => api.createSnapshot())).toThrow(CompilerUnavailable);
    expect(kill).not.toHaveBeenCalled();
    // The runner fails on an `error` event that nothing handles.
    await setImmediate();
  });

  test('may fail on one question, and answers the others', () => {
    spyOnMethod(sync().Checker.prototype, 'getResolvedSignature').mockImplementation(() => {
      throw new Error('panic');
    });
    expectAnswers({ 'a.ts': `${FIND} /*result none*/find(); export function f(/*parameter undefined*/a?: string) {}` });
  });

  test('that fails costs a run one warning, and its reports of declared nulls', async () => {
    const cwd = writeTree({
      'index.ts': `type Text = string | null;
        export const first = (text: Text) => text.length;
        export const second = (text: Text) => text.length;`,
    });
    expect((await check({ cwd })).summary.likely).toBe(2);
    failToStart();
    expect(await check({ cwd })).toMatchObject({
      summary: { likely: 0 },
      warnings: ['declared types were not read, since the TypeScript compiler is not available (no binary)'],
    });
  });

  test('fails with an error of ours, and is closed even then', () => {
    const files = { 'a.ts': calling('./find') };
    const questions = questionsIn(writeTree(files), files);
    failToStart();
    const closed = spyOnMethod(sync().API.prototype, 'close');
    expect(() => declaredNulls(questions)).toThrow(CompilerUnavailable);
    expect(closed).toHaveBeenCalledOnce();
    expect(() => declaredNulls(questions)).toThrow('the TypeScript compiler is not available (no binary)');
  });
});
