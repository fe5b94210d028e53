import type { Flow, FunctionModel, Owner, Table } from '../model.ts';
import { narrowable } from '../narrowing.ts';
import {
  arrayOf,
  builtin,
  builtins,
  callable,
  DATA,
  defineClass,
  dictionaryOf,
  each,
  escaping,
  inspecting,
  instanceOf,
  type Members,
  openClass,
  promiseOf,
  pure,
  throwing,
  value,
} from '../rows.ts';
import { EMITTER } from './events.ts';
import { LINES } from './readline.ts';
import { READABLE, WRITABLE } from './streams.ts';

const PATH: Owner = {
  members: {
    ...each('basename dirname extname join normalize relative resolve', pure('string')),
    format: inspecting('string'),
    isAbsolute: pure('boolean'),
    parse: pure({ instance: 'node:path.parsed' }),
    ...each('sep delimiter', value('string')),
    ...builtins('posix win32', 'node:path/'),
  },
};

const STATS = instanceOf('node:fs.Stats');
const DIR = instanceOf('node:fs.Dir');
const DIRENT = instanceOf('node:fs.Dirent');
const SORTS: Members = each(
  'isFile isDirectory isSymbolicLink isSocket isFIFO isBlockDevice isCharacterDevice',
  pure('boolean'),
);

/** Reads its options, and fails when the file system says so. */
function blocking(...returns: Flow[]): FunctionModel {
  return { returns, inspects: true, throws: true };
}

const WITHOUT_RESULT =
  'access appendFile chmod chown copyFile cp lchown link lutimes rename rm rmdir symlink truncate unlink utimes writeFile';

const FS: Owner = {
  members: {
    ...each(
      `${WITHOUT_RESULT} close fchmod fchown fdatasync fstat fsync ftruncate futimes lstat mkdir mkdtemp open opendir
       read readdir readFile readlink readv stat statfs write writev unwatchFile`,
      escaping('void'),
    ),
    // For a path that is no path, it returns what the callback does.
    exists: escaping('unknown'),
    ...each(
      `accessSync appendFileSync chmodSync chownSync closeSync copyFileSync fchmodSync fchownSync fdatasyncSync
       fsyncSync ftruncateSync futimesSync linkSync renameSync rmdirSync rmSync symlinkSync truncateSync unlinkSync
       utimesSync writeFileSync`,
      blocking('void'),
    ),
    cpSync: { ...escaping('void'), throws: true },
    existsSync: pure('boolean'),
    ...each('openSync readSync readvSync writeSync writevSync', blocking('number')),
    ...each('readFileSync readlinkSync mkdtempSync', blocking(DATA)),
    readdirSync: blocking(arrayOf(DATA)),
    mkdirSync: blocking('string', 'missing'),
    // `throwIfNoEntry: false` turns the error into undefined.
    ...each('statSync lstatSync', blocking(STATS, 'missing')),
    fstatSync: blocking(STATS),
    statfsSync: blocking('object'),
    opendirSync: blocking(DIR),
    watch: escaping({ instance: 'node:fs.FSWatcher' }),
    watchFile: escaping('object'),
    openAsBlob: inspecting(promiseOf(instanceOf('Blob'))),
    createReadStream: escaping(instanceOf('node:fs.ReadStream')),
    createWriteStream: escaping(instanceOf('node:fs.WriteStream')),
    ...builtins('realpath realpathSync ReadStream WriteStream Stats Dir Dirent constants', 'node:fs.'),
    promises: builtin('node:fs/promises'),
  },
};

const FS_PROMISES: Owner = {
  members: {
    ...each(WITHOUT_RESULT, escaping(promiseOf('void'))),
    ...each('readFile readlink realpath mkdtemp', escaping(promiseOf(DATA))),
    readdir: escaping(promiseOf(arrayOf(DATA))),
    mkdir: escaping(promiseOf('string', 'missing')),
    ...each('stat lstat', escaping(promiseOf(STATS, 'missing'))),
    open: escaping(promiseOf({ instance: 'node:fs/promises.FileHandle' })),
    opendir: escaping(promiseOf(DIR)),
    statfs: escaping(promiseOf('object')),
    watch: escaping('object'),
    constants: builtin('node:fs.constants'),
  },
};

// A stream that was made from a descriptor has no path.
const OPENED: Members = { close: escaping('void'), path: value(DATA, 'missing'), pending: value('boolean') };

const NEXT_ENTRY: FunctionModel = { ...escaping(promiseOf(DIRENT, 'null')), when: 'when there are no more entries' };

const HANDLES: Table = {
  'node:fs/promises.FileHandle': {
    members: {
      fd: value('number'),
      ...each('appendFile chmod chown close datasync sync truncate utimes writeFile', escaping(promiseOf('void'))),
      ...each('read readv', escaping(promiseOf({ instance: 'node:fs/promises.read' }))),
      ...each('write writev', escaping(promiseOf({ instance: 'node:fs/promises.written' }))),
      readFile: escaping(promiseOf(DATA)),
      stat: escaping(promiseOf(STATS)),
      createReadStream: escaping(instanceOf('node:fs.ReadStream')),
      createWriteStream: escaping(instanceOf('node:fs.WriteStream')),
      readLines: escaping(instanceOf(LINES)),
      readableWebStream: escaping(instanceOf('ReadableStream')),
    },
  },
  'node:fs/promises.read': { members: { bytesRead: value('number') } },
  'node:fs/promises.written': { members: { bytesWritten: value('number') } },
  ...defineClass('node:fs.Dir', {
    members: {
      path: value(DATA),
      read: narrowable({ ...NEXT_ENTRY, returns: [...NEXT_ENTRY.returns, 'missing'] }, 'no-arguments', NEXT_ENTRY),
      close: narrowable(escaping(promiseOf('void'), 'missing'), 'no-arguments', escaping(promiseOf('void'))),
      readSync: { ...throwing(DIRENT, 'null'), when: 'when there are no more entries' },
      closeSync: throwing('void'),
    },
  }),
  ...defineClass('node:fs.Dirent', { members: { ...SORTS, ...each('name parentPath', value(DATA)) } }),
  'node:fs.FSWatcher': {
    inherits: `${EMITTER}.prototype`,
    // A recursive watcher on Linux emits `close` at once, and does not return itself.
    members: { close: escaping('void'), ...each('ref unref', pure('this', 'missing')) },
  },
};

export const FILES: Table = {
  ...HANDLES,
  'node:fs.constants': dictionaryOf('number', 'missing'),
  'node:path': PATH,
  'node:path/posix': PATH,
  'node:path/win32': PATH,
  'node:path.parsed': { members: each('root dir base name ext', value('string')) },
  'node:fs': FS,
  'node:fs/promises': FS_PROMISES,
  'node:fs.realpath': callable(escaping('void'), { native: escaping('void') }),
  'node:fs.realpathSync': callable(blocking(DATA), { native: blocking(DATA) }),
  ...openClass('node:fs.ReadStream', { parent: READABLE, members: { ...OPENED, bytesRead: value('number') } }),
  ...openClass('node:fs.WriteStream', { parent: WRITABLE, members: { ...OPENED, bytesWritten: value('number') } }),
  ...defineClass('node:fs.Stats', {
    members: {
      ...SORTS,
      ...each(
        'dev ino mode nlink uid gid rdev size blksize blocks atimeMs mtimeMs ctimeMs birthtimeMs',
        value('number', 'bigint'),
      ),
      ...each('atime mtime ctime birthtime', value(instanceOf('Date'))),
    },
  }),
};
