/** The entry point of a worker thread. It performs one task at a time. */
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { UsageError } from '../../project/usage-error.ts';
import type { Answer, Question } from '../units/parcel.ts';
import type { AnswerLine, WorkerMessage } from './messages.ts';
import { perform, type Task } from './tasks.ts';

const { port, signal } = workerData as AnswerLine;

const send = (message: WorkerMessage): void => parentPort?.postMessage(message, []);

function ask(question: Question): Answer {
  Atomics.store(signal, 0, 0);
  send({ kind: 'question', question });
  while (Atomics.load(signal, 0) === 0) Atomics.wait(signal, 0, 0);
  return receiveMessageOnPort(port)?.message as Answer;
}

async function serve(task: Task): Promise<void> {
  try {
    const result = await perform(task, { ask, onProgress: (progress) => send({ kind: 'progress', progress }) });
    send({ kind: 'result', result });
  } catch (error) {
    send(error instanceof UsageError ? { kind: 'refusal', message: error.message } : { kind: 'defect', error });
  }
}

parentPort?.on('message', (task: Task) => void serve(task));
