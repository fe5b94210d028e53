/** What a worker thread may use. These limits are the first reason to have one: those of the main thread are fixed. */
import { totalmem } from 'node:os';
import type { ResourceLimits } from 'node:worker_threads';
import { UsageError } from '../../project/usage-error.ts';

const MEGABYTE = 2 ** 20;
/** Generated code nests deeply. Only the part that is used takes up memory. */
const STACK_MB = 256;
/** The search makes much garbage that dies young. */
const YOUNG_MB = 192;
const OLD_SHARE = 0.75;

/** Of the machine, or of the container if that has less. */
export function memoryMb(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity) / MEGABYTE;
}

export function workerLimits(): ResourceLimits {
  const memory = memoryMb();
  return {
    stackSizeMb: STACK_MB,
    maxYoungGenerationSizeMb: Math.min(YOUNG_MB, Math.floor(memory / 10)),
    maxOldGenerationSizeMb: Math.floor(memory * OLD_SHARE),
  };
}

export function outOfMemory(): UsageError {
  return new UsageError(
    'the analysis ran out of memory; check one package at a time, or raise the limit with NODE_OPTIONS=--max-old-space-size=<megabytes>',
  );
}
