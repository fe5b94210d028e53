import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { empty, load, loadFrom, type Tree, write } from './loaded.ts';

describe('paths and packages', () => {
  it.each([
    ['./a', 'src/a.ts'],
    ['./a.js', 'src/a.ts'],
    ['./a.ts', 'src/a.ts'],
    ['./b.mjs', 'src/b.mts'],
    ['./c', 'src/c.js'],
    ['./c/', 'src/c/index.js'],
    ['./user.service', 'src/user.service.ts'],
    ['..', 'src/a.ts'],
    ['../dist/b.mjs', 'src/b.mts'],
    ['./data', 'dependency'],
    ['./missing.css', 'dependency'],
    ['./c.js?raw', 'dependency'],
    ['../node_modules/x/index.js', 'dependency'],
    ['not-installed', 'dependency'],
    ['c', 'dependency'],
    ['./missing', 'unread'],
    ['./App.vue', 'src/App.vue'],
    ['@/c', 'src/c.js'],
    ['@/missing', 'unread'],
  ])('resolves %s to %s', (specifier, expected) => {
    const { resolve } = load({
      'package.json': { name: 'p', main: 'dist/a.js' },
      ...empty('src/main.js', 'src/a.ts', 'src/a.js', 'src/b.mts', 'src/c.js', 'src/c/index.js'),
      ...empty('src/user.service.ts', 'src/data.json', 'src/App.vue', 'node_modules/x/index.js'),
    });
    expect(resolve(specifier, 'src/main.js')).toBe(expected);
  });

  it('names built-in modules without their prefix', () => {
    const { project, root } = load(empty('a.js'));
    const resolve = (specifier: string): unknown => project.resolve(specifier, join(root, 'a.js'), 'require');
    expect(resolve('fs/promises')).toEqual({ kind: 'builtin', name: 'fs/promises' });
    expect(resolve('node:test')).toEqual({ kind: 'builtin', name: 'test' });
    expect(resolve('test')).toEqual({ kind: 'dependency' });
  });

  it("follows imports and a package's own name, under Node's conditions", () => {
    const { resolve } = load({
      'package.json': {
        name: 'p',
        exports: { '.': { browser: './src/web.js', import: './src/a.mjs', require: './src/a.cjs' } },
        imports: { '#util/*': './dist/util/*.js', '#env': { browser: './src/web.js', node: 'os' }, '#dep': 'x' },
      },
      ...empty('src/a.mjs', 'src/a.cjs', 'src/web.js', 'src/util/b.ts'),
    });
    expect(resolve('p', 'src/web.js')).toBe('src/a.mjs');
    expect(resolve('p', 'src/web.js', 'require')).toBe('src/a.cjs');
    expect(resolve('#util/b', 'src/web.js')).toBe('src/util/b.ts');
    expect(resolve('#env', 'src/web.js')).toBe('builtin');
    expect(resolve('#dep', 'src/web.js')).toBe('dependency');
  });

  it('takes an undeclared package with a subpath for a folder of src', () => {
    const files = empty('src/a.js', 'src/common/b.js');
    expect(load(files).resolve('common/b', 'src/a.js')).toBe('src/common/b.js');
    const declared = { ...files, 'package.json': { dependencies: { common: '1' } } };
    expect(load(declared).resolve('common/b', 'src/a.js')).toBe('dependency');
  });
});

