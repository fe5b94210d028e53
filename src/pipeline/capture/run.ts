/** Runs the user's command with capturing on in each Node process that it starts. */
import { runInPlace } from '../../instrument/command.ts';
import type { CaptureChoices } from '../../project/capture-config.ts';
import { Disk } from '../../project/disk.ts';
import { slashed } from '../../project/paths.ts';
import { UsageError } from '../../project/usage-error.ts';
import type { Settings } from '../../runtime/capture/settings.ts';
import { CrashFolder } from '../../runtime/serialise/folder.ts';
import type { CrashHead } from '../../runtime/state/crash.ts';
import { builtFile } from '../installation.ts';
import { installedAt, isTurnedOff, SETTINGS_VARIABLE, settingsIn } from './settings.ts';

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
  if (!command[0]) throw new UsageError('`--` must be followed by the command to run, as in `-- node app.js`');
  if (isTurnedOff()) return { end: await runInPlace(command, process.env), crashes: [] };
  const settings = settingsIn(undefined, flags);
  for (const name of settings.include)
    if (!installedAt(name, settings.root, new Disk()))
      warn(`${name} is not installed here, so it is included only if a dependency has it`);
  const folder = new CrashFolder(settings.root);
  const counts = new Map(folder.heads().map(({ signature, count }) => [signature, count]));
  const end = await runInPlace(command, environmentFor(settings));
  const crashes = folder
    .heads()
    .filter(({ signature, count }) => count !== counts.get(signature))
    .map((head) => ({ ...head, file: slashed(settings.root, folder.pathOf(head.signature)) }));
  return { end, crashes };
}

function environmentFor(settings: Settings): NodeJS.ProcessEnv {
  // Unlike `--import`, this leaves a program of CommonJS to start as it always does.
  const preload = `--require "${builtFile('capture.cjs').replace(/["\\]/g, '\\$&')}"`;
  return {
    ...process.env,
    NODE_OPTIONS: `${preload} ${process.env.NODE_OPTIONS ?? ''}`.trim(),
    [SETTINGS_VARIABLE]: JSON.stringify(settings),
  };
}
