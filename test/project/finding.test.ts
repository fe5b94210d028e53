import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { empty, load, loadFrom, write } from './loaded.ts';

const manifest = { 'package.json': { name: 'p' } };
const minified = 'function a(b){return b.c};'.repeat(100);

describe('paths', () => {
  it('finds every kind of source, and no declarations', () => {
    const sources = ['a.cjs', 'b.cts', 'c.js', 'd.jsx', 'e.mjs', 'f.mts', 'g.ts', 'h.tsx'];
    expect(load(empty(...sources, 'i.d.ts', 'j.d.mts', 'k.d.cts', 'l.json')).reported).toEqual(sources);
  });

  it('reads the rest of the package without reporting on it', () => {
    const loaded = load({ ...manifest, ...empty('src/a.js', 'src/b.js', 'index.js') }, ['a.js'], 'src');
    expect(loaded).toMatchObject({ reported: ['src/a.js'], onlyRead: ['index.js', 'src/b.js'] });
  });

  it('enters an inner package only if a path holds it', () => {
    const tree = { ...manifest, 'demo/package.json': { name: 'demo' }, ...empty('a.js', 'demo/b.js') };
    expect(load(tree).reported).toEqual(['a.js', 'demo/b.js']);
    expect(load(tree, ['a.js']).onlyRead).toEqual([]);
    expect(load(tree, ['demo']).onlyRead).toEqual([]);
  });

  it('does not take a package.json that only sets the format for a package', () => {
    const tree = { ...manifest, 'esm/package.json': { type: 'module' }, ...empty('a.js', 'esm/b.js') };
    expect(load(tree, ['esm/b.js']).onlyRead).toEqual(['a.js']);
  });

  it('keeps to the current folder, or the folder of the file, without a package.json', () => {
    const tree = empty('top.js', 'here/a.js', 'here/sub/b.js', 'there/c.js', 'there/d.js');
    expect(load(tree, ['sub/b.js'], 'here').onlyRead).toEqual(['here/a.js']);
    expect(load(tree, ['../there/c.js'], 'here').onlyRead).toEqual(['there/d.js']);
  });

  it('passes over a nameless package.json far above, and any above the repository', () => {
    const far = { 'package.json': { dependencies: {} }, ...empty('other/x.js', 'a/b/c/y.js') };
    expect(load(far, [], 'a/b/c').onlyRead).toEqual([]);
    expect(load({ ...manifest, ...empty('x.js', 'repo/.git/HEAD', 'repo/y.js') }, [], 'repo').onlyRead).toEqual([]);
  });

  it('does not search the home folder', () => {
    const root = write({ 'package.json': {}, 'a.js': "import './b.js'", ...empty('b.js', 'c.js', 'app/d.js') });
    vi.stubEnv('HOME', root).stubEnv('USERPROFILE', root);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(loadFrom(root, ['a.js']).onlyRead).toEqual(['b.js']);
    expect(loadFrom(root, [], 'app').onlyRead).toEqual([]);
  });

  it('reads only what a file imports if too much lies around it', () => {
    const clutter = empty(...Array.from({ length: 2100 }, (_, index) => `clutter/${index}.js`));
    const loaded = load({ ...clutter, 'a.js': "import './b.js'", 'b.js': '' }, ['a.js']);
    expect(loaded).toMatchObject({ onlyRead: ['b.js'], entries: ['a.js', 'b.js'] });
  });

  it('survives loops of links, and gives real paths', () => {
    const root = write({ 'src/a.js': "import './shared/b.js'", 'shared/b.js': '' });
    symlinkSync(root, join(root, 'src/loop'));
    symlinkSync('self.js', join(root, 'src/self.js'));
    symlinkSync('../shared', join(root, 'src/shared'));
    expect(loadFrom(root).reported).toEqual(['shared/b.js', 'src/a.js']);
    expect(loadFrom(root, ['src/loop/src/shared']).reported).toEqual(['shared/b.js']);
    expect(loadFrom(root).resolve('./shared/b.js', 'src/a.js')).toBe('shared/b.js');
  });
});