describe('tsconfig', () => {
  const files = empty('app/main.ts', 'app/lib/a.ts');
  const paths = { 'lib/*': ['./app/none/*', './app/lib/*'] };

  it.each<[string, Tree]>([
    ['paths', { 'tsconfig.json': { compilerOptions: { paths } } }],
    ['baseUrl', { 'jsconfig.json': { compilerOptions: { baseUrl: 'app' } } }],
    ['comments and trailing commas', { 'tsconfig.json': '// c\n{ "compilerOptions": { "baseUrl": "app", }, }' }],
    ['a file that is cut short', { 'tsconfig.json': '{ "compilerOptions": { "baseUrl": "app"' }],
    ['a missing base', { 'tsconfig.json': { extends: ['@org/config', './gone'], compilerOptions: { paths } } }],
    ['a cycle of bases', { 'tsconfig.json': { extends: './tsconfig.json', compilerOptions: { paths } } }],
    [
      'the last base, from its own folder',
      {
        'tsconfig.json': { extends: ['./config/first', './config/last'] },
        'config/first.json': { compilerOptions: { baseUrl: '.' } },
        'config/last.json': { compilerOptions: { baseUrl: '../app' } },
      },
    ],
    [
      'an installed base',
      {
        'tsconfig.json': { extends: 'base' },
        'node_modules/base/tsconfig.json': { compilerOptions: { baseUrl: '${configDir}/app' } },
      },
    ],
    [
      'the reference that includes the file',
      {
        'tsconfig.json': { files: [], references: [{ path: './tsconfig.node.json' }, { path: './tsconfig.app.json' }] },
        'tsconfig.node.json': { include: ['vite.config.ts'], references: [{ path: '.' }] },
        'tsconfig.app.json': { include: ['app/**/*'], compilerOptions: { paths } },
      },
    ],
  ])('understands %s', (_, configuration) => {
    const { resolve } = load({ ...files, ...configuration });
    expect(resolve('lib/a', 'app/main.ts')).toBe('app/lib/a.ts');
    expect(resolve('react', 'app/main.ts')).toBe('dependency');
  });

  it('merges rootDirs', () => {
    const tree = {
      'tsconfig.json': { compilerOptions: { rootDirs: ['one', 'two'] } },
      ...empty('one/a.ts', 'two/b.ts'),
    };
    expect(load(tree).resolve('./b', 'one/a.ts')).toBe('two/b.ts');
  });
});

describe('workspaces', () => {
  const members = {
    'packages/app/package.json': { name: 'app' },
    'packages/app/main.ts': "import '@org/core'",
    'packages/core/package.json': { name: '@org/core', exports: { '.': './dist/index.js', './*': './dist/*.js' } },
    'packages/bundle/package.json': { name: 'bundle', main: 'dist/bundle.umd.js' },
    'packages/old/package.json': { name: 'old' },
    ...empty('packages/core/src/index.ts', 'packages/core/src/extra.ts'),
    ...empty('packages/bundle/src/index.ts', 'packages/old/index.js'),
  };
  const npm = { 'package.json': { workspaces: ['packages/*', '!packages/old'] } };
  const from = 'packages/app/main.ts';

  it.each<[string, Tree]>([
    ['npm', npm],
    ['yarn', { 'package.json': { workspaces: { packages: ['./packages/{app,core,bundle}/'] } } }],
    ['pnpm', { 'pnpm-workspace.yaml': "packages:\n  - 'packages/**' # all\n  - '!**/old'\n" }],
  ])('finds the sources of %s members with nothing installed or built', (_, root) => {
    const { resolve } = load({ ...root, ...members });
    expect(resolve('@org/core', from)).toBe('packages/core/src/index.ts');
    expect(resolve('@org/core/extra', from)).toBe('packages/core/src/extra.ts');
    expect(resolve('bundle', from)).toBe('packages/bundle/src/index.ts');
    expect(resolve('old', from)).toBe('dependency');
  });

  it('reads the members that the named one imports, and no others', () => {
    const { onlyRead, entries } = load({ ...npm, ...members }, [], 'packages/app');
    expect(onlyRead).toEqual(['packages/core/src/extra.ts', 'packages/core/src/index.ts']);
    expect(entries).toContain('packages/core/src/index.ts');
  });

  it('prefers the source of a member that is linked and built', () => {
    const root = write({ ...npm, ...members, ...empty('packages/core/dist/index.js', 'node_modules/@org/.keep') });
    symlinkSync(join(root, 'packages/core'), join(root, 'node_modules/@org/core'));
    expect(loadFrom(root).resolve('@org/core', from)).toBe('packages/core/src/index.ts');
  });

  it('sees that a published version is installed in place of a member', () => {
    const { resolve } = load({ ...npm, ...members, ...empty('packages/app/node_modules/@org/core/index.js') });
    expect(resolve('@org/core', from)).toBe('dependency');
  });
});
