/** The thread that talks to the compiler, as the analysis sees it. */
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { CompilerUnavailable } from './compiler.ts';
import { ASKED, COMPILER, type Line, PROGRESS, type Reply, type Request, SHARED_BYTES } from './messages.ts';
import type { Answers, Question, Source } from './question.ts';

/** A thread that dies cannot tell one that is blocked, so a long silence has to stand for that. */
const LONGEST_SILENCE_S = 300;
/** The compiler's syntax trees are walked by recursion. */
const STACK_MB = 64;

/** Starting a thread and loading the compiler's client take longer than a small package does, so one is kept. */
const idle: TypesThread[] = [];

export class TypesThread {
  private readonly worker: Worker;
  private readonly channel = new MessageChannel();
  private readonly shared = new Int32Array(new SharedArrayBuffer(SHARED_BYTES));
  private isBusy = false;

  static open(file: string, sources: readonly Source[]): TypesThread {
    const thread = idle.pop() ?? new TypesThread(file);
    thread.isBusy = true;
    thread.send({ sources: sources.map(({ path, text, reported }) => ({ path, text, reported })) });
    return thread;
  }

  private constructor(file: string) {
    const line: Line = { port: this.channel.port2, shared: this.shared };
    const resourceLimits = { stackSizeMb: STACK_MB };
    this.worker = new Worker(file, { workerData: line, transferList: [line.port], execArgv: [], resourceLimits });
    this.worker.on('error', () => idle.splice(0));
    this.worker.unref();
  }

  /** The result blocks until the answers are there. It throws `CompilerUnavailable` if there are none. */
  ask(questions: readonly Question[]): () => Answers {
    this.send({ questions });
    return () => {
      const reply = this.receive();
      this.isBusy = false;
      if ('answers' in reply) return reply.answers;
      throw 'unavailable' in reply ? new CompilerUnavailable(reply.unavailable) : reply.defect;
    };
  }

  release(): void {
    if (!this.isBusy && idle.length === 0) return void idle.push(this);
    void this.worker.terminate();
    // A thread that waits for the compiler cannot end before that does.
    endProcess(Atomics.exchange(this.shared, COMPILER, 0));
  }

  private send(request: Request): void {
    Atomics.store(this.shared, ASKED, 'questions' in request ? 1 : 0);
    this.channel.port1.postMessage(request, []);
  }

  private receive(): Reply {
    for (;;) {
      const progress = Atomics.load(this.shared, PROGRESS);
      const received = receiveMessageOnPort(this.channel.port1);
      if (received) return received.message as Reply;
      if (Atomics.wait(this.shared, PROGRESS, progress, LONGEST_SILENCE_S * 1000) === 'timed-out')
        throw new CompilerUnavailable(`no answer in ${LONGEST_SILENCE_S} seconds`);
    }
  }
}

function endProcess(pid: number): void {
  try {
    if (pid > 0) process.kill(pid, 'SIGKILL');
  } catch {
    // It has ended by itself.
  }
}
