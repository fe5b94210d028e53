import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { UsageError } from '../../src/project/usage-error.ts';
import { empty, load, type Tree } from './loaded.ts';

const binary = Uint8Array.from({ length: 256 }, (_, index) => index);

describe('decoding', () => {
  const littleEndian = Buffer.from('\ufeff"é😀"', 'utf16le');

  it.each([
    ['UTF-8 with a mark', Buffer.from('\ufeff"é😀"'), '"é😀"'],
    ['UTF-16 LE', littleEndian, '"é😀"'],
    ['UTF-16 BE', Buffer.from(littleEndian).swap16(), '"é😀"'],
    ['UTF-16 BE that is cut short', Buffer.from([0xfe, 0xff, 0, 0x61, 0]), 'a'],
    ['invalid UTF-8', Buffer.from('"caf\xe9"', 'latin1'), '"caf\ufffd"'],
    ['a NUL in a string', Buffer.from('const separator = "\0";'), 'const separator = "\0";'],
  ])('reads %s', (_, bytes, text) => {
    expect(load({ 'a.js': bytes }).project.files[0]?.text).toBe(text);
  });

  it('sets a binary file aside', () => {
    const { project, root, resolve } = load({ 'a.js': '', 'video.ts': binary });
    expect(project.unreadable).toEqual([{ path: join(root, 'video.ts'), reason: 'binary file' }]);
    expect(resolve('./video', 'a.js')).toBe('unread');
  });
});

it('takes the format from the extension, then from the nearest package.json', () => {
  const { project } = load({
    'package.json': { name: 'p', type: 'module' },
    'old/package.json': { type: 'commonjs' },
    'plain/package.json': { name: 'plain' },
    ...empty('a.js', 'b.cts', 'old/c.js', 'old/d.mjs', 'plain/e.js'),
  });
  expect(project.files.map((file) => file.format)).toEqual(['module', 'commonjs', 'commonjs', 'module', 'unknown']);
});

describe('bad input', () => {
  it.each<[Tree, string[], RegExp]>([
    [empty('a.js'), ['b.js'], /^b\.js: no such file or folder$/],
    [empty('a.js'), ['a.js/b.js'], /^a\.js\/b\.js: no such file or folder$/],
    [empty('a.md'), ['a.md'], /^a\.md: not a JavaScript or TypeScript file .*$/],
    [empty('a.d.ts'), ['a.d.ts'], /^a\.d\.ts: a declaration file .*$/],
    [empty('test/a.js'), [], /^no source files in the current folder .*$/],
    [empty('a.js', 'docs/a.md'), ['docs'], /^no source files in docs .*$/],
    [{ 'a.js': binary }, ['a.js'], /^a\.js: binary file$/],
  ])('is refused in one line (%#)', (tree, paths, message) => {
    expect(() => load(tree, paths)).toThrow(UsageError);
    expect(() => load(tree, paths)).toThrow(message);
  });

  it.each(['package.json', 'tsconfig.json', 'pnpm-workspace.yaml', 'a.js.map'])('survives a broken %s', (name) => {
    for (const text of ['{ "a": [', '', 'null', '[1]', '"x"', binary]) {
      expect(load({ [name]: text, 'a.js': "import 'x'; import '#y'" }).reported).toEqual(['a.js']);
    }
  });

  it.each([1, null, '', '\0', ['', '!', {}], { '': '', '*': [null, '*'], packages: 1 }])(
    'survives fields that hold %j',
    (value) => {
      const filled = (names: string): object => Object.fromEntries(names.split(' ').map((name) => [name, value]));
      const loaded = load({
        'package.json': filled('name type main module browser bin exports imports workspaces directories'),
        'tsconfig.json': {
          ...filled('extends include files references'),
          compilerOptions: filled('paths baseUrl outDir rootDir rootDirs'),
        },
        'a.js': "import 'x'; import '#y'; import '.'; import 'constructor'",
      });
      expect(loaded.reported).toEqual(['a.js']);
    },
  );
});
