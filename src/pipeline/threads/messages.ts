/** What passes between the calling thread and a worker. */
import type { MessagePort } from 'node:worker_threads';
import type { Progress } from '../analyse.ts';
import type { Answer, Question } from '../units/parcel.ts';

/** What a task may want of the thread that started it. */
export interface Host {
  readonly onProgress?: (progress: Progress) => void;
  readonly ask?: (question: Question) => Answer;
}

/** The analysis is synchronous, so a worker sleeps on `signal` until its answer is in `port`. */
export interface AnswerLine {
  readonly port: MessagePort;
  readonly signal: Int32Array;
}

export type WorkerMessage =
  | { readonly kind: 'progress'; readonly progress: Progress }
  | { readonly kind: 'question'; readonly question: Question }
  | { readonly kind: 'result'; readonly result: unknown }
  /** An error loses its class on the way, so a `UsageError` travels as its message. */
  | { readonly kind: 'refusal'; readonly message: string }
  | { readonly kind: 'defect'; readonly error: unknown };
