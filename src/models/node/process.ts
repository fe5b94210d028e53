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
  keeping,
  pure,
  seldomNull,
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
    cpuUsage: inspecting({ instance: 'process.times' }),
    resourceUsage: pure('object'),
    getActiveResourcesInfo: pure(arrayOf('string')),
    exitCode: seldomNull('number', 'string', 'missing'),
    // Only a process that was started with a channel has these; and Windows has no user ids.
    ...each('send disconnect getuid geteuid getgid getegid', value('object', 'missing')),
    connected: value('boolean', 'missing'),
  },
};

// What these streams are depends on whether a terminal, a pipe or a file is attached.
const OUTPUT: Owner = {
  inherits: `${WRITABLE}.prototype`,
  members: {
    isTTY: value('boolean', 'missing'),
    ...each('columns rows', value('number', 'missing')),
    ...each('clearLine clearScreenDown cursorTo moveCursor getColorDepth hasColors', value('object', 'missing')),
  },
};

const CURRENT: Table = {
  process: PROCESS,
  'node:process': PROCESS,
  'process.env': { others: ['string', 'undefined'], when: 'when the variable is not set', members: {} },
  'process.versions': { others: ['string', 'missing'], members: each('node v8', value('string')) },
  'process.hrtime': callable(pure({ tuple: [['number'], ['number']] }), { bigint: pure('bigint') }),
  'process.memoryUsage': callable(pure({ instance: 'process.memory' }), { rss: pure('number') }),
  'process.memory': { members: each('arrayBuffers external heapTotal heapUsed rss', value('number')) },
  'process.times': { members: each('system user', value('number')) },
  'process.stdin': {
    inherits: `${READABLE}.prototype`,
    members: { isTTY: value('boolean', 'missing'), setRawMode: value('object', 'missing') },
  },
  'process.stdout': OUTPUT,
  'process.stderr': OUTPUT,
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
