/** Digests of nullius itself. A version number would not tell two builds apart. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ancestors, slashed } from '../../project/paths.ts';
import { codeFolder, isBuilt, ownRoot } from '../installation.ts';

let digest: string | undefined;

/** Of the code, and of the versions of the packages that it depends on. */
export function toolDigest(): string {
  return (digest ??= digestOfTool(ownRoot(), codeFolder(), isBuilt ? /\.[cm]?js$/ : /\.ts$/));
}

/** Node decides what is a built-in module, and the system how paths are written. */
export const runtimeDigest = (): string => `${toolDigest()} ${process.version} ${process.platform}`;

function digestOfTool(root: string, folder: string, isCode: RegExp): string {
  const hash = createHash('sha256');
  for (const path of filesUnder(folder)
    .filter((name) => isCode.test(name))
    .sort()) {
    hash.update(`\0${slashed(folder, path)}\0`).update(readFileSync(path));
  }
  const { dependencies = {} } = manifestIn(root);
  for (const name of Object.keys(dependencies)) hash.update(`\0${name}@${installedVersion(name, root)}`);
  return hash.digest('hex').slice(0, 16);
}

function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((child) =>
    child.isDirectory() ? filesUnder(join(folder, child.name)) : [join(folder, child.name)],
  );
}

function installedVersion(name: string, root: string): string | undefined {
  const places = ancestors(root).map((folder) => join(folder, 'node_modules', name));
  const found = places.find((place) => existsSync(join(place, 'package.json')));
  return found && manifestIn(found).version;
}

function manifestIn(folder: string): { version?: string; dependencies?: Record<string, string> } {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}
