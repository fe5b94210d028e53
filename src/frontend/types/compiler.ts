/** The TypeScript compiler, loaded on first use: many runs never need it. */
import { createRequire } from 'node:module';
import type { API, APIRequestGenerator } from 'typescript/sync';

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
export function withCompiler<Result>(cwd: string, use: (api: API) => Result): Result {
  let api: API | undefined;
  try {
    api = new (sync().API)({ cwd });
    return use(api);
  } catch (error) {
    throw new CompilerUnavailable(error);
  } finally {
    close(api);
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
