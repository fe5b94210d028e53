import type { Flow, FunctionModel, Owner, Table } from '../model.ts';
import {
  arrayOf,
  builtin,
  builtins,
  callable,
  DATA,
  defineClass,
  each,
  escaping,
  inspecting,
  instanceOf,
  openClass,
  promiseOf,
  pure,
  value,
} from '../rows.ts';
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
       read readdir readFile readlink readv stat statfs write writev exists unwatchFile`,
      escaping('void'),
    ),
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
    ...each('opendirSync statfsSync', blocking('object')),
    ...each('watch watchFile', escaping('object')),
    createReadStream: escaping(instanceOf('node:fs.ReadStream')),
    createWriteStream: escaping(instanceOf('node:fs.WriteStream')),
    ...builtins('realpath realpathSync ReadStream WriteStream Stats', 'node:fs.'),
    promises: builtin('node:fs/promises'),
    constants: value('object'),
  },
};

const FS_PROMISES: Owner = {
  members: {
    ...each(WITHOUT_RESULT, escaping(promiseOf('void'))),
    ...each('readFile readlink realpath mkdtemp', escaping(promiseOf(DATA))),
    readdir: escaping(promiseOf(arrayOf(DATA))),
    mkdir: escaping(promiseOf('string', 'missing')),
    ...each('stat lstat', escaping(promiseOf(STATS, 'missing'))),
    ...each('open opendir statfs', escaping(promiseOf('object'))),
    watch: escaping('object'),
    constants: value('object'),
  },
};

export const FILES: Table = {
  'node:path': PATH,
  'node:path/posix': PATH,
  'node:path/win32': PATH,
  'node:path.parsed': { members: each('root dir base name ext', value('string')) },
  'node:fs': FS,
  'node:fs/promises': FS_PROMISES,
  'node:fs.realpath': callable(escaping('void'), { native: escaping('void') }),
  'node:fs.realpathSync': callable(blocking(DATA), { native: blocking(DATA) }),
  ...openClass('node:fs.ReadStream', { parent: READABLE, members: { close: escaping('void') } }),
  ...openClass('node:fs.WriteStream', { parent: WRITABLE, members: { close: escaping('void') } }),
  ...defineClass('node:fs.Stats', {
    members: {
      ...each('isFile isDirectory isSymbolicLink isSocket isFIFO isBlockDevice isCharacterDevice', pure('boolean')),
      ...each('dev ino mode nlink uid gid size atimeMs mtimeMs ctimeMs birthtimeMs', value('number', 'bigint')),
      ...each('atime mtime ctime birthtime', value(instanceOf('Date'))),
    },
  }),
};
