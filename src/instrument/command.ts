/** Runs the user's command, with its output on standard error. */
import { once } from 'node:events';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import spawn from 'cross-spawn';
import { attempt } from '../project/attempt.ts';
import { UsageError } from '../project/usage-error.ts';

export interface Launch {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  /** Told the process group when it starts, and nothing when all of it has ended. */
  readonly onGroup: (group: number | undefined) => void;
}

/** Gives the exit code. What the command leaves running is ended with it, since its files are about to go. */
export async function runCommand(
  [program = '', ...args]: readonly string[],
  { cwd, env, onGroup }: Launch,
): Promise<number> {
  const isGroup = process.platform !== 'win32';
  // With a terminal to read from, some runners would start to watch, and never end.
  const child = spawn(program, args, { cwd, env, detached: isGroup, stdio: [isatty(0) ? 'ignore' : 0, 2, 2] });
  const { pid } = child;
  const stop = (): boolean => Boolean(pid && attempt(() => process.kill(isGroup ? -pid : pid, 'SIGTERM')));
  if (isGroup) onGroup(pid);
  process.prependOnceListener('exit', stop);
  try {
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    return code ?? 128 + constants.signals[signal];
  } catch (error) {
    throw new UsageError(whyNotStarted(program, error as NodeJS.ErrnoException));
  } finally {
    process.off('exit', stop);
    // What is left may ignore the signal, and so stays under guard.
    if (isGroup && !stop()) onGroup(undefined);
  }
}

/** A terminal sends the first two to the whole group, and so to the command as well. */
const SIGNALS = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR2'] as const;

/** For a program that is to run as it would without us: with our streams, in our group, and with the signals that we get. */
export async function runInPlace(
  [program = '', ...args]: readonly string[],
  env: NodeJS.ProcessEnv,
): Promise<number | NodeJS.Signals> {
  const child = spawn(program, args, { env, stdio: 'inherit' });
  const forward = (signal: NodeJS.Signals): void => {
    const hasItToo = isatty(0) && (signal === 'SIGINT' || signal === 'SIGQUIT');
    if (!hasItToo && child.pid !== undefined) child.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, forward);
  try {
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    return code ?? signal;
  } catch (error) {
    throw new UsageError(whyNotStarted(program, error as NodeJS.ErrnoException));
  } finally {
    for (const signal of SIGNALS) process.off(signal, forward);
  }
}

export function whyNotStarted(program: string, { code }: NodeJS.ErrnoException): string {
  if (code !== 'ENOENT') return `cannot run ${program} (${code})`;
  return /\s/.test(program)
    ? `there is no program named \`${program}\`; leave out the quotes, or put \`sh -c\` before them`
    : `cannot run ${program}: there is no such program`;
}
