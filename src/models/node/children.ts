/** Child processes and worker threads. */
import type { Table } from '../model.ts';
import {
  arrayOf,
  builtin,
  builtins,
  DATA,
  each,
  escaping,
  inspecting,
  instanceOf,
  keeping,
  NOT_NULL,
  openClass,
  promiseOf,
  pure,
  quietly,
  seldomNull,
  value,
} from '../rows.ts';
import { EMITTER } from './events.ts';
import { READABLE, WRITABLE } from './streams.ts';

const CHILD = 'node:child_process.ChildProcess';
const WORKER = 'node:worker_threads.Worker';

// Null where a stream is not piped, which is no accident and so should not start a witness.
const PROCESSES: Table = {
  'node:child_process': {
    members: {
      ChildProcess: builtin(CHILD),
      ...each('spawn fork exec execFile', escaping(instanceOf(CHILD))),
      spawnSync: inspecting({ instance: 'node:child_process.finished' }),
      ...each('execSync execFileSync', quietly({ ...inspecting(DATA, 'null'), throws: true })),
    },
  },
  'node:child_process.finished': {
    members: {
      pid: value('number'),
      ...each('stdout stderr output', seldomNull(DATA, 'missing')),
      status: { value: ['number', 'null'], when: 'when a signal ended the process' },
      signal: { value: ['string', 'null'], when: 'when the process ended by itself' },
      error: { value: [instanceOf('Error'), 'undefined'], when: 'when the process could be run, even if it failed' },
    },
  },
  ...openClass(CHILD, {
    parent: EMITTER,
    members: {
      pid: value('number', 'missing'),
      stdin: seldomNull(instanceOf(WRITABLE), 'missing'),
      ...each('stdout stderr', seldomNull(instanceOf(READABLE), 'missing')),
      stdio: value('object', 'missing'),
      ...each('connected killed', value('boolean')),
      exitCode: { value: ['number', 'null'], when: 'while the process runs, and when a signal ended it' },
      signalCode: { value: ['string', 'null'], when: 'unless a signal ended the process' },
      spawnfile: value('string'),
      spawnargs: value(arrayOf('string')),
      // Only a child with a channel has these.
      ...each('send disconnect', value('object', 'missing')),
      kill: escaping('boolean'),
      ...each('ref unref', pure('void')),
    },
  }),
};

const THREADS: Table = {
  'node:worker_threads': {
    members: {
      Worker: builtin(WORKER),
      ...builtins('MessageChannel MessagePort BroadcastChannel'),
      ...each('markAsUncloneable markAsUntransferable', pure('void')),
      isMainThread: value('boolean'),
      threadId: value('number'),
      // Null in the main thread, where a file that is written for a worker does not run.
      parentPort: seldomNull({ instance: 'node:worker_threads.port' }),
      workerData: value('outside'),
      resourceLimits: value('object'),
      SHARE_ENV: value(NOT_NULL),
      getEnvironmentData: pure('unknown'),
      setEnvironmentData: keeping('void'),
      receiveMessageOnPort: { returns: [DATA, 'undefined'], when: 'when no message is waiting' },
    },
  },
  // The ports of Node take listeners as an emitter does.
  'node:worker_threads.port': {
    inherits: 'MessagePort.prototype',
    members: {
      ...each('on once off addListener removeListener', keeping('this')),
      ...each('ref unref', pure('void')),
    },
  },
  ...openClass(WORKER, {
    parent: EMITTER,
    members: {
      threadId: value('number'),
      stdin: seldomNull(instanceOf(WRITABLE)),
      ...each('stdout stderr', value(instanceOf(READABLE))),
      postMessage: inspecting('void'),
      terminate: escaping(promiseOf('number', 'missing')),
      ...each('ref unref', pure('void')),
    },
  }),
};

export const CHILDREN: Table = { ...PROCESSES, ...THREADS };
