/**
 * Refuses what generated code must not do, and notes that it was tried: a caller may swallow the error, and such a call must not
 * become a test, which would then run without any guard. Node's permission model stands behind the guards of files and processes.
 * It knows nothing of the network or of signals.
 */
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { resolve, sep } from 'node:path';

const require = createRequire(import.meta.url);

const CHANGING_FILES =
  `appendFile chmod chown copyFile cp createWriteStream fchmod fchown ftruncate futimes lchmod lchown link lutimes
  mkdir mkdtemp rename rm rmdir symlink truncate unlink utimes writeFile`.split(/\s+/);

export class Guards {
  /** What was tried since it was last cleared. */
  tried: string | undefined;

  constructor(private readonly writable: readonly string[]) {
    this.guardFiles();
    this.guardNetwork();
    const starting = ['exec', 'execFile', 'spawn'].flatMap((name) => [name, `${name}Sync`]);
    this.refuse(require('node:child_process'), [...starting, 'fork'], 'start a process');
    this.refuse(require('node:worker_threads'), ['Worker'], 'start a thread');
    this.refuse(process, ['exit', 'reallyExit', 'abort'], 'end the process');
    this.refuse(process, ['kill', '_kill', 'chdir', 'setuid', 'setgid', 'execve'], 'change a process');
    this.refuse(process, ['umask'], 'change a process', (mask) => mask === undefined);
    const readInput = (): never => this.deny('read standard input');
    Object.defineProperty(process, 'stdin', { get: readInput, enumerable: false });
    syncBuiltinESMExports();
  }

  private guardFiles(): void {
    const fs = require('node:fs') as typeof import('node:fs');
    const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;
    const isReading = (flags: unknown): boolean =>
      typeof flags === 'number'
        ? (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)) === 0
        : typeof flags !== 'string' || !/[wa+]/.test(flags);
    const isOurs = (path: unknown): boolean =>
      typeof path === 'string' && this.writable.some((folder) => resolve(path).startsWith(folder + sep));
    for (const owner of [fs, fs.promises]) {
      const changing = CHANGING_FILES.flatMap((name) => [name, `${name}Sync`]);
      this.refuse(owner, changing, 'change a file', isOurs);
      this.refuse(owner, ['open', 'openSync'], 'change a file', (path, flags) => isReading(flags) || isOurs(path));
    }
    // A small number that is passed by chance may be the descriptor of the channel to nullius.
    const isRegular = (fd: unknown): boolean => typeof fd !== 'number' || fd < 3 || fs.fstatSync(fd).isFile();
    const byDescriptor = ['close', 'read', 'readFile', 'write', 'writev'].flatMap((name) => [name, `${name}Sync`]);
    this.refuse(fs, byDescriptor, 'use a descriptor of the process', isRegular);
  }

  private guardNetwork(): void {
    const [net, dgram, dns] = ['net', 'dgram', 'dns'].map((name) => require(`node:${name}`));
    const what = 'use the network';
    this.refuse(net.Socket.prototype, ['connect'], what);
    this.refuse(net.Server.prototype, ['listen'], what);
    this.refuse(dgram.Socket.prototype, ['bind', 'connect', 'send', 'sendto'], what);
    this.refuse(globalThis, ['fetch'], what);
    for (const owner of [dns, dns.promises].flatMap((api) => [api, api.Resolver.prototype])) {
      const asking = Object.getOwnPropertyNames(owner).filter((name) => /^(?:lookup|resolve|reverse)/.test(name));
      this.refuse(owner, asking, what);
    }
  }

  private refuse(
    owner: object,
    names: readonly string[],
    what: string,
    isAllowed?: (...args: unknown[]) => boolean,
  ): void {
    for (const name of names) {
      const original: unknown = Reflect.get(owner, name);
      if (typeof original !== 'function') continue;
      const deny = (): never => this.deny(what);
      // A function of its own, since `promisify` would find the original among the properties of that.
      const guarded = function (this: unknown, ...args: unknown[]): unknown {
        return isAllowed?.(...args) ? Reflect.apply(original, this, args) : deny();
      };
      Reflect.set(owner, name, guarded);
    }
  }

  private deny(what: string): never {
    this.tried ??= `it tried to ${what}`;
    throw Object.assign(new Error(`generated code may not ${what}`), { code: 'ERR_ACCESS_DENIED' });
  }
}
