/** Has each file pass through a function as Node loads it. That function comes last, and so sees what a compiler has made. */
import Module, { type LoadFnOutput, syncBuiltinESMExports } from 'node:module';
import type { TransferListItem } from 'node:worker_threads';
import { pathOf } from '../runtime/state/stack.ts';

export interface Source {
  readonly path: string;
  readonly text: string;
  /** As Node calls it. Empty where Node has yet to tell from the text. */
  readonly format: string;
}

export type Transform = (source: Source) => string;

/** A module that does the same as the `Transform`, in Node's own thread for hooks. */
export interface ThreadHooks {
  readonly url: string;
  readonly data: unknown;
  readonly transferList: TransferListItem[];
}

type Compile = (this: Module, text: string, path: string, ...rest: unknown[]) => unknown;
type Load = (url: string, context: object, next: (url: string, context: object) => LoadFnOutput) => LoadFnOutput;
type Registering = (...args: unknown[]) => unknown;

/** By major version of Node: the first minor one whose hooks within the thread get on with the other kind, which compilers may use. */
const MIXES_HOOKS: Readonly<Record<number, number>> = { 22: 23, 24: 12, 25: 1 };
const ALWAYS_MIXES_HOOKS = 26;

/** Compilers hand their output to this method, and so does `require` of an ES module. */
export function hookRequire(transform: Transform): void {
  const prototype = Module.prototype as unknown as Record<'_compile', Compile>;
  const compile = prototype['_compile'];
  prototype['_compile'] = function (text, path, ...rest) {
    const format = typeof rest[0] === 'string' ? rest[0] : '';
    return compile.call(this, transform({ path, text, format }), path, ...rest);
  };
}

export function hookImport(transform: Transform, { url, data, transferList }: ThreadHooks): void {
  const { register, registerHooks } = Module as unknown as { register: Registering; registerHooks?: Registering };
  const load = loadHookFor(transform);
  if (registerHooks) follow('registerHooks', () => registerHooks({ load }));
  if (registerHooks && mixesHooks()) registerHooks({ load });
  else {
    register(url, { data, transferList });
    follow('register', () => register(url));
  }
  syncBuiltinESMExports();
}

function mixesHooks(): boolean {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  return major >= ALWAYS_MIXES_HOOKS || minor >= (MIXES_HOOKS[major] ?? Infinity);
}

/** The hooks that were registered last have the last word, so ours are registered again after any others. */
function follow(name: 'register' | 'registerHooks', registerAgain: () => void): void {
  const original = Reflect.get(Module, name) as Registering;
  Reflect.set(Module, name, (...args: unknown[]): unknown => {
    const result = Reflect.apply(original, Module, args);
    registerAgain();
    return result;
  });
}

/** It may be in the chain several times, and only the outermost acts. */
function loadHookFor(transform: Transform): Load {
  const loading = new Set<string>();
  return (url, context, next) => {
    if (loading.has(url)) return next(url, context);
    loading.add(url);
    try {
      const loaded = next(url, context);
      const source = sourceIn(url, loaded);
      return source ? { ...loaded, source: transform(source) } : loaded;
    } finally {
      loading.delete(url);
    }
  };
}

/** Nothing for what is not the code of a file. */
export function sourceIn(url: string, { format, source }: LoadFnOutput): Source | undefined {
  const path = pathOf(url);
  if (path === undefined || !source || !format || !/^(?:module|commonjs)/.test(format)) return undefined;
  return { path, format, text: typeof source === 'string' ? source : new TextDecoder().decode(source) };
}
