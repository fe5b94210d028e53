import { constants } from 'node:os';
import { capture, type Captured } from '../pipeline/capture/run.ts';
import type { CaptureChoices } from '../project/capture-config.ts';
import { realFolder } from '../project/real-folder.ts';
import { UsageError } from '../project/usage-error.ts';
import { counted, placeOf } from '../report/words.ts';
import { tell } from './streams.ts';

export interface CaptureFlags extends CaptureChoices {
  readonly analyse?: boolean;
}

/** Gives the command's status. */
export async function runCapture(flags: CaptureFlags, command: readonly string[] | undefined): Promise<number> {
  if (!command && !flags.analyse)
    throw new UsageError('capture needs the command to run, as in `nullius capture -- node app.js`');
  if (flags.analyse) await analyse();
  if (!command) return 0;
  const { end, crashes } = await capture(command, flags, tell);
  for (const crash of crashes) tell(lineFor(crash));
  if (crashes.some(({ kept }) => kept[1] > 0)) tell('`nullius reproduce --out test/crashes` writes the failing tests');
  if (typeof end === 'number') return end;
  // Whoever waits for us is to see the same end. Node ignores some signals, and then the status tells.
  if (end !== 'SIGUSR1') process.kill(process.pid, end);
  return 128 + constants.signals[end];
}

async function analyse(): Promise<void> {
  const [{ withPool }, { withProgress }] = await Promise.all([
    import('../pipeline/threads/pool.ts'),
    import('./progress.ts'),
  ]);
  const task = { kind: 'immutables', cwd: realFolder(undefined) } as const;
  const count = await withProgress((onProgress) => withPool(1, (pool) => pool.run(task, { onProgress })));
  tell(`${counted(count, 'immutable parameter')} will be kept by reference`);
}

function lineFor({ error: { name, at }, kept: [, frames], file }: Captured['crashes'][number]): string {
  return `${name || 'an exception'}${at ? ` at ${placeOf(at)}` : ''} is in ${file}, with ${counted(frames, 'frame')}`;
}
