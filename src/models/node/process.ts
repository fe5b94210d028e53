import type { Owner, Table } from '../model.ts';
import {
  arrayOf,
  builtin,
  builtins,
  callable,
  defineClass,
  DYNAMIC,
  each,
  escaping,
  inspecting,
  instanceOf,
  keeping,
  openClass,
  pure,
  throwing,
  value,
} from '../rows.ts';
import { EMITTER } from './events.ts';
import { READABLE, WRITABLE } from './streams.ts';
import { scheduling } from './timers.ts';

const PROCESS: Owner = {
  inherits: `${EMITTER}.prototype`,
  members: {
    ...builtins('env versions hrtime memoryUsage stdin stdout stderr', 'process.'),
    ...each('argv execArgv', value(arrayOf('string'))),
    ...each('arch argv0 execPath platform title version', value('string')),
    ...each('pid ppid', value('number')),
    ...each('config features release', value('object')),
    // The listeners of `exit` run first.
    exit: { ...escaping(), neverReturns: true },
    abort: { ...pure(), neverReturns: true },
    nextTick: scheduling(1, 'void'),
    emitWarning: keeping('void'),
    cwd: pure('string'),
    chdir: throwing('void'),
    kill: throwing('boolean'),
    ...each('umask uptime', pure('number')),
    ...each('cpuUsage resourceUsage', pure('object')),
  },
};

// What these streams are depends on whether a terminal, a pipe or a file is attached.
const OUTPUT: Owner = {
  inherits: `${WRITABLE}.prototype`,
  members: { isTTY: value('boolean', 'missing'), ...each('columns rows', value('number', 'missing')) },
};

const CURRENT: Table = {
  process: PROCESS,
  'node:process': PROCESS,
  'process.env': { others: ['string', 'undefined'], members: {} },
  'process.versions': { others: ['string', 'missing'], members: each('node v8', value('string')) },
  'process.hrtime': callable(pure({ tuple: [['number'], ['number']] }), { bigint: pure('bigint') }),
  'process.memoryUsage': callable(pure('object'), { rss: pure('number') }),
  'process.stdin': { inherits: `${READABLE}.prototype`, members: { isTTY: value('boolean', 'missing') } },
  'process.stdout': OUTPUT,
  'process.stderr': OUTPUT,
};

const CHILD = 'node:child_process.ChildProcess';

const CHILDREN: Table = {
  'node:child_process': {
    members: {
      ChildProcess: builtin(CHILD),
      ...each('spawn fork exec execFile', escaping(instanceOf(CHILD))),
      spawnSync: inspecting('object'),
      // Null if standard output is not piped, which is no accident and so should not start a witness.
      ...each('execSync execFileSync', { ...inspecting('unknown'), throws: true }),
    },
  },
  ...openClass(CHILD, {
    parent: EMITTER,
    members: { pid: value('number', 'missing'), kill: escaping('boolean'), ...each('ref unref', pure('void')) },
  }),
};

const WORKERS: Table = {
  'node:worker_threads': {
    members: {
      Worker: builtin('node:worker_threads.Worker'),
      ...builtins('MessageChannel MessagePort BroadcastChannel'),
      ...each('markAsUncloneable markAsUntransferable', pure('void')),
      isMainThread: value('boolean'),
      threadId: value('number'),
      workerData: value('outside'),
      receiveMessageOnPort: { returns: ['object', 'undefined'], when: 'when no message is waiting' },
    },
  },
  ...openClass('node:worker_threads.Worker', {
    parent: EMITTER,
    members: { postMessage: inspecting('void'), terminate: escaping('object'), ...each('ref unref', pure('void')) },
  }),
};

const VM: Table = {
  'node:vm': {
    members: {
      ...each('runInContext runInNewContext runInThisContext compileFunction createContext', DYNAMIC),
      Script: builtin('node:vm.Script'),
      isContext: pure('boolean'),
    },
  },
  ...defineClass('node:vm.Script', {
    construct: DYNAMIC,
    members: each('runInContext runInNewContext runInThisContext', DYNAMIC),
  }),
};

export const PROCESSES: Table = {
  ...CURRENT,
  ...CHILDREN,
  ...WORKERS,
  ...VM,
  'node:os': {
    members: {
      ...each('arch endianness homedir hostname machine platform release tmpdir type version', pure('string')),
      ...each('availableParallelism freemem totalmem uptime', pure('number')),
      ...each('networkInterfaces userInfo', throwing('object')),
      cpus: pure(arrayOf('object')),
      loadavg: pure({ tuple: [['number'], ['number'], ['number']] }),
      ...each('EOL devNull', value('string')),
      constants: value('object'),
    },
  },
  'node:tty': { members: { isatty: pure('boolean'), ...each('ReadStream WriteStream', value('object')) } },
};
