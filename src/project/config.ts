/** Finds and reads `nullius.config.json`. A new key gets a reader of its own, a place in `configIn`, and one in `config.schema.json`. */
import { dirname, join, resolve } from 'node:path';
import { type CaptureChoices, captureIn } from './capture-config.ts';
import { lifecyclesIn, shortLivedIn } from './declared-lifecycles.ts';
import type { Disk } from './disk.ts';
import { parseJson } from './json.ts';
import { picomatch } from './libraries.ts';
import { ancestors, isInside, slashed } from './paths.ts';
import type { DeclaredLifecycle, ShortLived } from './project.ts';
import { type Rule, RULES } from './rule-names.ts';
import { parseSettings, type Setting } from './setting.ts';
import { Surroundings } from './surroundings.ts';
import { UsageError } from './usage-error.ts';

export const FAIL_ON = ['confirmed', 'likely', 'none'] as const;
export type FailOn = (typeof FAIL_ON)[number];

export interface Config {
  /** That of the file; or without one, the root of the project. */
  readonly folder: string;
  /** What to check in that folder where no path is given. */
  readonly paths: readonly string[];
  readonly isExcluded: (path: string) => boolean;
  readonly off: readonly Rule[];
  readonly failOn: FailOn | undefined;
  /** An absolute path. */
  readonly baseline: string | undefined;
  readonly lifecycles: readonly DeclaredLifecycle[];
  readonly shortLived: readonly ShortLived[];
  readonly capture: CaptureChoices;
}

export const CONFIG_FILE = 'nullius.config.json';
const ROOT_MARKS = ['package.json', '.git'];
const NOT_EMPTY = /\S/;

/** Throws a `UsageError` for any mistake in the file. */
export function readConfig(disk: Disk, cwd: string): Config {
  const folders = projectFolders(disk, cwd);
  const path = folders
    .map((folder) => join(folder, CONFIG_FILE))
    .find((file) => disk.kindOf(file) !== undefined || disk.isListed(file));
  if (path === undefined) return defaultsIn(folders.at(-1) ?? cwd);
  const name = slashed(cwd, path);
  const text = disk.isFile(path) ? disk.read(path) : { reason: 'not a file' };
  if (typeof text !== 'string') throw new UsageError(`${name}: ${text.reason}`);
  const root = parseSettings(name, text);
  return root.isAbsent ? defaultsIn(dirname(path)) : configIn(root, dirname(path), disk);
}

export function isWorkspaceRoot(disk: Disk, folder: string): boolean {
  const manifest = parseJson(disk.text(join(folder, 'package.json')));
  return disk.isFile(join(folder, 'pnpm-workspace.yaml')) || manifest?.workspaces !== undefined;
}

/** From `cwd` up to the root of its package or workspace. Further up, a file is a stranger's, and proofs must not rest on it. */
function projectFolders(disk: Disk, cwd: string): string[] {
  const folders = ancestors(cwd);
  const root = folders.findIndex((folder) => ROOT_MARKS.some((mark) => disk.kindOf(join(folder, mark))));
  const workspace = new Surroundings(disk, cwd).upFrom(cwd).findIndex((folder) => isWorkspaceRoot(disk, folder));
  return folders.slice(0, Math.max(root, workspace, 0) + 1);
}

function defaultsIn(folder: string): Config {
  return {
    folder,
    paths: [],
    isExcluded: () => false,
    off: [],
    failOn: undefined,
    baseline: undefined,
    lifecycles: [],
    shortLived: [],
    capture: {},
  };
}

function configIn(root: Setting, folder: string, disk: Disk): Config {
  const field = root.fields([
    '$schema',
    'paths',
    'exclude',
    'rules',
    'failOn',
    'baseline',
    'lifecycles',
    'shortLived',
    'capture',
  ]);
  const optional = <Value>(setting: Setting, read: (present: Setting) => Value): Value | undefined =>
    setting.isAbsent ? undefined : read(setting);
  optional(field('$schema'), (setting) => setting.text('a string'));
  return {
    folder,
    paths: optional(field('paths'), (setting) => pathsIn(setting, folder, disk)) ?? [],
    isExcluded: optional(field('exclude'), (setting) => exclusionIn(setting, folder)) ?? (() => false),
    off: optional(field('rules'), rulesOffIn) ?? [],
    failOn: optional(field('failOn'), (setting) => setting.choice(FAIL_ON)),
    baseline: optional(field('baseline'), (setting) => resolve(folder, setting.text('the name of a file', NOT_EMPTY))),
    lifecycles: lifecyclesIn(field('lifecycles')),
    shortLived: shortLivedIn(field('shortLived')),
    capture: optional(field('capture'), captureIn) ?? {},
  };
}

function pathsIn(setting: Setting, folder: string, disk: Disk): string[] {
  return setting.items('a list of files and folders').map((item) => {
    const path = item.text('a file or a folder', NOT_EMPTY);
    if (!disk.kindOf(resolve(folder, path)))
      throw item.mistake(
        `names ${path}, which does not exist${path.includes('*') ? '; only exclude takes patterns' : ''}`,
      );
    return path;
  });
}

/** A pattern that matches a folder matches all in it. */
function exclusionIn(setting: Setting, folder: string): Config['isExcluded'] {
  const patterns = setting.items('a list of patterns').map((item) => {
    const pattern = item.text('a pattern', NOT_EMPTY);
    if (pattern.startsWith('!')) throw item.mistake('cannot begin with "!"; use paths to say what is checked');
    return pattern.replace(/^\.?\/|\/+$/g, '') || '**';
  });
  const matches = picomatch()(
    patterns.flatMap((pattern) => [pattern, `${pattern}/**`]),
    { dot: true },
  );
  return (path) => isInside(path, folder) && matches(slashed(folder, path));
}

function rulesOffIn(setting: Setting): Rule[] {
  const rule = setting.fields(RULES);
  return RULES.filter((name) => !rule(name).isAbsent && rule(name).choice(['on', 'off']) === 'off');
}
