/** Has the process seem to be another one, on another machine, so that a result that depends on either shows itself. */
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';

/** What Vitest adds to `import.meta`. */
export const VITEST_META = { env: { MODE: 'test', DEV: true, PROD: false, SSR: true, BASE_URL: '/' } };

/** Only paths are worked out from `cwd`: the process stays in the copy. */
export function disguise(cwd: string): void {
  const cpus = [...os.cpus(), ...os.cpus()];
  const [cores, memory] = [os.availableParallelism(), os.totalmem()];
  Object.assign(os, {
    cpus: () => [...cpus],
    availableParallelism: () => 2 * cores,
    totalmem: () => 2 * memory,
    release: () => '0.0.0',
    hostname: () => 'elsewhere',
  });
  for (const stream of [process.stdout, process.stderr]) Object.assign(stream, { isTTY: true, columns: 47, rows: 13 });
  process.cwd = () => cwd;
  process.argv.splice(1, Infinity, 'runner', 'file');
  process.execArgv = [];
  // A stack has other frames under each runner.
  Error.stackTraceLimit = 2;
  syncBuiltinESMExports();
}
