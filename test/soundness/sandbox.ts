/** Loads programs into a realm of their own, where `Math.random` is seeded and burns fuel. */
import { setImmediate } from 'node:timers/promises';
import { createContext, runInContext, Script } from 'node:vm';
import type { Files } from './print.ts';

const FUEL = 120;

const context = createContext();
export const realm = runInContext('globalThis', context) as typeof globalThis;
const builtInGlobals = new Set(Reflect.ownKeys(realm));
const globalPrototype = Reflect.getPrototypeOf(realm);

export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

export class Fuel {
  private left = FUEL;
  private readonly random: () => number;

  constructor(
    seed: number,
    private readonly onGone = (): void => {},
  ) {
    this.random = seededRandom(seed);
  }

  /** From here on `Math.random` throws, which is outside the base, so nothing counts any more. */
  get isGone(): boolean {
    return this.left < 0;
  }

  burn(): number {
    if (--this.left === -1) this.onGone();
    if (this.isGone) throw new RangeError('out of fuel');
    return this.random();
  }
}

interface Module {
  exports: object;
}

type Factory = (this: object, exports: object, require: (name: string) => object, module: Module, reach: Reach) => void;
type Reach = (place: string) => void;

function compile(filename: string, text: string): Factory {
  // `vm` has no ES modules without a flag, so the closing `export { … }`, and nothing else, is rewritten.
  const [mode, code] = filename.endsWith('.mjs')
    ? ["'use strict';", text.replace(/(?<=^|;)export \{/m, 'module.exports = {')]
    : ['', text];
  const wrapped = `(function (exports, require, module, reach) {${mode}\n${code}\n})`;
  return new Script(wrapped, { filename, lineOffset: -1 }).runInContext(context) as Factory;
}

/** Loads the package afresh, with these globals beside the language's own, and returns its exports. */
export type Load = (fuel: Fuel, globals?: object) => object;

export function loaderOf(files: Files, reach: Reach = () => {}): Load {
  const factories = new Map(Object.entries(files).map(([name, text]) => [`./${name}`, compile(name, text)]));
  return (fuel, globals) => {
    const modules = new Map<string, Module>();
    const require = (name: string): object => {
      const loaded = modules.get(name);
      if (loaded) return loaded.exports;
      const module = { exports: new realm.Object() };
      modules.set(name, module);
      factories.get(name)?.call(module.exports, module.exports, require, module, reach);
      return module.exports;
    };
    resetGlobals();
    Object.assign(realm, globals);
    realm.Math.random = () => fuel.burn();
    return require(`./${Object.keys(files)[0]}`);
  };
}

/** Sloppy code reaches the global object through `this`. */
function resetGlobals(): void {
  for (const key of Reflect.ownKeys(realm)) if (!builtInGlobals.has(key)) Reflect.deleteProperty(realm, key);
  Reflect.setPrototypeOf(realm, globalPrototype);
}

const ignore = (): void => {};

/** Programs leave promises rejected, which the test runner would take for its own failures. */
export async function ignoringRejections(run: () => Promise<void>): Promise<void> {
  const listeners = process.listeners('unhandledRejection');
  process.removeAllListeners('unhandledRejection').on('unhandledRejection', ignore).on('rejectionHandled', ignore);
  try {
    await run();
  } finally {
    await setImmediate();
    process.removeAllListeners('unhandledRejection').off('rejectionHandled', ignore);
    for (const listener of listeners) process.on('unhandledRejection', listener);
  }
}
