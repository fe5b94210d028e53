/** Runs the programs in `workloads/` as in production: with the preload, and with settings from `nullius.config.json`. */
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CaptureChoices } from '../src/project/capture-config.ts';
import { UsageError } from '../src/project/usage-error.ts';
import { type Ending, runNode } from './process.ts';
import { CHECKOUT } from './product.ts';

/** Seconds, for one run. */
export const LIMIT = 120;

const QUOTED_LENGTH = 500;

/** Puts the programs into a project, and makes this checkout one of its dependencies. */
export function deployIn(folder: string): void {
  cpSync(join(CHECKOUT, 'bench/workloads'), folder, { recursive: true });
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(CHECKOUT, join(folder, 'node_modules/nullius'), 'junction');
}

/** Without `capture`, the run is a plain one. */
export function runDeployed(folder: string, args: readonly string[], capture?: CaptureChoices): Ending {
  writeFileSync(join(folder, 'nullius.config.json'), JSON.stringify({ capture }));
  const preload = capture ? ['--require', join(CHECKOUT, 'dist/capture.cjs')] : [];
  const ending = runNode([...preload, ...args], folder, LIMIT);
  // A capture that cannot start only says so, and would pass for a fast one.
  if (ending.isLate || (ending.status === 0 && !ending.stderr.includes('nullius: '))) return ending;
  const problem = `ended with ${ending.status ?? 'a signal'}: ${ending.stderr.slice(-QUOTED_LENGTH).trim()}`;
  throw new UsageError(`${args.join(' ')} with ${JSON.stringify(capture ?? 'no capture')} ${problem}`);
}
