/** What passes between `thread.ts` and `worker.ts`. */
import type { MessagePort } from 'node:worker_threads';
import type { Answers, Question, Source } from './question.ts';

/** A session is opened, and then asked once. Only the questions get a reply. */
export type Request = { readonly sources: readonly Source[] } | { readonly questions: readonly Question[] };

export type Reply = { readonly answers: Answers } | { readonly unavailable: string } | { readonly defect: unknown };

/** The asking thread never returns to its event loop, so it reads the port by hand, and learns the rest from `shared`. */
export interface Line {
  readonly port: MessagePort;
  readonly shared: Int32Array;
}

/** In `shared`: a count that grows with each step of the work, and with each reply. */
export const PROGRESS = 0;
/** In `shared`: the id of the compiler's process while it runs, or else 0. */
export const COMPILER = 1;
/** In `shared`: 1 once the questions of the open session have been sent. */
export const ASKED = 2;

export const SHARED_BYTES = 3 * Int32Array.BYTES_PER_ELEMENT;
