import { join, resolve } from 'node:path';
import type { Disk } from './disk.ts';
import { compiledFrom, declarationOf, isSource, stemOf } from './file-kinds.ts';
import { asString } from './json.ts';
import type { Packages } from './packages.ts';

const RARER_EXTENSIONS = ['.mjs', '.cjs', '.mts', '.cts', '.vue', '.svelte'];
const JAVASCRIPT_FIRST = ['.js', '.json', '.node', '.jsx', '.ts', '.tsx', ...RARER_EXTENSIONS];
const TYPESCRIPT_FIRST = ['.ts', '.tsx', '.js', '.jsx', '.json', '.node', ...RARER_EXTENSIONS];

/** Completes a path as Node, the TypeScript compiler and bundlers do. Results are real paths. */
export class Probe {
  constructor(
    private readonly disk: Disk,
    private readonly packages: Packages,
  ) {}

  fileOrFolder(path: string, typeScriptFirst: boolean): string | undefined {
    return this.file(path, typeScriptFirst) ?? this.folder(path, typeScriptFirst) ?? this.declaration(path);
  }

  /** A `main` that is not built yet is returned as it stands, so that it can be mapped to its source. */
  folder(folder: string, typeScriptFirst: boolean): string | undefined {
    if (!this.disk.isFolder(folder)) return undefined;
    const main = asString(this.packages.manifestIn(folder)?.main);
    const target = main === undefined ? undefined : resolve(folder, main);
    const paths = [...(target === undefined ? [] : [target, join(target, 'index')]), join(folder, 'index')];
    return paths.map((path) => this.file(path, typeScriptFirst)).find((file) => file !== undefined) ?? target;
  }

  private file(path: string, typeScriptFirst: boolean): string | undefined {
    const written = typeScriptFirst ? [...compiledFrom(path), path] : [path, ...compiledFrom(path)];
    const completed = (typeScriptFirst ? TYPESCRIPT_FIRST : JAVASCRIPT_FIRST).map((extension) => path + extension);
    return this.first([...written, ...completed, ...(path.endsWith('.js') ? [`${stemOf(path)}.jsx`] : [])]);
  }

  private declaration(path: string): string | undefined {
    return this.first(isSource(path) ? [declarationOf(path)] : [`${path}.d.ts`, join(path, 'index.d.ts')]);
  }

  private first(paths: readonly string[]): string | undefined {
    const found = paths.find((path) => this.disk.isFile(path));
    return found === undefined ? undefined : this.disk.realPath(found);
  }
}
