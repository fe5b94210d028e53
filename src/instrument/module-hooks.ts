/** Has each file pass through a function as Node loads it. That function comes last, and so sees what a compiler has made. */
import Module, { type LoadFnOutput, syncBuiltinESMExports } from 'node:module';
import { pathOf } from '../runtime/state/stack.ts';

export type Transform = (path: string, text: string, format: string | undefined) => string;

type Compile = (this: Module, text: string, path: string, format?: string) => unknown;

/** Compilers hand their output to this method, and so does `require` of an ES module. */
export function hookRequire(transform: Transform): void {
  const prototype = Module.prototype as unknown as Record<'_compile', Compile>;
  const compile = prototype['_compile'];
  prototype['_compile'] = function (text, path, format) {
    return compile.call(this, transform(path, text, format), path, format);
  };
}

type Load = (url: string, context: object, next: (url: string, context: object) => LoadFnOutput) => LoadFnOutput;

/** `hooks` is the URL of a module that does the same as `transform` in Node's own thread for hooks, and `data` is for it. */
export function hookImport(transform: Transform, hooks: string, data: unknown): void {
  const { registerHooks } = Module as unknown as { registerHooks?: (hooks: { load: Load }) => void };
  // Before that version, these do not get on with the other kind, which compilers use.
  if (registerHooks && parseInt(process.versions.node) >= 25)
    return registerHooks({ load: (url, context, next) => transformed(url, next(url, context), transform) });
  const { register } = Module;
  register(hooks, { data });
  Module.register = (...args: unknown[]): void => {
    Reflect.apply(register, Module, args);
    register(hooks, { data });
  };
  syncBuiltinESMExports();
}

export function transformed(url: string, loaded: LoadFnOutput, transform: Transform): LoadFnOutput {
  const [path, { format, source }] = [pathOf(url), loaded];
  if (path === undefined || !source || !/^(?:module|commonjs)/.test(format ?? '')) return loaded;
  const text = typeof source === 'string' ? source : new TextDecoder().decode(source);
  return { ...loaded, source: transform(path, text, format ?? undefined) };
}
