/**
 * Refuses what generated code must not do, and notes that it was tried: a caller may swallow the error, and such a call must not
 * become a test, which would then run without any guard. Node's permission model stands behind the guards of files and processes.
 * It knows nothing of the network or of signals.
 */
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { resolve, sep } from 'node:path';
import { attempt } from '../../../project/attempt.ts';
import { CHANGING_FILES, isReading, withSync } from '../../../runtime/changing-files.ts';

const require = createRequire(import.meta.url);

export class Guards {
  /** What was tried since it was last cleared. */
  tried: string | undefined;

  constructor(private readonly writable: readonly string[]) {
    this.guardFiles();
    this.guardNetwork();
    this.refuse(require('node:child_process'), withSync('exec', 'execFile', 'spawn', 'fork'), 'start a process');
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
    const isOurs = (path: unknown): boolean =>
      typeof path === 'string' && this.writable.some((folder) => resolve(path).startsWith(folder + sep));
    for (const owner of [fs, fs.promises]) {
      this.refuse(owner, withSync(...CHANGING_FILES), 'change a file', isOurs);
      this.refuse(owner, ['open', 'openSync'], 'change a file', (path, flags) => isReading(flags) || isOurs(path));
    }
    // A small number that is passed by chance may be the descriptor of the channel to nullius.
    // The standard streams lead nowhere here, but a test that reads one would wait for ever.
    const isRegular = (file: unknown): boolean =>
      typeof file === 'number'
        ? (attempt(() => fs.fstatSync(file).isFile()) ?? false)
        : typeof file !== 'string' || !/^\/dev\/(?:std|tty|fd\/)/.test(file);
    const what = 'use a descriptor of the process';
    for (const owner of [fs, fs.promises])
      this.refuse(owner, withSync('close', 'open', 'read', 'readFile'), what, isRegular);
    this.refuse(fs, withSync('write', 'writev'), what, (fd) => fd === 1 || fd === 2 || isRegular(fd));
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
