/**
 * Loads the project's modules, which it gets as CommonJS, and leaves dependencies to Node. Unlike Node, it can load an ES module
 * anew, so that a script finds no state from those before it.
 */
import { createRequire, Module } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { cached } from '../../../ir/collections.ts';
import { attempt } from '../../../project/attempt.ts';
import type { Compiled, Entry } from '../protocol.ts';

type Body = (this: unknown, ...locals: unknown[]) => unknown;
type Importer = (specifier: string) => Promise<Record<string, unknown>>;

type Meta = Pick<ImportMeta, 'url' | 'filename' | 'dirname'>;

const LOCALS = 'exports,require,module,__filename,__dirname,__meta';

export class Loader {
  private readonly sources: ReadonlyMap<string, Compiled>;
  private readonly bodies = new Map<Compiled, Body>();
  private readonly locals = new Map<Compiled, { require: NodeJS.Require; meta: Meta }>();
  /** What `import` gives of a dependency may differ from what `require` does. */
  private readonly imported = new Map<Compiled, Map<string, unknown>>();
  /** By entry: the modules with a top-level `await` that it needs, each after those that it needs itself. */
  private readonly awaiting = new Map<string, Compiled[]>();
  private modules = new Map<string, { exports: unknown }>();

  constructor(
    sources: readonly Compiled[],
    private readonly moreMeta: object,
  ) {
    this.sources = new Map(sources.map((source) => [source.path, source]));
  }

  forget(): void {
    this.modules = new Map();
  }

  /** In a box, since exports may be a thenable. */
  async load({ path, hasNames }: Entry): Promise<{ exports: unknown }> {
    const source = this.sources.get(path);
    if (!source)
      return { exports: hasNames ? await importerAt(path)(pathToFileURL(path).href) : createRequire(path)(path) };
    if (!this.awaiting.has(path)) this.awaiting.set(path, await this.prepare(source, new Set()));
    for (const slow of this.awaiting.get(path) ?? []) if (!this.modules.has(slow.path)) await this.evaluate(slow);
    return { exports: this.require(source) };
  }

  private async prepare(source: Compiled, seen: Set<Compiled>): Promise<Compiled[]> {
    if (seen.has(source)) return [];
    seen.add(source);
    const awaiting: Compiled[] = [];
    for (const [specifier, path] of source.imports) {
      const inner = path === undefined ? undefined : this.sources.get(path);
      if (inner) awaiting.push(...(await this.prepare(inner, seen)));
      else if (source.isModule) await this.importAhead(source, specifier);
    }
    return source.awaits ? [...awaiting, source] : awaiting;
  }

  /** What fails here gets another chance, by `require`. */
  private async importAhead(source: Compiled, specifier: string): Promise<void> {
    const namespace = await importerAt(source.path)(specifier).catch(() => undefined);
    const known = cached(this.imported, source, () => new Map<string, unknown>());
    if (namespace) known.set(specifier, { ...namespace, ['__esModule']: true });
  }

  private require(source: Compiled): unknown {
    if (!this.modules.has(source.path)) this.evaluate(source);
    return this.modules.get(source.path)?.exports;
  }

  private evaluate(source: Compiled): unknown {
    const { path } = source;
    const { require, meta } = cached(this.locals, source, () => ({
      require: this.requireFor(source),
      meta: { ...metaOf(path), ...this.moreMeta },
    }));
    const folder = meta.dirname;
    const module = {
      exports: {},
      id: path,
      filename: path,
      path: folder,
      paths: [],
      parent: {},
      children: [],
      require,
    };

    this.modules.set(path, module);
    try {
      const body = cached(this.bodies, source, () => compile(source));
      return body.call(module.exports, module.exports, require, module, path, folder, meta);
    } catch (error) {
      this.modules.delete(path);
      throw error;
    }
  }

  private requireFor(source: Compiled): NodeJS.Require {
    const native = createRequire(source.path);
    const targets = new Map<string, Compiled | null>();
    const targetOf = (specifier: string): Compiled | null =>
      this.sources.get(source.imports.get(specifier) ?? attempt(() => native.resolve(specifier)) ?? '') ?? null;
    const require = (specifier: string): unknown => {
      const target = cached(targets, specifier, () => targetOf(specifier));
      return target ? this.require(target) : (this.imported.get(source)?.get(specifier) ?? native(specifier));
    };
    return Object.assign(require, native);
  }
}

const metaOf = (path: string): Meta => ({ url: pathToFileURL(path).href, filename: path, dirname: dirname(path) });

/** The inner function lets the code declare a name of the outer one for itself. */
function compile({ path, code, awaits }: Compiled): Body {
  const inner = `${awaits ? 'async ' : ''}function(){${code.replace(/^#!/, '//')}\n}`;
  return runInThisContext(`(function(${LOCALS}){return(${inner}).call(this)})`, { filename: path }) as Body;
}

/** An `import()` that resolves as one in that file would. */
function importerAt(path: string): Importer {
  const module = new Module(path);
  const compileIn = Reflect.get(module, '_compile') as (code: string, path: string) => void;
  compileIn.call(module, 'module.exports = (specifier) => import(specifier);', path);
  return module.exports as Importer;
}
