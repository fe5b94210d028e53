import { isBuilt } from '../installation.ts';
import type { Host } from './messages.ts';
import type { Results, Task } from './tasks.ts';
import { Thread } from './thread.ts';

/** Performs tasks in worker threads, which it starts as they are needed and keeps until it is closed. */
export class Pool {
  private readonly threads: Thread[] = [];
  private readonly idle: Thread[] = [];
  private readonly hasThreads: boolean;

  /** With no workers, the calling thread does the work. */
  constructor(workers?: number) {
    this.hasThreads = isBuilt && workers !== 0;
  }

  /** Lets a worker load the analysis while the caller is still finding the files. */
  warmUp(): void {
    if (this.hasThreads && this.threads.length === 0) this.idle.push(this.start());
  }

  /** Each call that is under way has a thread of its own. */
  async run<Kind extends Task['kind']>(task: Task & { kind: Kind }, host: Host = {}): Promise<Results[Kind]> {
    if (!this.hasThreads) return (await (await import('./tasks.ts')).perform(task, host)) as Results[Kind];
    const thread = this.idle.pop() ?? this.start();
    try {
      return (await thread.run(task, host)) as Results[Kind];
    } finally {
      if (!thread.failure) this.idle.push(thread);
    }
  }

  async close(): Promise<void> {
    this.idle.length = 0;
    await Promise.all(this.threads.splice(0).map((thread) => thread.end()));
  }

  private start(): Thread {
    const thread = new Thread();
    this.threads.push(thread);
    return thread;
  }
}

export async function withPool<Result>(
  workers: number | undefined,
  work: (pool: Pool) => Promise<Result>,
): Promise<Result> {
  const pool = new Pool(workers);
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}
