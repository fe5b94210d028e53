/** How a rewritten file gets hold of its runtime, with no import and no variable of the environment. */

/** The script that starts a bundled runtime, once in each thread. It is to be written to `runtimeFile`. */
export function loaderFor(bundle: string, runtimeFile: string, settings: object): string {
  const start = `const value=runtime.start(${JSON.stringify(settings)});`;
  return `(function(){"use strict";${bundle}\n${start}Object.defineProperty(process,${keyOf(runtimeFile)},{value});return value})()`;
}

/** An expression for it. A runner may give a file a context, a `require` and a `process` of its own; `vm` leads to the real ones. */
export function runtimeOf(runtimeFile: string): string {
  const read = `process.getBuiltinModule("fs").readFileSync(${JSON.stringify(runtimeFile)},"utf8")`;
  const load = `process[${keyOf(runtimeFile)}]||process.getBuiltinModule("vm").runInThisContext(${read})`;
  return `globalThis.process.getBuiltinModule("vm").runInThisContext(${JSON.stringify(load)})`;
}

/** The same, much more quickly, where the runtime has been started in the file's own context. */
export const startedRuntimeOf = (runtimeFile: string): string => `globalThis.process[${keyOf(runtimeFile)}]`;

const keyOf = (runtimeFile: string): string => `Symbol.for(${JSON.stringify(runtimeFile)})`;
