/** Which files the TypeScript compiler may get to check in a run. */
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { attempt } from '../project/attempt.ts';
import type { Disk } from '../project/disk.ts';
import { asObject, asStrings, parseLenientJson } from '../project/json.ts';
import { memoize } from '../project/memoize.ts';
import { ancestors } from '../project/paths.ts';

export function checkedBy(command: readonly string[], disk: Disk): (path: string) => boolean {
  const namesCompiler = command.some((word) => /\b(?:tsc|tsgo|ts-node)\b/.test(word));
  const hasCompiler = (folder: string): boolean => disk.isFolder(join(folder, 'node_modules', 'typescript'));
  const checksJs = memoize((folder: string): boolean => asksForJs(folder, disk));
  const namesJs = command.some((word) => word.includes('--checkJs'));
  return (path) => {
    const folders = ancestors(dirname(path));
    if (!namesCompiler && !folders.some(hasCompiler)) return false;
    return /\.(?:[cm]?tsx?|vue|svelte)$/.test(path) || namesJs || folders.some((folder) => checksJs(folder));
  };
}

/** In a script of the package, or in any of the folder's configurations and their bases. */
function asksForJs(folder: string, disk: Disk): boolean {
  const names = disk.children(folder).map(({ name }) => name);
  if (names.includes('package.json') && disk.text(join(folder, 'package.json')).includes('--checkJs')) return true;
  const configs = new Set(names.filter((name) => /^[tj]sconfig.*\.json$/.test(name)).map((name) => join(folder, name)));
  for (const config of configs) {
    const { value } = parseLenientJson(disk.text(config));
    if (asObject(value.compilerOptions).checkJs === true) return true;
    for (const base of asStrings(value.extends).flatMap((name) => baseOf(config, name))) configs.add(base);
  }
  return false;
}

function baseOf(config: string, name: string): string[] {
  const found = [name, `${name}/tsconfig.json`].map((path) => attempt(() => createRequire(config).resolve(path)));
  return found.filter((path): path is string => path?.endsWith('.json') === true);
}
