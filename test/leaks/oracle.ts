import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** For each scenario, whether the object that it gives survives a forced collection. */
export async function survivalsOf(file: string, scenarios: readonly string[]): Promise<boolean[]> {
  const args = ['--expose-gc', join(import.meta.dirname, 'collect.mjs'), file, ...scenarios];
  return JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
}
