/**
 * Bundles `src` into `dist`, since Node takes longer to find and link hundreds of modules than to run them.
 * What an `import()` loads stays in files of its own. For a profile with a file a module, use `tsc` instead.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { build } from 'rolldown';

/** Threads are started by the paths of their files, so those stay where `tsc` would put them. */
const workers = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('/worker.ts'));

/** A captured process, and the executor, load these by their paths too. */
const ofCapture = ['pipeline/capture/hooks.ts', 'testgen/crash/inside/perform.ts'];

const entries = ['index.ts', 'cli/main.ts', ...workers, ...ofCapture];
const isPackage = (specifier) => !specifier.startsWith('.') && !isAbsolute(specifier);

await build({
  input: Object.fromEntries(entries.map((path) => [path.replace(/\.ts$/, ''), `./src/${path}`])),
  platform: 'node',
  external: isPackage,
  output: { dir: 'dist', cleanDir: true, chunkFileNames: 'chunks/[name].js', comments: false },
});

/** The rewriter of a captured process is one file, with a parser that suits the program of someone else. */
const PLAIN_PARSER = resolve('src/pipeline/capture/plain-parser.ts');
const plainParser = {
  name: 'plain-parser',
  resolveId: (specifier, importer) => (specifier === 'oxc-parser' && importer !== PLAIN_PARSER ? PLAIN_PARSER : null),
};

await build({
  input: './src/observe/crashes/rewrite.ts',
  platform: 'node',
  plugins: [plainParser],
  external: (specifier, importer) => isPackage(specifier) && !plainParser.resolveId(specifier, importer),
  output: { file: 'dist/observe/crashes/rewrite.js', comments: false },
});

/** A runtime is evaluated as a script inside the user's process, whatever loads the modules there. */
for (const name of readdirSync('src/runtime').filter((entry) => existsSync(`src/runtime/${entry}/main.ts`))) {
  await build({
    input: `./src/runtime/${name}/main.ts`,
    platform: 'node',
    output: { file: `dist/runtime/${name}.js`, format: 'iife', name: 'runtime', comments: false },
  });
}

/** These are CommonJS, for `--require` and for any test runner, and have Acorn in them. */
const BANNER = '/* eslint-disable */\n/* Part of nullius, under the MIT licence. */';
const acornLicence = readFileSync('node_modules/acorn/LICENSE', 'utf8');
const SCRIPTS = { capture: 'capture.ts', record: 'record.ts', 'runtime/restore': 'runtime/restore/restore.ts' };

for (const [name, path] of Object.entries(SCRIPTS)) {
  const banner =
    name === 'record'
      ? ''
      : `/* eslint-disable */\n/* Part of nullius, under the MIT licence. It holds Acorn:\n\n${acornLicence}*/`;
  await build({
    input: `./src/${path}`,
    platform: 'node',
    external: (specifier) => isPackage(specifier) && specifier !== 'acorn',
    output: { file: `dist/${name}.cjs`, format: 'cjs', strict: true, comments: false, postBanner: banner },
  });
}

/** The helper beside the tests of `explore`. */
await build({
  input: './src/runtime/visit/replay.ts',
  platform: 'node',
  output: { file: 'dist/runtime/replay.cjs', format: 'cjs', strict: true, comments: false, postBanner: BANNER },
});

/** Each view of an HTML page becomes one script and one style sheet, which the page then holds. */
const CLIENT = './src/report/html/client';

mkdirSync('dist/html');
for (const folder of readdirSync(CLIENT, { withFileTypes: true }).filter((entry) => entry.isDirectory())) {
  const path = `${CLIENT}/${folder.name}`;
  const sheets = readdirSync(path).filter((name) => name.endsWith('.css'));
  const styles = sheets.sort().map((name) => readFileSync(`${path}/${name}`, 'utf8'));
  writeFileSync(`dist/html/${folder.name}.css`, styles.join(''));
  if (!existsSync(`${path}/main.ts`)) continue;
  await build({
    input: `${path}/main.ts`,
    platform: 'browser',
    output: { file: `dist/html/${folder.name}.js`, format: 'iife', minify: true, comments: false },
  });
}
