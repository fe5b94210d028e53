import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { empty, load, type Tree } from './loaded.ts';

const sources = ['src/a.ts', 'src/b.ts', 'src/index.ts', 'src/sub/c.ts'];

function entriesOf(manifest: object, more: Tree = {}, paths: string[] = []): string[] {
  return load({ 'package.json': { name: 'p', ...manifest }, ...empty(...sources), ...more }, paths).entries;
}

describe('targets', () => {
  it.each<[object, string[]]>([
    [{ main: 'src' }, ['src/index.ts']],
    [{ main: 'src/a.js', module: './src/b' }, ['src/a.ts', 'src/b.ts']],
    [{ bin: { p: 'dist/a.js' } }, ['src/a.ts']],
    [{ directories: { bin: 'src/sub' } }, ['src/sub/c.ts']],
    [{ main: 'src/a.ts', browser: { './src/a.ts': './src/b.ts', fs: false, os: 'x' } }, ['src/a.ts', 'src/b.ts']],
    [{ exports: { import: './dist/esm/a.mjs', require: ['./lib/cjs/b.cjs'] } }, ['src/a.ts', 'src/b.ts']],
    [{ exports: { '.': { types: './x.d.ts', default: './dist/a.esm.min.js' }, './x': null } }, ['src/a.ts']],
    [{ exports: { './*': './dist/sub/*.js', './package.json': './package.json' } }, ['src/sub/c.ts']],
    [{ exports: { './sub/': './src/sub/' } }, ['src/sub/c.ts']],
    [{ main: 'build/src/a.js', publishConfig: { main: 'dist/b.js' } }, ['src/a.ts', 'src/b.ts']],
    [{ main: 'src/a.ts', imports: { '#x': { browser: './src/b.ts', default: 'x' } } }, ['src/a.ts', 'src/b.ts']],
  ])('maps %j', (manifest, expected) => {
    expect(entriesOf(manifest)).toEqual(expected);
  });

  it('takes index.js where there is no main', () => {
    const files = empty('index.js', 'a.js', 'cli.js');
    expect(load({ 'package.json': {}, ...files }).entries).toEqual(['index.js']);
    expect(load({ 'package.json': { bin: 'cli.js' }, ...files }).entries).toEqual(['cli.js', 'index.js']);
  });

  it('passes over a pattern for a folder without code', () => {
    const exports = { '.': './src/a.ts', './styles/*': './styles/*' };
    expect(entriesOf({ exports }, empty('styles/a.css'))).toEqual(['src/a.ts']);
  });

  it('takes the targets of a subpath folder, and those inside an inner package', () => {
    expect(entriesOf({ main: 'dist/a.js' }, { 'b/package.json': { main: '../dist/b.js' } })).toEqual(
      sources.slice(0, 2),
    );
    const inner = { 'inner/package.json': { name: 'inner' }, ...empty('inner/index.js', 'inner/d.js') };
    expect(entriesOf({ main: 'inner/d.js' }, inner)).toContain('inner/d.js');
  });
});

describe('from output back to source', () => {
  it.each([
    { compilerOptions: { outDir: 'js', rootDir: 'src/sub' } },
    { compilerOptions: { outDir: 'js' }, include: ['src/sub/**/*'] },
  ])('follows %j', (tsconfig) => {
    expect(entriesOf({ main: 'js/c.js' }, { 'tsconfig.build.json': tsconfig })).toEqual(['src/sub/c.ts']);
  });

  it('takes all the sources of a map', () => {
    const bundle = { 'dist/p.js': '', 'dist/p.js.map': { sources: ['../src/a.ts', 'webpack://p/./src/b.ts'] } };
    expect(entriesOf({ main: 'dist/p.js' }, bundle)).toEqual(['src/a.ts', 'src/b.ts']);
  });

  it('takes every source that could be the origin', () => {
    expect(entriesOf({ main: 'dist/node/a.js' }, empty('src/node/a.ts'))).toEqual(['src/a.ts', 'src/node/a.ts']);
  });

  it('takes both the output and its source if both are loaded', () => {
    expect(entriesOf({ main: 'lib/a.js' }, empty('lib/a.js'))).toEqual(['lib/a.js', 'src/a.ts']);
    expect(entriesOf({ main: 'dist/a.js' }, empty('dist/a.js'), ['dist'])).toEqual(['dist/a.js', 'src/a.ts']);
  });
});

