/** Loads the project's modules anew, with their opened texts. The program's entry is never run. */
import { resolve } from 'node:path';
import { isObject, peek } from '../peek.ts';
import type { Nodes } from '../state/graph.ts';
import { mapSpots, type Spot } from '../state/stack.ts';
import { compile, type Compiled } from './compile.ts';
import { hooks } from './hooks.ts';
import { Source } from './source.ts';
import type { TestSource } from './state.ts';

const Module = process.getBuiltinModule('node:module');
const { realpathSync } = process.getBuiltinModule('node:fs');
const { pathToFileURL } = process.getBuiltinModule('node:url');

type Compile = (this: unknown, text: string, path: string, ...rest: unknown[]) => unknown;

const prototype = Module.prototype as unknown as Record<'_compile', Compile>;
const cache = Reflect.get(Module, '_cache') as Record<string, unknown>;
const NEVER_AGAIN = 'it would start the program';

/** An ES module is loaded once for each URL, so each round has a query of its own. A `null` text is an entry's. */
const IMPORT_HOOKS = `
let query, texts;
export const initialize = (data) => ({ query, texts } = data);
export async function resolve(specifier, context, next) {
  const found = await next(specifier, context);
  const isOurs = context.parentURL?.endsWith(query) && found.url.startsWith('file:') && !found.url.includes('?');
  return isOurs ? { ...found, url: found.url + query } : found;
}
export async function load(url, context, next) {
  const source = url.endsWith(query) ? texts.get(url.slice(0, -query.length)) : undefined;
  if (source === null) throw new Error('${NEVER_AGAIN}');
  return source === undefined ? next(url, context) : { format: 'module', source, shortCircuit: true };
}`;

export interface Project {
  /** An absolute path. */
  readonly root: string;
  readonly files: readonly TestSource[];
  /** By file, where compiling is not to be done here. */
  readonly compiled?: Readonly<Record<number, Compiled | undefined>>;
}

export class Modules {
  /** By file. */
  readonly exports = new Map<number, unknown>();
  readonly problems = new Map<number, string>();
  private readonly sources = new Map<number, Source>();
  private readonly paths: readonly string[];
  private readonly before = { cache: { ...cache }, compile: prototype['_compile'] };
  private query: string | undefined;

  /** Opens the places that the nodes name. Until `close`, all that is required comes through here. */
  constructor(
    private readonly project: Project,
    nodes: Nodes,
  ) {
    this.paths = project.files.map(({ path }) => realPath(resolve(project.root, path)));
    for (const [file, places] of placesIn(nodes)) this.open(file, places);
    const texts = this.textsOf('commonjs');
    const { compile: next } = this.before;
    prototype['_compile'] = function (text, path, ...rest) {
      if (texts.get(path) === null) throw new Error(NEVER_AGAIN);
      return next.call(this, texts.get(path) ?? text, path, ...rest);
    };
    this.forget();
  }

  /** The files that are to be loaded, each after the one that brought in its package. */
  get order(): number[] {
    const { files } = this.project;
    const all = [...files.flatMap(({ after }) => after ?? []), ...files.keys()];
    return [...new Set(all)].filter((file) => files[file]?.isLoaded);
  }

  sourceOf(file: unknown): Source | undefined {
    return this.sources.get(file as number);
  }

  /** What goes wrong is noted among the problems. */
  async load(file: number): Promise<void> {
    const path = this.paths[file] ?? '';
    hooks().isLoading = true;
    try {
      if (this.project.files[file]?.format === 'commonjs') this.exports.set(file, Module.createRequire(path)(path));
      else this.exports.set(file, await moduleAt(path).import(pathToFileURL(path).href + this.register()));
    } catch (error) {
      this.problems.set(file, messageOf(error));
    } finally {
      hooks().isLoading = false;
    }
  }

  /** An addon cannot be loaded twice. */
  forget(): void {
    for (const path of Object.keys(cache)) if (!path.endsWith('.node')) delete cache[path];
    this.query = undefined;
  }

  close(): void {
    this.forget();
    Object.assign(cache, this.before.cache);
    prototype['_compile'] = this.before.compile;
  }

  /** The stack, with the positions that the files have. */
  corrected(stack: string): string {
    const sources = [...this.sources.values()];
    return mapSpots(stack, (spot): Spot => sources.find(({ path }) => path === spot.path)?.locate(spot) ?? spot);
  }

  private open(file: number, places: ReadonlySet<string>): void {
    const [path, described] = [this.paths[file], this.project.files[file]];
    if (path === undefined || !described) return;
    try {
      this.sources.set(
        file,
        new Source(path, described, this.project.compiled?.[file] ?? compile(path, described), places),
      );
    } catch (error) {
      this.problems.set(file, messageOf(error));
    }
  }

  private textsOf(format: TestSource['format']): Map<string, string | null> {
    const texts = this.project.files.flatMap((file, number): [string, string | null][] => {
      const text = file.isEntry
        ? null
        : file.isLoaded && file.format === format
          ? this.sources.get(number)?.opened
          : undefined;
      return text === undefined ? [] : [[this.paths[number] ?? '', text]];
    });
    return new Map(texts);
  }

  private register(): string {
    if (this.query !== undefined) return this.query;
    const query = (this.query = `?restored=${hooks().opened.push([])}`);
    const texts = new Map(Array.from(this.textsOf('module'), ([path, text]) => [pathToFileURL(path).href, text]));
    Module.register(`data:text/javascript,${encodeURIComponent(`${IMPORT_HOOKS}//${query}`)}`, {
      data: { query, texts },
    });
    return query;
  }
}

interface Surroundings {
  readonly evaluate: (code: string) => unknown;
  readonly import: (specifier: string) => Promise<unknown>;
  readonly require: NodeJS.Require;
}

const plainCompile = prototype['_compile'];

/** What code has that stands in a file of CommonJS at this path, with none of that file's own. */
export function moduleAt(path: string): Surroundings {
  const module = Object.assign(new Module(path), {
    filename: path,
    paths: Module.createRequire(path).resolve.paths('-') ?? [],
  });
  const text =
    'module.exports = { evaluate: (__nulliusCode) => eval(__nulliusCode), import: (url) => import(url), require };';
  plainCompile.call(module, text, path);
  const surroundings = module.exports as Surroundings;
  module.exports = {};
  return surroundings;
}

function placesIn(nodes: Nodes): Map<number, Set<string>> {
  const places = new Map<number, Set<string>>();
  const note = (file: unknown, place: unknown): unknown =>
    places.set(file as number, (places.get(file as number) ?? new Set<string>()).add(String(place)));
  for (const node of Object.values(nodes)) {
    const [first, second, ...rest] = node?.made ?? [];
    if (/^(?:function|scope|live-scope)$/.test(node?.is ?? '')) note(first, second);
    if (node?.is === 'live' && second === 'private') note(rest[0], rest[1]);
    for (const [file, place] of node?.privates ?? []) note(file, place);
  }
  return places;
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

export function messageOf(error: unknown): string {
  const message = isObject(error) ? peek(error, 'message') : error;
  return typeof message === 'string' ? (message.split('\n')[0] ?? '') : 'it throws';
}
