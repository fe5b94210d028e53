/** Tells what belongs to Node or to a dependency, and so is not to be copied. */
import { isObject, peek, textOf } from '../peek.ts';
import { indexBuiltins } from '../state/builtins.ts';
import { propOf } from '../state/contents.ts';
import { scriptIdOf } from './closures.ts';
import type { Inspector } from './inspector.ts';
import { type Host, moduleCache, type Scripts } from './scripts.ts';

const { isProxy } = process.getBuiltinModule('node:util').types;

/** The classes of Node whose objects are all in their properties. The others have handles, or state that cannot be seen. */
const TRANSPARENT = new Set(
  `Object Array Function Error TypeError RangeError SyntaxError ReferenceError EvalError URIError AggregateError
  EventEmitter Stream Readable Writable Duplex Transform PassThrough ReadableState
  WritableState BufferList IncomingMessage OutgoingMessage ServerResponse ClientRequest Agent StringDecoder Stats Dirent
  Url AsyncResource EventTarget Event AbortSignal SafeMap SafeSet`.split(/\s+/),
);

export class Platform {
  private readonly builtins: Map<unknown, string[]>;
  /** By value: the file of CommonJS that exports it, and its key there. */
  private readonly exported = new Map<unknown, [path: string, key?: string]>();
  private readonly names = new Map<object, string | undefined>();

  constructor(
    private readonly inspector: Inspector,
    private readonly scripts: Scripts,
    private readonly host: Host,
  ) {
    this.builtins = indexBuiltins(host.globals);
    const modules = Object.entries(moduleCache()).filter(([path]) => path !== host.own && scripts.has(path));
    // Where both export a value, a kept file counts, so that the value is kept too.
    for (const isKept of [true, false])
      for (const [path, module] of modules)
        if (host.isKept(path) === isKept) this.noteExports(path, peek(module, 'exports'));
  }

  /** A class of another realm counts as ours of that name. */
  pathOf(value: unknown): string[] | undefined {
    const known = this.builtins.get(value);
    if (known || !isObject(value) || isProxy(value)) return known;
    const type = typeof value === 'function' ? value : classOfPrototype(value);
    const name = peek(type, 'name');
    if (typeof name !== 'string' || !this.host.globals.includes(name) || !isNative(type)) return undefined;
    return ['globalThis', name, ...(type === value ? [] : ['prototype'])];
  }

  exportOf(value: unknown): [path: string, key?: string] | undefined {
    return this.exported.get(value);
  }

  /** The nearest class of the platform above an object; `Object` where there is none. */
  classAbove(object: object): string {
    const prototype = Object.getPrototypeOf(object) as object | null;
    if (prototype === null || isProxy(prototype)) return 'Object';
    return this.nameIfTheirs(prototype) ?? this.classAbove(prototype);
  }

  isTransparent(object: object): boolean {
    return TRANSPARENT.has(this.classAbove(object));
  }

  isTheirs(prototype: object): boolean {
    return this.builtins.has(prototype) || this.nameIfTheirs(prototype) !== undefined;
  }

  /** Whether it is the prototype of a class that Node does not hand out. */
  isHidden(prototype: object): boolean {
    return !this.pathOf(prototype) && this.nameIfTheirs(prototype) !== undefined;
  }

  private nameIfTheirs(prototype: object): string | undefined {
    if (!this.names.has(prototype)) this.names.set(prototype, this.findName(prototype));
    return this.names.get(prototype);
  }

  private findName(prototype: object): string | undefined {
    const type = classOfPrototype(prototype);
    if (!type) {
      const tag = Object.hasOwn(prototype, Symbol.toStringTag) && peek(prototype, Symbol.toStringTag);
      return this.builtins.has(prototype) && typeof tag === 'string' ? tag : undefined;
    }
    const isTheirs = isNative(type) || this.scripts.isOfNode(scriptIdOf(this.inspector.internalsOf(type)) ?? '');
    return isTheirs ? String(peek(type, 'name')) : undefined;
  }

  private noteExports(path: string, exports: unknown): void {
    const note = (value: unknown, ...key: [string?]): void => {
      const hasIdentity = isObject(value) || typeof value === 'symbol';
      if (hasIdentity && !this.exported.has(value)) this.exported.set(value, [path, ...key]);
    };
    note(exports);
    if (!isObject(exports) || isProxy(exports) || this.builtins.has(exports) || ArrayBuffer.isView(exports)) return;
    try {
      for (const key of Object.getOwnPropertyNames(exports)) {
        const [, value, flags] = propOf(exports, key);
        if (!flags?.includes('a')) note(value, key);
      }
    } catch {
      // The namespace of a module that has not yet run.
    }
  }
}

export const isNative = (fn: unknown): boolean => typeof fn === 'function' && textOf(fn).endsWith('{ [native code] }');

/** The function whose `prototype` an object is. */
export function classOfPrototype(object: object): object | undefined {
  const type = Object.hasOwn(object, 'constructor') ? peek(object, 'constructor') : undefined;
  return typeof type === 'function' && peek(type, 'prototype') === object ? type : undefined;
}

/** The base first. */
export function classesOf(object: object): object[] {
  const prototype = Object.getPrototypeOf(object) as object | null;
  if (prototype === null || isProxy(prototype)) return [];
  const type = classOfPrototype(prototype);
  return type ? [...classesOf(prototype), type] : classesOf(prototype);
}
