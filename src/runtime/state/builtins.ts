/**
 * What every process has, by *path*: a root, and then keys. Node hides some classes and symbols that its streams and requests are
 * made of, so a few roots are samples of those. In a path, `^` is the prototype, and `@name` a key that is a symbol.
 */
import { isObject, peek } from '../peek.ts';
import { propOf } from './contents.ts';

const { getPrototypeOf } = Object;
const builtIn = process.getBuiltinModule.bind(process);
const { isProxy } = builtIn('node:util').types;
const { builtinModules } = builtIn('node:module');

/** Globals that Node makes on first use, and that cost little. */
const LAZY = `process Buffer URL URLSearchParams AbortController AbortSignal Event EventTarget TextEncoder TextDecoder
  performance atob btoa`.split(/\s+/);

const HIDDEN_TYPES: Readonly<Record<string, () => unknown>> = {
  functions: () => [async function () {}, function* () {}, async function* () {}].map((fn) => getPrototypeOf(fn)),
  iterators: () => [[], new Map(), new Set(), ''].map((list) => getPrototypeOf(list[Symbol.iterator]())),
};

/** By the module that must be loaded for them to matter. */
const SAMPLES: Readonly<Record<string, () => unknown>> = {
  events: () => [new (builtIn('node:events'))(), new AbortController().signal, new Event('')],
  stream: () => [new (builtIn('node:stream').PassThrough)()],
  async_hooks: () => [new (builtIn('node:async_hooks').AsyncResource)('sample', { requireManualDestroy: true })],
  string_decoder: () => [new (builtIn('node:string_decoder').StringDecoder)()],
  http: () => {
    const { IncomingMessage, ServerResponse } = builtIn('node:http');
    const request = new IncomingMessage(new (builtIn('node:net').Socket)());
    return [request, new ServerResponse(request)];
  },
};

const DEEPEST = 5;

/** The modules whose functions run a text or a file. */
const RUNNERS = /^node:(?:vm|module|repl|inspector|worker_threads|child_process|cluster|test|wasi)/;
/** These run a text or a file, or hand out the functions of any module. */
const GATES = new Set<unknown>([
  Function,
  Reflect.get(globalThis, 'eval'),
  ...['binding', '_linkedBinding', 'dlopen', 'execve', 'getBuiltinModule'].map((name) => peek(process, name)),
]);

/** With one of these, and a text for it, a crash file could run code of its own. */
function evaluatesText([root = '']: readonly string[], value: unknown): boolean {
  return typeof value === 'function' && (RUNNERS.test(root) || GATES.has(value) || getPrototypeOf(value) === Function);
}

function rootOf(name: string): unknown {
  if (name === 'globalThis') return globalThis;
  if (name.startsWith('node:')) return builtIn(name);
  const [family, key = ''] = name.split(':');
  const table = family === 'sample' ? SAMPLES : HIDDEN_TYPES;
  return Object.hasOwn(table, key) ? table[key]?.() : undefined;
}

const symbolNamed = (holder: object, step: string): symbol | undefined =>
  Object.getOwnPropertySymbols(holder).find(({ description }) => description === step.slice(1));

/** A path that ends with `!` leads to the symbol before it, and not to its value. Gives nothing for what this Node lacks. */
export function builtinAt(path: readonly string[]): unknown {
  const [root = '', ...steps] = path;
  if (steps.some((step) => NOT_THEIRS.has(step) || step.startsWith('__nullius'))) return undefined;
  const found = steps.reduce((holder, step, index) => {
    if (step === '!' || !isObject(holder)) return holder;
    if (step === '^') return getPrototypeOf(holder) as unknown;
    const key = step.startsWith('@') ? symbolNamed(holder, step) : step;
    if (key === undefined || steps[index + 1] === '!') return key;
    return index === 0 ? Reflect.get(holder, key) : propOf(holder, key)[1];
  }, rootOf(root));
  return evaluatesText(path, found) ? undefined : found;
}

/** The paths of all that is loaded. `globals` are the names of those that the platform gave. */
export function indexBuiltins(globals: readonly string[]): Map<unknown, string[]> {
  const loaded = new Set((Reflect.get(process, 'moduleLoadList') as string[]).map((entry) => entry.split(' ')[1]));
  const modules = builtinModules.filter((name) => loaded.has(name) && !/^_|^(?:sys|punycode|constants)$/.test(name));
  const index = new Index();
  index.add(globalThis, ['globalThis'], 0);
  for (const name of globals) {
    const value: unknown = LAZY.includes(name) ? Reflect.get(globalThis, name) : peek(globalThis, name);
    if (isObject(value)) index.add(value, ['globalThis', name], 2);
  }
  for (const name of modules) index.add(rootOf(`node:${name}`), [`node:${name}`], 2);
  for (const name of Object.keys(HIDDEN_TYPES)) index.add(rootOf(`hidden:${name}`), [`hidden:${name}`], 3);
  index.walk();
  for (const name of Object.keys(SAMPLES))
    if (loaded.has(name)) index.addSample(rootOf(`sample:${name}`), [`sample:${name}`]);
  index.walk();
  return index.paths;
}

/** Where a program keeps things of its own in what belongs to the platform. */
const NOT_THEIRS = new Set(['_events', '_cache', 'mainModule', 'domain', 'prepareStackTrace']);

class Index {
  readonly paths = new Map<unknown, string[]>();
  private readonly queue: [object, string[], number][] = [];

  /** `depth` is how many keys further to look; the step to a prototype is free. */
  add(value: unknown, path: string[], depth: number): void {
    if ((!isObject(value) && typeof value !== 'symbol') || this.paths.has(value)) return;
    this.paths.set(value, path);
    if (isObject(value) && depth > 0 && !isProxy(value) && value !== process.env) this.queue.push([value, path, depth]);
  }

  walk(): void {
    for (const [holder, path, depth] of this.queue) {
      for (const [step, value] of this.membersOf(holder, path))
        this.add(value, [...path, step], step === 'prototype' ? depth : depth - 1);
      this.add(getPrototypeOf(holder), [...path, '^'], depth);
    }
    this.queue.length = 0;
  }

  /** Of a sample, only the classes and the symbols count. */
  addSample(sample: unknown, path: string[]): void {
    if (!isObject(sample) || typeof sample === 'function' || path.length > DEEPEST || this.paths.has(sample)) return;
    this.add(getPrototypeOf(sample), [...path, '^'], 1);
    for (const [step, value] of this.membersOf(sample, path)) this.addSample(value, [...path, step]);
  }

  /** It notes the symbols among the keys on its way. */
  private membersOf(holder: object, path: readonly string[]): [string, unknown][] {
    return Reflect.ownKeys(holder).flatMap((key): [string, unknown][] => {
      const step = typeof key === 'symbol' ? `@${key.description}` : key;
      if (typeof key === 'symbol') this.add(key, [...path, step, '!'], 0);
      const [, value, flags] = propOf(holder, key);
      return flags?.includes('a') || NOT_THEIRS.has(step) ? [] : [[step, value]];
    });
  }
}
