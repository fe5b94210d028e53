/** The settings of a captured process: the defaults, then `nullius.config.json`, then the flags of `capture`. */
import { join } from 'node:path';
import type { CaptureChoices } from '../../project/capture-config.ts';
import { readConfig } from '../../project/config.ts';
import { Disk } from '../../project/disk.ts';
import { ancestors } from '../../project/paths.ts';
import { realFolder } from '../../project/real-folder.ts';
import type { Settings } from '../../runtime/capture/settings.ts';

/** Through this, `capture` hands its settings to the processes that it starts. */
export const SETTINGS_VARIABLE = 'NULLIUS_CAPTURE';

export const isTurnedOff = (): boolean => process.env[SETTINGS_VARIABLE] === 'off';

const DEPTHS = { reference: 0, shallow: 1, deep: Number.MAX_SAFE_INTEGER };

/** Throws a `UsageError` for a mistake in the configuration. */
export function settingsIn(cwd: string | undefined, flags: CaptureChoices = {}): Settings {
  const [root, disk] = [realFolder(cwd), new Disk()];
  const { folder, capture } = readConfig(disk, root);
  const include = [...(capture.include ?? []), ...(flags.include ?? [])];
  const copy = flags.copy ?? capture.copy ?? 'shallow';
  const linked = include
    .flatMap((name) => installedAt(name, root, disk) ?? [])
    .filter((path) => !path.includes('node_modules'));
  return {
    root,
    folders: [folder, ...linked],
    include,
    depth: typeof copy === 'number' ? copy : DEPTHS[copy],
    usedFields: flags.usedFields ?? capture.usedFields ?? true,
    everyCall: flags.everyCall ?? capture.everyCall ?? false,
    secondChance: flags.secondChance ?? capture.secondChance ?? false,
    redact: [...(capture.redact ?? []), ...(flags.redact ?? [])],
    maxFiles: capture.maxFiles ?? 50,
    maxBytes: Math.floor((capture.maxMegabytes ?? 8) * 2 ** 20),
  };
}

/** The real folder of a package that the project can import. */
export function installedAt(name: string, root: string, disk: Disk): string | undefined {
  const path = ancestors(root)
    .map((folder) => join(folder, 'node_modules', name))
    .find((candidate) => disk.kindOf(candidate));
  return path && disk.realPath(path);
}
