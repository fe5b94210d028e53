/** Makes JavaScript of a source with the project's own compiler: the one that the crashed program had. */
import { dirname, extname, join } from 'node:path';
import type { TestSource } from './state.ts';

const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { pathToFileURL } = process.getBuiltinModule('node:url');
const modules = process.getBuiltinModule('node:module');

export interface Compiled {
  readonly text: string;
  /** Its source map, as JSON. */
  readonly map?: string;
}

interface Esbuild {
  transformSync(text: string, options: object): { code: string; map: string };
}

interface TypeScript {
  transpileModule(text: string, options: object): { outputText: string; sourceMapText?: string };
  parseConfigFileTextToJson(path: string, text: string): { config?: { compilerOptions?: object } };
}

export function compile(path: string, { compiler, format }: TestSource): Compiled {
  const text = readFileSync(path, 'utf8');
  if (compiler === 'esbuild') return withEsbuild(path, text, format === 'module');
  if (compiler === 'typescript') return withTypeScript(path, text, format === 'module');
  return { text: compiler === 'node' ? withoutTypes(text) : text };
}

function withoutTypes(text: string): string {
  const { stripTypeScriptTypes } = modules as { stripTypeScriptTypes?: (text: string) => string };
  if (!stripTypeScriptTypes) throw new Error('this Node cannot strip types, as the one that crashed did');
  return stripTypeScriptTypes(text);
}

/** That of tsx comes first, and need not be visible from the project. */
function esbuildFor(path: string): Esbuild {
  for (const name of ['tsx', 'esbuild']) {
    try {
      return modules.createRequire(modules.createRequire(path).resolve(name))('esbuild') as Esbuild;
    } catch {
      // It is not installed.
    }
  }
  throw new Error('neither tsx nor esbuild is installed, to compile it with');
}

function withEsbuild(path: string, text: string, isModule: boolean): Compiled {
  const { code, map } = esbuildFor(path).transformSync(text, {
    loader: extname(path).replace(/^\.[cm]?/, ''),
    format: isModule ? 'esm' : 'cjs',
    platform: 'node',
    target: `node${process.versions.node}`,
    keepNames: true,
    sourcemap: true,
    tsconfigRaw: configAbove(path),
    define: isModule ? {} : importMetaOf(path),
  });
  return { text: code, map };
}

/** tsx gives these to CommonJS too. */
const importMetaOf = (path: string): Record<string, string> => ({
  'import.meta.url': JSON.stringify(pathToFileURL(path).href),
  'import.meta.filename': JSON.stringify(path),
  'import.meta.dirname': JSON.stringify(dirname(path)),
});

function withTypeScript(path: string, text: string, isModule: boolean): Compiled {
  const typescript = modules.createRequire(path)('typescript') as TypeScript;
  const own = typescript.parseConfigFileTextToJson(path, configAbove(path)).config?.compilerOptions;
  const forced = {
    module: isModule ? 'esnext' : 'commonjs',
    moduleResolution: undefined,
    sourceMap: true,
    inlineSourceMap: false,
  };
  const compilerOptions = { target: 'es2022', esModuleInterop: true, ...own, ...forced };
  const { outputText, sourceMapText } = typescript.transpileModule(text, { fileName: path, compilerOptions });
  return { text: outputText, map: sourceMapText };
}

function configAbove(path: string): string {
  const folder = dirname(path);
  const config = join(folder, 'tsconfig.json');
  return existsSync(config) ? readFileSync(config, 'utf8') : folder === path ? '{}' : configAbove(folder);
}
