/** What types and JSDoc declare to be null or undefined. It adds sources for reports, and has no part in a proof. */
import { CompilerUnavailable } from './compiler.ts';
import type { Answers, Question, Source } from './question.ts';
import { Session } from './session.ts';
import { TypesThread } from './thread.ts';

export { CompilerUnavailable } from './compiler.ts';
export type { Declaration, Question } from './question.ts';

/**
 * The declared types of one program. An answer depends on all of its sources, and not on what else is asked.
 * Ask once, about everything, and then close it.
 */
export class DeclaredTypes {
  private thread: TypesThread | undefined;

  /** With the built file of `worker.ts`, the compiler begins to read the sources at once, beside the calling thread. */
  constructor(
    private readonly sources: readonly Source[],
    workerFile?: string,
  ) {
    if (workerFile !== undefined) this.thread = TypesThread.open(workerFile, sources);
  }

  /**
   * Returns at once. Calling the result waits for the answers, one for each question, or for the reason why the compiler
   * gave none.
   */
  ask(questions: readonly Question[]): () => Answers | CompilerUnavailable {
    if (questions.length === 0 || this.sources.length === 0) {
      this.close();
      return () => [];
    }
    const wait = this.thread?.ask(questions) ?? ((): Answers => new Session(this.sources).answer(questions));
    let outcome: Answers | CompilerUnavailable | undefined;
    return () => (outcome ??= orFailure(wait));
  }

  /** Ends the compiler, if it is still at work. */
  close(): void {
    this.thread?.release();
    this.thread = undefined;
  }
}

function orFailure(wait: () => Answers): Answers | CompilerUnavailable {
  try {
    return wait();
  } catch (error) {
    if (error instanceof CompilerUnavailable) return error;
    throw error;
  }
}
