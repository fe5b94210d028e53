/**
 * Notes that the app writes files, and keeps made-up requests from changing any outside the copy: a path may come from a field.
 * What the app does as it starts is what its user has asked for, and is not guarded.
 */
import { CHANGING_FILES, isReading, withSync } from '../../changing-files.ts';
import { patch } from '../patch.ts';
import type { Watch } from '../watch.ts';

const fs = process.getBuiltinModule('node:fs');
const paths = process.getBuiltinModule('node:path');
const { fileURLToPath } = process.getBuiltinModule('node:url');

/** These only read their first path. */
const COPYING = /^(?:copyFile|cp|symlink)/;
const OF_TWO_PATHS = /^(?:copyFile|cp|symlink|link|rename)/;
/** These act on a link itself. */
const NOT_FOLLOWING = /^(?:unlink|rm|rename|l[cu])/;
const HARMLESS = /^\/dev\/(?:null|std(?:out|err)|tty)$/;

export function guardFiles(watch: Watch): void {
  const made = new Set<string>();
  const isAllowed = (path: string, isAdding: boolean): boolean => {
    const { root, temporary, originals } = watch.settings;
    if (isInside(path, root)) return true;
    if (!isInside(path, temporary) || originals.some((folder) => isInside(path, folder))) return false;
    if (!fs.existsSync(path)) made.add(path);
    watch.wroteOutside = true;
    return isAdding || made.has(path);
  };
  const refusalOf = (name: string, args: readonly unknown[]): Error | undefined => {
    if (!watch.request || (name.startsWith('open') && isReading(args[1]))) return undefined;
    watch.wroteFiles = true;
    const flags = (args[name.startsWith('write') ? 2 : 1] ?? {}) as string | { flag?: unknown; flags?: unknown };
    const mode = typeof flags === 'object' ? (flags.flag ?? flags.flags) : name.startsWith('open') && flags;
    const isAdding = /^(?:append|mkd)/.test(name) || (typeof mode === 'string' && mode.startsWith('a'));
    const named = args.slice(COPYING.test(name) ? 1 : 0, OF_TWO_PATHS.test(name) ? 2 : 1).flatMap(pathsIn);
    const reached = named.map((path) =>
      NOT_FOLLOWING.test(name) ? paths.join(realOf(paths.dirname(path)), paths.basename(path)) : realOf(path),
    );
    const isThere = (path: string): boolean => name.startsWith('mkdir') && fs.existsSync(path);
    const outside = reached.find((path) => !isThere(path) && !isAllowed(path, isAdding));
    return outside === undefined ? undefined : watch.refuse('write', outside);
  };
  for (const name of withSync(...CHANGING_FILES, 'open')) {
    patch(fs.promises, name, (proceed, args) => {
      const refusal = refusalOf(name, args);
      return refusal ? Promise.reject(refusal) : proceed();
    });
    patch(fs, name, (proceed, args) => {
      const [refusal, callback] = [refusalOf(name, args), args.at(-1)];
      if (!refusal) return proceed();
      if (typeof callback !== 'function') throw refusal;
      process.nextTick(callback, refusal);
    });
  }
}

const isInside = (path: string, folder: string): boolean => (path + paths.sep).startsWith(folder + paths.sep);

/** A descriptor was checked when it was opened. */
function pathsIn(argument: unknown): string[] {
  const text =
    argument instanceof URL ? fileURLToPath(argument) : Buffer.isBuffer(argument) ? String(argument) : argument;
  return typeof text === 'string' && !HARMLESS.test(text) ? [paths.resolve(text)] : [];
}

/** Installed packages are links that lead out of the copy. */
function realOf(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch {
    return paths.dirname(path) === path ? path : paths.join(realOf(paths.dirname(path)), paths.basename(path));
  }
}
