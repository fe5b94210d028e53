/** Why a run may have loaded none of the files that have probes. */
import { dirname, join, resolve } from 'node:path';
import { Disk } from '../../project/disk.ts';
import { asString, isObject, parseJson } from '../../project/json.ts';
import { ancestors, slashed } from '../../project/paths.ts';
import type { Plan } from './plan.ts';

export function causeOfSilence(cwd: string, plan: Plan, exitCode: number): string {
  if (exitCode !== 0) return 'the command probably failed before its tests began; see its output above';
  const built = builtEntryOf(cwd, plan);
  if (built !== undefined)
    return `its tests probably load ${built}, which was built beforehand; build in the command, as in \`-- sh -c "npm run build && npm test"\``;
  return 'its tests probably load other files, a built or installed copy of these, or run outside Node';
}

/** A file that the package's manifest offers, in a folder where none of the sources lies. */
function builtEntryOf(cwd: string, plan: Plan): string | undefined {
  const disk = new Disk();
  const sources = plan.files.map(({ file }) => resolve(cwd, file));
  const root = ancestors(dirname(sources[0] ?? cwd)).find((folder) => disk.isFile(join(folder, 'package.json')));
  if (root === undefined) return undefined;
  const { main, exports, bin } = parseJson(disk.text(join(root, 'package.json'))) ?? {};
  const entries = [exports, main, bin].flatMap(stringsIn).map((entry) => resolve(root, entry));
  const isBuilt = (entry: string): boolean =>
    /\.[cm]?js$/.test(entry) &&
    disk.isFile(entry) &&
    dirname(entry) !== root &&
    !sources.some((source) => source.startsWith(dirname(entry)));
  const entry = entries.find(isBuilt);
  return entry && slashed(cwd, entry);
}

function stringsIn(value: unknown): string[] {
  if (isObject(value) || Array.isArray(value)) return Object.values(value).flatMap(stringsIn);
  const text = asString(value);
  return text === undefined ? [] : [text];
}
