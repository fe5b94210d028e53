/**
 * Finds what a script would do to a real process, in which it has no guard and which goes on after it. This costs too much for
 * each step of a search, and so is for the tests that are to be written.
 */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Script } from '../protocol.ts';

/** A search for a free name must come to an end. */
const MOST_LIES = 20;
const ENDINGS = ['beforeExit', 'exit'] as const;
const SHARED: readonly object[] = [
  globalThis,
  console,
  process,
  JSON,
  Math,
  ...[Object, Array, Function, String, Number, Promise, Error].flatMap((type) => [type, type.prototype]),
];

export class Audit {
  /** How many more files `existsSync` makes up, which shows what the code does to one once it is there. */
  private lies = 0;
  private readonly ownListeners = new Set(ENDINGS.flatMap(listenersOf));
  private functions: (() => boolean)[] = [];
  private hasListed = false;

  constructor() {
    const { existsSync } = fs;
    fs.existsSync = (path) => existsSync(path) || this.lies-- > 0;
    this.watchListings(process.cwd() + sep);
    syncBuiltinESMExports();
  }

  begin(kind: Script['audit']): void {
    this.lies = kind === 'all-files' ? MOST_LIES : 0;
    this.hasListed = false;
    process.exitCode = undefined;
    const writers = [process.stdout, process.stderr].map((stream) => [stream, 'write'] as const);
    this.functions = [...SHARED.flatMap(methodsOf), ...writers].map(([owner, key]) => {
      const before: unknown = Reflect.get(owner, key);
      return () => Reflect.get(owner, key) === before;
    });
  }

  /** Calls those who wait for the end of the process, and tells whether there were any. */
  announceEnd(): boolean {
    const waiting = ENDINGS.flatMap(listenersOf).filter((listener) => !this.ownListeners.has(listener));
    for (const listener of waiting)
      try {
        listener.call(process, 0);
      } catch (error) {
        process.emit('uncaughtException', error as Error);
      }
    return waiting.length > 0;
  }

  /** Gives what is wrong with the script. */
  end(): string | undefined {
    this.lies = 0;
    if (process.exitCode) return 'it sets the exit code';
    if (this.hasListed) return 'it lists a folder whose files will be others';
    return this.functions.every((isKept) => isKept()) ? undefined : 'it replaces a built-in function';
  }

  /** The working folder gains files, the tests among them, and what lies outside it belongs to the machine. */
  private watchListings(inside: string): void {
    for (const owner of [fs, fs.promises])
      for (const name of ['readdir', 'readdirSync', 'opendir', 'opendirSync']) {
        const list: unknown = Reflect.get(owner, name);
        if (typeof list !== 'function') continue;
        Reflect.set(owner, name, (path: unknown, ...rest: unknown[]): unknown => {
          const folder = resolve(path instanceof URL ? fileURLToPath(path) : String(path));
          this.hasListed ||= !folder.startsWith(inside) && !folder.includes(`${sep}node_modules${sep}`);
          return Reflect.apply(list, owner, [path, ...rest]);
        });
      }
  }
}

function listenersOf(event: string): ((code: number) => void)[] {
  return (process as NodeJS.EventEmitter).rawListeners(event) as ((code: number) => void)[];
}

function methodsOf(owner: object): (readonly [object, string])[] {
  return Object.entries(Object.getOwnPropertyDescriptors(owner)).flatMap(([key, { value }]) =>
    typeof value === 'function' ? [[owner, key] as const] : [],
  );
}
