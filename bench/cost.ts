/** The time and memory that a command takes. */
import { fileURLToPath } from 'node:url';
import { UsageError } from '../src/project/usage-error.ts';
import { run } from './process.ts';
import { binAt, CHECKOUT } from './product.ts';

export interface Cost {
  /** Wall time, with the start of the process. */
  readonly seconds: number;
  /** The peak of the resident memory of all its processes together; 0 except on Linux. */
  readonly megabytes: number;
}

const METER = fileURLToPath(new URL('meter.js', import.meta.url));
const QUOTED_LENGTH = 500;

/** Of running Node with these arguments. A status of 1 is for findings, unless it comes with a stack trace. */
export function costOf(args: readonly string[], cwd: string, worstStatus = 1): Cost {
  const output = run(process.execPath, [METER, process.execPath, ...args], { cwd });
  const { cost, ending, stderr } = JSON.parse(output) as { cost: Cost; ending: number | string; stderr: string };
  if (typeof ending === 'number' && ending <= worstStatus && !/^\s+at /m.test(stderr)) return cost;
  throw new UsageError(`${args.join(' ')} ended with ${ending}: ${stderr.slice(-QUOTED_LENGTH).trim()}`);
}

export const costOfCheck = (folder: string, args: readonly string[]): Cost =>
  costOf([binAt(CHECKOUT), 'check', ...args], folder);