describe('what is left out', () => {
  it.each([
    'test/a.js',
    'tests/a.js',
    'test.js',
    'src/a.test.ts',
    'src/a.spec.js',
    'src/__tests__/a.js',
    'src/__mocks__/a.js',
    'src/fixtures/a.js',
    'dist/a.js',
    'build/a.js',
    'out/a.js',
    'coverage/a.js',
    'src/a.min.js',
    'src/main.js',
    'node_modules/x/a.js',
    '.cache/a.js',
    '.eslintrc.js',
  ])('%s, unless it is named', (name) => {
    const tree = { ...manifest, ...empty('src/main.ts', name) };
    expect(load(tree)).toMatchObject({ reported: ['src/main.ts'], onlyRead: [] });
    expect(load(tree, [name]).reported).toEqual([name]);
  });

  it('checks a folder inside a left-out one, but not the tests of a named folder', () => {
    const tree = { ...manifest, ...empty('src/a.js', 'src/a.test.js', 'dist/es5/a.js', 'test/unit/b.test.js') };
    expect(load(tree, ['src']).reported).toEqual(['src/a.js']);
    expect(load(tree, ['dist/es5']).reported).toEqual(['dist/es5/a.js']);
    expect(load(tree, ['test/unit']).reported).toEqual(['test/unit/b.test.js']);
    expect(load(tree, [], 'dist').reported).toEqual(['dist/es5/a.js']);
  });

  it('judges a deeper folder or file called test by what it holds', () => {
    const tree = {
      ...empty('src/build/a.js', 'lib/rules/test/b.js', 'src/commands/test.js', 'src/test/helper.js'),
      'src/test/c.js': "describe('c', () => {})",
      'src/d-test.js': "import test from 'node:test'",
    };
    expect(load(tree).reported).toEqual(['lib/rules/test/b.js', 'src/build/a.js', 'src/commands/test.js']);
  });

  it('tells minified code from a long table or string', () => {
    const table = `export default ${JSON.stringify(Array.from({ length: 900 }, (_, index) => `a;${index}`))};`;
    expect(load({ 'a.js': `/*! licence */\n${minified}`, 'table.js': table }).reported).toEqual(['table.js']);
  });

  it("leaves out the compiler's outDir, unless it gets declarations only", () => {
    const files = empty('src/a.ts', 'lib/b.js');
    const withOptions = (compilerOptions: object): string[] =>
      load({ ...files, 'tsconfig.json': { compilerOptions } }).reported;
    expect(withOptions({ outDir: 'lib' })).toEqual(['src/a.ts']);
    expect(withOptions({ outDir: 'lib', emitDeclarationOnly: true })).toEqual(['lib/b.js', 'src/a.ts']);
    expect(withOptions({ outDir: '.' })).toEqual(['lib/b.js', 'src/a.ts']);
  });

  it('leaves out what a source map or a declaration shows to be compiled from sources that are there', () => {
    const inline = Buffer.from(JSON.stringify({ sources: ['../src/b.js'] })).toString('base64');
    const tree = {
      ...empty('src/a.js', 'src/b.js', 'src/d.ts', 'lib/d.js', 'lib/d.d.ts'),
      'lib/a.js': '//# sourceMappingURL=a.js.map\n',
      'lib/a.js.map': { sources: ['../src/a.js'] },
      'lib/b.js': `//# sourceMappingURL=data:application/json;base64,${inline}`,
      'kept/c.js': '//# sourceMappingURL=c.js.map',
      'kept/c.js.map': { sources: ['../src/gone.ts'] },
    };
    expect(load(tree).reported).toEqual(['kept/c.js', 'src/a.js', 'src/b.js', 'src/d.ts']);
    expect(load(tree, ['lib']).reported).toEqual(['lib/a.js', 'lib/b.js', 'lib/d.js']);
  });
});

