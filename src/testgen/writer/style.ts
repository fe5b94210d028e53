/** How the project writes its tests: the runner, the language, and the kind of module. */
import { dirname, extname, join, relative, sep } from 'node:path';
import type { Disk } from '../../project/disk.ts';
import { isTypeScript, stemOf } from '../../project/file-kinds.ts';
import { asObject, asString, type JsonObject, parseJson } from '../../project/json.ts';
import { ancestors } from '../../project/paths.ts';
import { isRelative } from '../../project/specifiers.ts';
import type { File, PublicEntry } from '../subject/subject.ts';
import type { Runner } from './test-case.ts';

export interface Style {
  readonly runner: Runner;
  readonly extension: string;
  readonly isTyped: boolean;
  readonly usesImport: boolean;
  /** Whether the entry is loaded by `require`. */
  readonly requires: (entry: PublicEntry) => boolean;
  readonly specifierOf: (path: string) => string;
}

type Ending = 'js' | 'ts' | 'none';

function manifestsAbove(folder: string, disk: Disk): JsonObject[] {
  const paths = ancestors(folder).map((above) => join(above, 'package.json'));
  return paths.filter((path) => disk.isFile(path)).map((path) => parseJson(disk.text(path)) ?? {});
}

/** By the command, the test script, or else the dependencies; the nearest package first. */
export function detectRunner(cwd: string, command: readonly string[], disk: Disk): Runner {
  const hints = manifestsAbove(cwd, disk).flatMap(({ scripts, devDependencies }) => [
    asString(asObject(scripts).test) ?? '',
    Object.keys(asObject(devDependencies))
      .filter((name) => name === 'vitest' || name === 'jest')
      .join(' '),
  ]);
  const [named] =
    /\b(?:vitest|jest)\b|(?<=\b(?:node|tsx)\b.* )--test\b/.exec([command.join(' '), ...hints].join('\n')) ?? [];
  return named === 'vitest' || named === 'jest' ? named : 'node';
}

/** For a file in `folder` that imports these entries. */
export function styleOf(
  runner: Runner,
  folder: string,
  entries: readonly PublicEntry[],
  files: readonly File[],
  disk: Disk,
): Style {
  const isTyped = entries.some(({ path }) => isTypeScript(path));
  const isInModule = manifestsAbove(folder, disk)[0]?.type === 'module';
  const usesImport = runner === 'vitest' || isTyped || isInModule || entries.some(({ hasNames }) => hasNames);
  // Jest compiles imports away, unless the sources say that they are modules.
  const isCompiled = runner === 'jest' && entries.every(({ path }) => extname(path) !== '.mjs');
  const extension = isTyped ? '.ts' : usesImport && !isInModule && !isCompiled ? '.mjs' : '.js';
  const isUrl = runner === 'node' && (isInModule || extension === '.mjs');
  const ending = endingOfImports(files) ?? usualEnding(runner, manifestsAbove(folder, disk)[0]);
  const specifierOf = (path: string): string => {
    const way = relative(folder, dirname(path)).split(sep).filter(Boolean);
    const name = path.slice(dirname(path).length + 1);
    const compiled = stemOf(name) + extname(name).replace(/tsx?$/, 'js');
    const written =
      !isTypeScript(path) || ending === 'ts'
        ? name
        : ending === 'js' || /\.[cm]ts$/.test(name)
          ? compiled
          : stemOf(name);
    const specifier = [...(way[0] === '..' ? way : ['.', ...way]), written].join('/');
    return isUrl ? specifier.replace(/[%#?\\\t\n\r]/g, encodeURIComponent) : specifier;
  };
  // Vitest would import the `default` of a module that was compiled to CommonJS, and not all of its exports.
  const requires = ({ path, hasNames }: PublicEntry): boolean =>
    !usesImport ||
    (runner === 'vitest' && !hasNames && files.some((file) => file.path === path && file.text.includes('__esModule')));
  return { runner, extension, isTyped, usesImport, requires, specifierOf };
}

/** Neither Jest nor Node finds a TypeScript file by the name of its output, unless that has been built. */
function usualEnding(runner: Runner, manifest: JsonObject | undefined): Ending {
  if (runner === 'jest') return 'none';
  return runner === 'node' && !/\btsc\b/.test(asString(asObject(manifest?.scripts).test) ?? '') ? 'ts' : 'js';
}

/** How TypeScript files name each other, if they do. */
function endingOfImports(files: readonly File[]): Ending | undefined {
  const specifiers = files.filter(({ path }) => isTypeScript(path)).flatMap(({ imports }) => [...imports]);
  const [own] = specifiers.find(([specifier, path]) => isRelative(specifier) && path && isTypeScript(path)) ?? [];
  if (own === undefined) return undefined;
  return /\.[cm]?tsx?$/.test(own) ? 'ts' : /\.[cm]?jsx?$/.test(own) ? 'js' : 'none';
}
