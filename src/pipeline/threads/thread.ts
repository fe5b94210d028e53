import { MessageChannel, Worker } from 'node:worker_threads';
import { UsageError } from '../../project/usage-error.ts';
import { workerFile } from '../installation.ts';
import { outOfMemory, workerLimits } from './limits.ts';
import type { AnswerLine, Host, WorkerMessage } from './messages.ts';
import type { Task } from './tasks.ts';

/** Other flags are meant for the program that calls us, and some, like `--input-type`, keep a worker from starting. */
const INHERITED_FLAG = /^--(?:(?:cpu|heap)-prof(?:-\w+=.*)?|enable-source-maps)$/;

interface Running {
  readonly host: Host;
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: unknown) => void;
}

/** One worker, as the calling thread sees it. It begins to load the analysis at once. */
export class Thread {
  /** Why it can take no more tasks. */
  failure: unknown;
  private readonly worker: Worker;
  private readonly answers = new MessageChannel();
  private readonly signal = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private running: Running | undefined;

  constructor() {
    const line: AnswerLine = { port: this.answers.port2, signal: this.signal };
    this.worker = new Worker(workerFile(), {
      workerData: line,
      transferList: [line.port],
      resourceLimits: workerLimits(),
      execArgv: process.execArgv.filter((flag) => INHERITED_FLAG.test(flag)),
    });
    this.worker.on('message', (message: WorkerMessage) => this.receive(message));
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      this.fail(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? outOfMemory() : error);
    });
    this.worker.on('exit', () => this.fail(new Error('a worker thread has ended before its task')));
  }

  run(task: Task, host: Host): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.running = { host, resolve, reject };
      this.worker.postMessage(task, []);
    });
  }

  async end(): Promise<void> {
    await this.worker.terminate();
  }

  private receive(message: WorkerMessage): void {
    if (!this.running || this.failure) return;
    try {
      this.handle(message, this.running);
    } catch (error) {
      // The host has thrown, and the worker is in the middle of its task.
      this.fail(error);
      void this.end();
    }
  }

  private handle(message: WorkerMessage, { host, resolve, reject }: Running): void {
    switch (message.kind) {
      case 'progress':
        return host.onProgress?.(message.progress);
      case 'question':
        return this.answer(host.ask?.(message.question));
      case 'result':
        return resolve(message.result);
      case 'refusal':
        return reject(new UsageError(message.message));
      case 'defect':
        return reject(message.error);
    }
  }

  private answer(answer: unknown): void {
    this.answers.port1.postMessage(answer, []);
    Atomics.store(this.signal, 0, 1);
    Atomics.notify(this.signal, 0);
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    this.running?.reject(this.failure);
  }
}
