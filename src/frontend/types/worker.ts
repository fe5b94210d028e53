/** The entry point of the thread that talks to the compiler. It serves one session after another. */
import { workerData } from 'node:worker_threads';
import { CompilerUnavailable, type Watcher } from './compiler.ts';
import { ASKED, COMPILER, type Line, PROGRESS, type Reply, type Request } from './messages.ts';
import type { Question } from './question.ts';
import { Session } from './session.ts';

const { port, shared } = workerData as Line;

const watcher: Watcher = {
  onProcess: (pid) => Atomics.store(shared, COMPILER, pid ?? 0),
  onStep(): void {
    Atomics.add(shared, PROGRESS, 1);
    Atomics.notify(shared, PROGRESS);
  },
};

/** How the open session replies. */
let replyTo: ((questions: readonly Question[]) => Reply) | undefined;

function failureOf(error: unknown): Reply {
  return error instanceof CompilerUnavailable ? { unavailable: error.reason } : { defect: error };
}

function serve(request: Request): Reply | undefined {
  try {
    if ('questions' in request) return replyTo?.(request.questions);
    const session = new Session(request.sources, watcher);
    session.prepare(() => Atomics.load(shared, ASKED) === 1);
    replyTo = (questions) => ({ answers: session.answer(questions) });
  } catch (error) {
    if ('questions' in request) return failureOf(error);
    replyTo = () => failureOf(error);
  }
  return undefined;
}

port.on('message', (request: Request) => {
  const reply = serve(request);
  if (!reply) return;
  replyTo = undefined;
  port.postMessage(reply, []);
  watcher.onStep();
});
