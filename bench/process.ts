import { spawnSync } from 'node:child_process';
import { UsageError } from '../src/project/usage-error.ts';

interface Options {
  readonly cwd: string;
  readonly input?: string;
  /** The highest exit status that is no failure. */
  readonly worstStatus?: number;
}

const QUOTED_LENGTH = 500;

/** The standard output of a command. */
export function run(command: string, args: readonly string[], { cwd, input, worstStatus = 0 }: Options): string {
  const { status, signal, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  // Node ends with 1 on an uncaught error too, but has then printed nothing.
  if (status !== null && status <= worstStatus && (status === 0 || stdout !== '')) return stdout;
  const problem = error?.message ?? `ended with ${status ?? signal}: ${stderr.slice(-QUOTED_LENGTH).trim()}`;
  throw new UsageError(`${[command, ...args].join(' ')}: ${problem}`);
}
