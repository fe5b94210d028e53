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

  constructor(cause: unknown) {
    const [reason] = (cause instanceof Error ? cause.message : String(cause)).split('\n');
    super(`the TypeScript compiler is not available (${reason})`, { cause });
  }
}

const require = createRequire(import.meta.url);

export const sync = lazy((): typeof import('typescript/sync') => require('typescript/sync'));
export const ast = lazy((): typeof import('typescript/ast') => require('typescript/ast'));
export const virtualFiles = lazy((): typeof import('typescript/fs') => require('typescript/fs'));

/** Runs `use` with a compiler process, which ends with it. */
export function withCompiler<Result>(options: ClientSpawnOptions, use: (api: API) => Result): Result {
  let api: API | undefined;
  try {
    api = start(options);
    return use(api);
  } catch (error) {
    throw new CompilerUnavailable(error);
  } finally {
    close(api);
  }
}

/**
 * A binary that cannot be executed fails the first request, which we report. Its process then also emits an `error`,
 * which would end ours. The API hides that process, so we hear of it from Node.
 */
function start(options: ClientSpawnOptions): API {
  const silence = (message: unknown): unknown => (message as { process: ChildProcess }).process.on('error', () => {});
  subscribe('child_process', silence);
  try {
    return new (sync().API)(options);
  } finally {
    unsubscribe('child_process', silence);
  }
}

function close(api: API | undefined): void {
  try {
    api?.close();
  } catch {
    // A process that has died cannot release its snapshots, and its pipes are closed all the same.
  }
}

function lazy<Module>(load: () => Module): () => Module {
  let loaded: Module | undefined;
  return () => (loaded ??= load());
}
