/** Runs the user's command with capturing on in each Node process that it starts. */
import { runInPlace } from '../../instrument/command.ts';
import type { CaptureChoices } from '../../project/capture-config.ts';
import { Disk } from '../../project/disk.ts';
import { slashed } from '../../project/paths.ts';
import { UsageError } from '../../project/usage-error.ts';
import { CrashFolder } from '../../runtime/serialise/folder.ts';
import type { CrashHead } from '../../runtime/state/crash.ts';
import { builtFile } from '../installation.ts';
import { installedAt, SETTINGS_VARIABLE, settingsIn } from './settings.ts';

export interface Captured {
  /** The command's status, or the signal that ended it. */
  readonly end: number | NodeJS.Signals;
  /** Those that were seen during the run, with their files. */
  readonly crashes: readonly (CrashHead & { readonly file: string })[];
}

export async function capture(
  command: readonly string[],
  flags: CaptureChoices,
  warn: (message: string) => void,
): Promise<Captured> {
  const settings = settingsIn(undefined, flags);
  const folder = new CrashFolder(settings.root);
  const heads = (): CrashHead[] => folder.signatures().flatMap((signature) => folder.headOf(signature) ?? []);
  const before = new Map(heads().map(({ signature, count }) => [signature, count]));
  for (const name of settings.include)
    if (!installedAt(name, settings.root, new Disk()))
      warn(`${name} is not installed here, so it is included only if a dependency has it`);
  if (!command[0]) throw new UsageError('`--` must be followed by the command to run, as in `-- node app.js`');
  // Unlike `--import`, this leaves a program of CommonJS to start as it always does.
  const preload = `--require "${builtFile('capture.cjs').replace(/["\\]/g, '\\$&')}"`;
  const options = [preload, process.env.NODE_OPTIONS ?? ''].join(' ').trim();
  const end = await runInPlace(command, {
    ...process.env,
    NODE_OPTIONS: options,
    [SETTINGS_VARIABLE]: JSON.stringify(settings),
  });
  const crashes = heads().filter(({ signature, count }) => count !== before.get(signature));
  return {
    end,
    crashes: crashes.map((head) => ({ ...head, file: slashed(settings.root, folder.pathOf(head.signature)) })),
  };
}
