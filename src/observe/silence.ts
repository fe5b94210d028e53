/** Why a run may have loaded none of the files that have probes. */
import { dirname, join, resolve } from 'node:path';
import { Disk } from '../project/disk.ts';
import { asString, isObject, parseJson } from '../project/json.ts';
import { ancestors, isInside, slashed } from '../project/paths.ts';

const OUTPUTS = ['dist', 'build', 'out'];

export function causeOfSilence(cwd: string, sources: readonly string[], exitCode: number): string {
  if (exitCode !== 0) return 'the command probably failed before its tests began; see its output above';
  const built = builtEntryOf(cwd, sources);
  if (built !== undefined)
    return `its tests probably load ${built}, which was built beforehand; build in the command, as in \`-- sh -c "npm run build && npm test"\``;
  return 'its tests probably load other files, a built or installed copy of these, or run outside Node';
}

/** In any package of the sources. */
function builtEntryOf(cwd: string, sources: readonly string[]): string | undefined {
  const disk = new Disk();
  const rootOf = (source: string): string[] =>
    ancestors(dirname(source))
      .filter((folder) => disk.isFile(join(folder, 'package.json')))
      .slice(0, 1);
  const [entry] = [...new Set(sources.flatMap(rootOf))].flatMap((root) => builtIn(root, sources, disk));
  return entry && slashed(cwd, entry);
}

/** The files that a manifest offers, then the usual folders of output, where none of the sources lies. */
function builtIn(root: string, sources: readonly string[], disk: Disk): string[] {
  const { main, exports, bin } = parseJson(disk.text(join(root, 'package.json'))) ?? {};
  const hasNoSource = (folder: string): boolean => !sources.some((source) => isInside(source, folder));
  const entries = [exports, main, bin]
    .flatMap(stringsIn)
    .flatMap((entry) => [entry, `${entry}.js`, `${entry}/index.js`].map((path) => resolve(root, path)))
    .filter((path) => /\.[cm]?js$/.test(path) && disk.isFile(path) && hasNoSource(dirname(path)));
  const folders = OUTPUTS.map((name) => join(root, name)).filter((path) => disk.isFolder(path) && hasNoSource(path));
  return [...entries, ...folders];
}

function stringsIn(value: unknown): string[] {
  if (isObject(value) || Array.isArray(value)) return Object.values(value).flatMap(stringsIn);
  const text = asString(value);
  return text === undefined ? [] : [text];
}
