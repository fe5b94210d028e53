/** Keeps the program's stack traces as they would be without probes, whoever formats them. */
import { isObject } from '../peek.ts';
import { pathOf, type Spot } from '../state/stack.ts';
import type { RewrittenFiles } from './rewritten.ts';

type Site = NodeJS.CallSite;
type Formatter = (this: unknown, error: unknown, sites: Site[]) => unknown;

export interface Trace {
  /** The entries that lie in files, before any source map is applied. */
  readonly spots: readonly Spot[];
  readonly hasModules: boolean;
  /** The innermost entry with a source is one of Node's own. */
  readonly beginsInNode: boolean;
}

const PROPERTY = 'prepareStackTrace';
const { apply, defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;

export class Traces {
  private readonly traces = new WeakMap<object, Trace>();
  private readonly wrappers = new WeakMap<object, Formatter>();
  /** By the name of a script. */
  private readonly paths = new Map<string, string | undefined>();
  private getter: (() => unknown) | undefined;

  /** `own` is the script that has this code. */
  constructor(
    private readonly files: RewrittenFiles,
    private readonly own: string,
  ) {}

  /** The program may have frozen `Error`, or defined the property anew. */
  get areCorrected(): boolean {
    return this.getter !== undefined && getOwnPropertyDescriptor(Error, PROPERTY)?.get === this.getter;
  }

  /** Nothing until the error's stack has been read. */
  of(error: unknown): Trace | undefined {
    return isObject(error) ? this.traces.get(error) : undefined;
  }

  install(): void {
    const first: unknown = Reflect.get(Error, PROPERTY);
    if (typeof first !== 'function') return;
    const usual = this.wrap(first as Formatter, first.name === 'ErrorPrepareStackTrace');
    let current = usual;
    const choose = (value: unknown): void => {
      current = typeof value === 'function' ? this.wrap(value as Formatter, false) : usual;
    };
    function set(this: object, value: unknown): void {
      if (this === Error) choose(value);
      else defineProperty(this, PROPERTY, { value, writable: true, enumerable: true, configurable: true });
    }
    this.getter = () => current;
    defineProperty(Error, PROPERTY, { get: this.getter, set, configurable: true });
  }

  private wrap(format: Formatter, isOfNode: boolean): Formatter {
    const known = this.wrappers.get(format);
    if (known) return known;
    const correct = (error: unknown, sites: Site[]): Site[] => this.corrected(error, sites, isOfNode);
    const wrapper: Formatter = function (error, sites) {
      return apply(format, this, [error, correct(error, sites)]);
    };
    this.wrappers.set(format, wrapper).set(wrapper, wrapper);
    return wrapper;
  }

  /** One formatter may call another, with the same sites or with copies of its own. */
  private corrected(error: unknown, all: Site[], isForNode: boolean): Site[] {
    try {
      const sites = all.filter((site) => this.pathAt(site) !== this.own);
      const spots = sites.flatMap((site) => this.correct(site, isForNode) ?? []);
      const names = sites.flatMap((site) => site.getFileName() ?? []);
      const hasModules = names.some((name) => name.startsWith('file:'));
      const beginsInNode = names[0]?.startsWith('node:') ?? false;
      if (isObject(error) && sites.every(isOfEngine)) this.traces.set(error, { spots, hasModules, beginsInNode });
      return sites;
    } catch {
      return all;
    }
  }

  private correct(site: Site, isForNode: boolean): Spot | undefined {
    const path = this.pathAt(site);
    if (path === undefined || !isOfEngine(site)) return undefined;
    for (const method of ['getColumnNumber', 'toString']) deleteProperty(site, method);
    const [line, loadedColumn] = [site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1];
    const file = this.files.at(path);
    const column = file?.originalColumn(line, loadedColumn) ?? loadedColumn;
    if (column !== loadedColumn && !(isForNode && file?.isMappedByNode)) moveTo(site, column);
    return { path, line, column };
  }

  private pathAt(site: Site): string | undefined {
    const name = site.getFileName();
    if (!name) return undefined;
    if (!this.paths.has(name)) this.paths.set(name, pathOf(name));
    return this.paths.get(name);
  }
}

const isOfEngine = (site: Site): boolean => !Object.hasOwn(site, 'getFileName');

function moveTo(site: Site, column: number): void {
  const text = (site as { toString(): string }).toString().replace(/:\d+(?=\)?$)/, `:${column}`);
  defineProperty(site, 'getColumnNumber', { value: () => column, configurable: true });
  defineProperty(site, 'toString', { value: () => text, configurable: true });
}
