import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** Built by `npm test` before the tests start. */
export const BIN = join(ROOT, 'dist/cli/main.js');

export interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export function execute(command: string, args: readonly string[], cwd: string, env: NodeJS.ProcessEnv = {}): Outcome {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    env: { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined, ...env },
    encoding: 'utf8',
    maxBuffer: Infinity,
    timeout: 240_000,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** Runs the built command. Progress lines depend on how busy the machine is, so they are left out. */
export function nullius(args: readonly string[], cwd: string, env?: NodeJS.ProcessEnv): Outcome {
  const outcome = execute(process.execPath, [BIN, ...args], cwd, env);
  return { ...outcome, stderr: withoutProgress(outcome.stderr) };
}

export function withoutProgress(stderr: string): string {
  return stderr.replace(
    /^nullius: (?:reading file|analysing the|checking file|generating|\d+ s,|minimising and) .*\n/gm,
    '',
  );
}

/** Status 2, nothing on standard output, and one line on standard error. */
export function expectRefusal({ status, stdout, stderr }: Outcome, words: string): void {
  expect(stderr).toContain(words);
  expect(stderr).toMatch(/^nullius: .+\n$/);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
}
