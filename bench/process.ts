import { spawnSync } from 'node:child_process';
import { UsageError } from '../src/project/usage-error.ts';

interface Options {
  readonly cwd: string;
  readonly input?: string;
  /** The highest exit status that is no failure. */
  readonly worstStatus?: number;
}

const QUOTED_LENGTH = 500;

export interface Ending {
  /** None if a signal ended it. */
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
  /** Wall time, with the start of the process. */
  readonly seconds: number;
  /** It was killed at the limit. */
  readonly isLate: boolean;
}

/** Runs Node with these arguments, for at most `limit` seconds. It may fail. */
export function runNode(args: readonly string[], cwd: string, limit: number): Ending {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(process.execPath, args, {
    cwd,
    encoding: 'utf8',
    maxBuffer: Infinity,
    timeout: limit * 1000,
    killSignal: 'SIGKILL',
  });
  const isLate = error !== undefined && 'code' in error && error.code === 'ETIMEDOUT';
  if (error && !isLate) throw error;
  return { status, stdout, stderr, seconds: (performance.now() - start) / 1000, isLate };
}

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