describe('every file is public', () => {
  const main = 'src/a.ts';

  it.each<[string, object, Tree]>([
    ['without targets', {}, {}],
    ['with only the main that npm init writes', { main: 'index.js' }, {}],
    ['if one target has no source', { main, module: 'dist/bundle.js' }, empty('dist/bundle.js')],
    ['if a subfolder of the output has no source', { main: 'dist/query/index.js' }, {}],
    ['if a pattern matches nothing', { exports: { '.': `./${main}`, './x/*': './dist/x/*' } }, {}],
    ['if a command is no source file', { main, bin: 'bin/run' }, empty('bin/run')],
    [
      'if a bundle takes exports from other chunks',
      { main: 'dist/p.js' },
      { 'dist/p.js': "export * from './chunk.js'", 'dist/p.js.map': { sources: ['../src/a.ts'] } },
    ],
    ['if a source imports output with no source', { main }, { [main]: "import '../dist/bundle.js'" }],
    ['if an alias leads nowhere', { main }, { [main]: "import '~/x'" }],
    ['if package.json is broken', {}, { 'package.json': '{ "main": "src/a.ts"' }],
    ['if tsconfig.json is broken', { main }, { 'tsconfig.json': '{ "compilerOptions": ' }],
  ])('%s', (_, manifest, more) => {
    expect(entriesOf(manifest, more)).toEqual(sources);
  });

  it('if package.json is broken, though there is an index.js', () => {
    expect(entriesOf({}, { 'package.json': '{ "main": "src/a.ts"', 'index.js': '' })).toEqual(['index.js', ...sources]);
  });

  it('if the bundle is loaded only because it is named', () => {
    expect(entriesOf({ main: 'dist/p.js' }, empty('dist/p.js'), ['dist'])).toEqual(['dist/p.js', ...sources]);
  });

  it('without a package.json', () => {
    expect(load(empty('index.js', 'a.js')).entries).toEqual(['a.js', 'index.js']);
  });

  it('but not for an import in a comment', () => {
    const text = "/** @type {import('../dist/x').X} */\n// require('../dist/y')";
    expect(entriesOf({ main }, { [main]: text })).toEqual([main]);
  });
});

describe('callers that are not analysed', () => {
  it.each([
    ['src/App.astro', "---\nimport { b } from '@/b'\n---"],
    ['bin/www', "#!/usr/bin/env node\nrequire('../src/b')"],
    ['docs/page.mdx', "import { b } from '../src/b.js'"],
    ['index.html', '<script type="module" src="/src/b.ts"></script>'],
    ['index.html', '<script src=src/b.js?v=2></script>'],
  ])('%s makes what it mentions public', (name, text) => {
    expect(entriesOf({ main: 'src/a.ts' }, { [name]: text })).toEqual(['src/a.ts', 'src/b.ts']);
  });

  it('unless it is ignored', () => {
    const more = { '.gitignore': '*.html', 'index.html': '<script src="src/b.ts"></script>' };
    expect(entriesOf({ main: 'src/a.ts' }, more)).toEqual(['src/a.ts']);
  });

  it('an imported file that is not loaded does too', () => {
    const more = { 'src/a.ts': "import './x.min.js'", 'src/x.min.js': 'require("./b")' };
    expect(entriesOf({ main: 'src/a.ts' }, more)).toEqual(['src/a.ts', 'src/b.ts']);
  });

  it.each(["require('./sub/' + name)", 'import(`./sub/${name}.js`)', "import.meta.glob('./sub/*.ts')"])(
    '%s makes what it may load public',
    (text) => {
      expect(entriesOf({ main: 'src/a.ts' }, { 'src/a.ts': text })).toEqual(['src/a.ts', 'src/sub/c.ts']);
    },
  );

  it('finds the imports of a text that does not parse', () => {
    const { project, root } = load(empty(...sources));
    const text = "import {{ from './b.js'\nconst c = require('./sub/c'; import 'x'";
    const expected = ['src/b.ts', 'src/sub/c.ts'].map((name) => join(root, name));
    expect(project.mentionedIn(text, join(root, 'src/a.ts'))).toEqual(expected);
  });
});
