import { UsageError } from '../project/usage-error.ts';
import { visible } from '../report/visible.ts';
import { describeSystemError } from './system-error.ts';

/** Without a listener, a failed write ends the process with a stack trace. `print` deals with those that matter. */
export function watchStreams(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
}

/** Resolves when standard output has taken the text, or its reader has seen enough and left. */
export async function print(text: string): Promise<void> {
  const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) => {
    process.stdout.write(text, resolve);
  });
  if (!error || error.code === 'EPIPE') return;
  throw new UsageError(`cannot write to standard output: ${describeSystemError(error)}`);
}

/** One line on standard error. */
export function tell(message: string): void {
  process.stderr.write(`nullius: ${visible(message)}\n`);
}
