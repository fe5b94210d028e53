import { withPool } from '../pipeline/threads/pool.ts';
import type { Results, Task } from '../pipeline/threads/tasks.ts';
import { withProgress } from './progress.ts';

/** In a worker thread, with its progress on the screen. */
export function performTask<Kind extends Task['kind']>(task: Task & { kind: Kind }): Promise<Results[Kind]> {
  return withProgress((onProgress) => withPool(1, (pool) => pool.run<Kind>(task, { onProgress })));
}