describe('.gitignore', () => {
  it('applies nested files, with exceptions', () => {
    const tree = {
      '.gitignore': '*.gen.js\r\ncache/\n',
      'src/.gitignore': '!kept.gen.js\n/local.js\n!cache/',
      ...empty('a.gen.js', 'cache/a.js', 'local.js', 'src/kept.gen.js', 'src/local.js', 'src/cache/b.js'),
    };
    expect(load(tree).reported).toEqual(['local.js', 'src/cache/b.js', 'src/kept.gen.js']);
  });

  it('applies those of parents up to the root of the repository', () => {
    const tree = {
      '.gitignore': 'a.js',
      'repo/.gitignore': 'b.js',
      ...empty('repo/.git/HEAD', 'repo/app/a.js', 'repo/app/b.js'),
    };
    expect(load(tree, [], 'repo/app').reported).toEqual(['repo/app/a.js']);
  });

  it('checks an ignored folder that is named', () => {
    const tree = {
      '.gitignore': 'gen/\nmade/*',
      ...empty('gen/a.js', 'made/b.js'),
    };
    expect(load(tree, ['gen', 'made']).reported).toEqual(['gen/a.js', 'made/b.js']);
  });
});

describe('what comes back in', () => {
  it.each(['dist', 'lib', 'build'])('checks a package whose only code is in %s', (folder) => {
    const loaded = load({
      'package.json': { name: 'p', main: `${folder}/index.js` },
      'tsconfig.json': { compilerOptions: { outDir: folder } },
      '.gitignore': folder,
      ...empty(`${folder}/index.js`, `${folder}/util.js`, `${folder}/all.min.js`, 'rollup.config.js'),
    });
    expect(loaded.reported).toEqual([`${folder}/index.js`, `${folder}/util.js`, 'rollup.config.js']);
    expect(loaded.entries).toEqual([`${folder}/index.js`]);
  });

  it('does not take a few stubs for the source of the build output', () => {
    const tree = { 'package.json': { main: 'dist/a.js' }, 'dist/a.js': 'f();\n'.repeat(100), 'stub.js': 'g();' };
    expect(load(tree).reported).toEqual(['dist/a.js', 'stub.js']);
    expect(load({ ...tree, '.gitignore': 'dist' }).reported).toEqual(['stub.js']);
  });

  it('checks the build output behind a file that only forwards to it', () => {
    const tree = { ...manifest, 'index.js': "module.exports = require('./dist')", 'dist/index.js': '' };
    expect(load(tree).reported).toEqual(['dist/index.js', 'index.js']);
  });

  it('reports on imported code whose folder misled us, and only reads generated code', () => {
    const loaded = load({
      '.gitignore': 'generated',
      'src/a.js': ['../build/b.js', './generated/c.js', './fixtures/d.js', './e.min.js', '../test/f.js']
        .map((specifier) => `import '${specifier}';`)
        .join('\n'),
      'src/generated/c.js': "export * from './deeper.js'",
      ...empty('build/b.js', 'src/generated/deeper.js', 'src/fixtures/d.js', 'src/e.min.js', 'test/f.js'),
    });
    expect(loaded.reported).toEqual(['build/b.js', 'src/a.js', 'src/fixtures/d.js']);
    expect(loaded.onlyRead).toEqual(['src/generated/c.js', 'src/generated/deeper.js']);
    expect(loaded.resolve('./e.min.js', 'src/a.js')).toBe('unread');
  });

  it('reads the helpers of a named test', () => {
    const tree = { 'test/a.js': "require('./helper')", ...empty('test/helper.js', 'test/other.js') };
    expect(load(tree, ['test/a.js']).onlyRead).toEqual(['test/helper.js']);
  });

  it('checks a public file that is named like a test', () => {
    const tree = { 'package.json': { exports: { './test': './test.js' } }, ...empty('test.js', 'a.js') };
    expect(load(tree)).toMatchObject({ reported: ['a.js', 'test.js'], entries: ['test.js'] });
  });
});
