/** Finds and reads `nullius.config.json`. A new key gets a reader of its own, and a place in `configIn`. */
import { join } from 'node:path';
import { lifecyclesIn } from './declared-lifecycles.ts';
import type { Disk } from './disk.ts';
import { ancestors, slashed } from './paths.ts';
import type { DeclaredLifecycle } from './project.ts';
import { parseSettings, type Setting } from './setting.ts';
import { UsageError } from './usage-error.ts';

export interface Config {
  readonly lifecycles: readonly DeclaredLifecycle[];
}

const FILE = 'nullius.config.json';
const ROOT_MARKS = ['package.json', '.git'];
const DEFAULTS: Config = { lifecycles: [] };

/** Throws a `UsageError` for any mistake in the file. */
export function readConfig(disk: Disk, cwd: string): Config {
  const path = findConfig(disk, cwd);
  if (path === undefined) return DEFAULTS;
  const name = slashed(cwd, path);
  const text = disk.isFile(path) ? disk.read(path) : { reason: 'not a file' };
  if (typeof text !== 'string') throw new UsageError(`${name}: ${text.reason}`);
  const root = parseSettings(name, text);
  return root.isAbsent ? DEFAULTS : configIn(root);
}

function findConfig(disk: Disk, cwd: string): string | undefined {
  const folders = ancestors(cwd);
  const root = folders.findIndex((folder) => ROOT_MARKS.some((mark) => disk.kindOf(join(folder, mark))));
  // Outside any project, a file further up is a stranger's, and proofs must not rest on it.
  const candidates = folders.slice(0, Math.max(root, 0) + 1).map((folder) => join(folder, FILE));
  return candidates.find((path) => disk.kindOf(path) !== undefined || disk.isListed(path));
}

function configIn(root: Setting): Config {
  const field = root.fields(['$schema', 'lifecycles']);
  if (!field('$schema').isAbsent) field('$schema').text('a string');
  return { lifecycles: lifecyclesIn(field('lifecycles')) };
}
