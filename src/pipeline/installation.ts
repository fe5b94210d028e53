/** Where the files of nullius itself are. Nothing here depends on how the build arranges the calling code. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const HERE = fileURLToPath(import.meta.url);

/** False where a test runner loads the TypeScript sources, which a worker thread could not do. */
export const isBuilt = !HERE.endsWith('.ts');

export function ownRoot(): string {
  let folder = dirname(HERE);
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

/** The folder of the code that is running. */
export const codeFolder = (): string => join(ownRoot(), isBuilt ? 'dist' : 'src');

/** Undefined where a worker could not load it. */
export const typesWorkerFile = (): string | undefined =>
  isBuilt ? join(codeFolder(), 'frontend', 'types', 'worker.js') : undefined;

export const workerFile = (): string => join(codeFolder(), 'pipeline', 'threads', 'worker.js');

/** For what is only ever used as built. */
export const builtFile = (path: string): string => join(ownRoot(), 'dist', path);

export const executorFile = (): string => builtFile('testgen/executor/worker.js');

export const runtimeFile = (name: string): string => builtFile(`runtime/${name}.js`);
