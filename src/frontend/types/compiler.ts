/** The TypeScript compiler, loaded on first use: many runs never need it. */
import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { createRequire } from 'node:module';
import type { API, APIRequestGenerator, ClientSpawnOptions } from 'typescript/sync';

/** A computation that talks to the compiler. Many run side by side, so that one round trip serves them all. */
export type Asking<Result> = APIRequestGenerator<Result>;

/** The compiler could not be started, or stopped answering. A run can go on without declared types. */
export class CompilerUnavailable extends Error {
  override readonly name = 'CompilerUnavailable';

  readonly reason: string;

  constructor(cause: unknown) {
    const [reason = ''] = (cause instanceof Error ? cause.message : String(cause)).split('\n');
    super(`the TypeScript compiler is not available (${reason})`, { cause });
    this.reason = reason;
  }
}

/** For another thread, which waits for the compiler and may have to end it. */
export interface Watcher {
  /** With undefined, the process is about to end. */
  onProcess(pid: number | undefined): void;
  onStep(): void;
}

const require = createRequire(import.meta.url);

export const sync = lazy((): typeof import('typescript/sync') => require('typescript/sync'));
export const ast = lazy((): typeof import('typescript/ast') => require('typescript/ast'));
export const virtualFiles = lazy((): typeof import('typescript/fs') => require('typescript/fs'));

/** A compiler process, which starts on first use. */
export class Compiler {
  private api: API | undefined;

  constructor(
    private readonly options: ClientSpawnOptions,
    private readonly watcher?: Watcher,
  ) {}

  /** Any failure ends the process, and becomes `CompilerUnavailable`. */
  use<Result>(work: (api: API) => Result): Result {
    try {
      return work((this.api ??= this.start()));
    } catch (error) {
      this.close();
      throw new CompilerUnavailable(error);
    }
  }

  close(): void {
    this.watcher?.onProcess(undefined);
    try {
      this.api?.close();
    } catch {
      // A process that has died cannot release its snapshots, and its pipes are closed all the same.
    }
    this.api = undefined;
  }

  /**
   * A binary that cannot be executed fails the first request, which we report. Its process then also emits an `error`,
   * which would end ours. The API hides that process, so we hear of it from Node.
   */
  private start(): API {
    let child: ChildProcess | undefined;
    const adopt = (message: unknown): void => {
      child = harmless((message as { process: ChildProcess }).process);
    };
    subscribe('child_process', adopt);
    try {
      const api = new (sync().API)(this.options);
      this.watcher?.onProcess(child?.pid);
      return api;
    } finally {
      unsubscribe('child_process', adopt);
    }
  }
}

/** The API kills its process even if that never started. Node then signals whatever id its handle holds: 0 is our whole group. */
function harmless(child: ChildProcess): ChildProcess {
  const kill = child.kill.bind(child);
  child.kill = (signal) => child.pid !== undefined && kill(signal);
  return child.on('error', () => {});
}

function lazy<Module>(load: () => Module): () => Module {
  let loaded: Module | undefined;
  return () => (loaded ??= load());
}
