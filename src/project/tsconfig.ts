import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { Disk } from './disk.ts';
import { asObject, asString, asStrings, isObject, type JsonObject, parseLenientJson } from './json.ts';
import { memoize } from './memoize.ts';
import { type Package, type Packages, splitSpecifier } from './packages.ts';
import { fixedPart, isInside } from './paths.ts';
import type { TypeImports } from './project.ts';
import type { Surroundings } from './surroundings.ts';
import type { Workspaces } from './workspaces.ts';

/** What a `tsconfig.json` and its bases say about where files are. Paths are absolute. */
export interface Tsconfig {
  readonly folder: string;
  /** Some of it could not be understood, so imports may go where we do not see. */
  readonly broken: boolean;
  readonly baseUrl: string | undefined;
  readonly paths: Readonly<Record<string, readonly string[]>>;
  readonly rootDir: string | undefined;
  readonly rootDirs: readonly string[];
  readonly outDir: string | undefined;
  readonly emitsCode: boolean;
  readonly typeImports: TypeImports;
  readonly emit: Emit;
  /** The files and folders that `files` and `include` start from. */
  readonly inputs: readonly string[];
  readonly references: readonly string[];
}

/** What changes the meaning of the compiled code. */
export interface Emit {
  readonly definesFields: boolean;
  readonly experimentalDecorators: boolean;
  readonly jsx: string | undefined;
  readonly jsxFactory: string | undefined;
  readonly jsxImportSource: string | undefined;
}

/** One file of an `extends` chain. */
interface Layer {
  readonly folder: string;
  readonly json: JsonObject;
  readonly broken: boolean;
}

const GOVERNING_NAMES = ['tsconfig.json', 'jsconfig.json', 'tsconfig.base.json'];

export class Tsconfigs {
  constructor(
    private readonly disk: Disk,
    private readonly surroundings: Surroundings,
    private readonly packages: Packages,
    private readonly workspaces: Workspaces,
  ) {}

  /** The configuration that the file is compiled with. */
  governing(file: string): Tsconfig | undefined {
    const configs = this.nearest(dirname(file));
    return configs.find((config) => config.inputs.some((input) => isInside(file, input))) ?? configs[0];
  }

  /** Every configuration that may build a package, such as `tsconfig.esm.json`. */
  readonly building = memoize(({ root }: Package): readonly Tsconfig[] => {
    const paths = [root, join(root, 'src')].flatMap((folder) =>
      this.disk
        .children(folder)
        .filter(({ name }) => /^[tj]sconfig.*\.json$/.test(name))
        .map(({ name }) => join(folder, name)),
    );
    return this.withReferences(paths);
  });

  private readonly nearest = memoize((folder: string): readonly Tsconfig[] => {
    const own = GOVERNING_NAMES.map((name) => join(folder, name)).find((path) => this.disk.isFile(path));
    if (own !== undefined) return this.withReferences([own]);
    const parent = this.surroundings.parentOf(folder);
    return parent === undefined ? [] : this.nearest(parent);
  });

  private withReferences(start: readonly string[]): Tsconfig[] {
    const paths = new Set(start);
    for (const path of paths) {
      for (const reference of this.read(path).references) {
        const file = this.configAt(reference);
        if (file !== undefined) paths.add(file);
      }
    }
    return [...paths].map((path) => this.read(path));
  }

  private readonly read = memoize((path: string): Tsconfig => merge(dirname(path), this.layers(path, [])));

  /** The file, then its bases, in the order in which they win. */
  private layers(path: string, extenders: readonly string[]): Layer[] {
    if (extenders.includes(path)) return [];
    const folder = dirname(path);
    const { value: json, broken } = parseLenientJson(this.disk.text(path));
    const bases = asStrings(json.extends).flatMap((specifier) => this.findBase(specifier, folder) ?? []);
    return [{ folder, json, broken }, ...bases.reverse().flatMap((base) => this.layers(base, [...extenders, path]))];
  }

  private findBase(specifier: string, folder: string): string | undefined {
    if (specifier.startsWith('.') || isAbsolute(specifier)) return this.configAt(resolve(folder, specifier));
    const { name, subpath } = splitSpecifier(specifier);
    const root = this.packages.installed(name, folder) ?? this.workspaces.find(name, folder)?.root;
    if (root === undefined) return undefined;
    const exported = asString(asObject(this.packages.manifestIn(root)?.exports)[subpath]);
    return this.configAt(join(root, exported?.endsWith('.json') ? exported : subpath));
  }

  private configAt(path: string): string | undefined {
    const found = [path, `${path}.json`, join(path, 'tsconfig.json')].find((file) => this.disk.isFile(file));
    return found === undefined ? undefined : this.disk.realPath(found);
  }
}

function merge(folder: string, layers: readonly Layer[]): Tsconfig {
  const options = layers.map((layer) => ({ ...layer, json: asObject(layer.json.compilerOptions) }));
  const [baseUrl] = pathsOf('baseUrl', options, folder);
  const listsInputs = declaring('files', layers) ?? declaring('include', layers);
  const inputs = [...pathsOf('files', layers, folder), ...pathsOf('include', layers, folder)];
  return {
    folder,
    broken: layers.some((layer) => layer.broken),
    baseUrl,
    paths: aliases(declaring('paths', options), baseUrl, folder),
    rootDir: pathsOf('rootDir', options, folder)[0],
    rootDirs: pathsOf('rootDirs', options, folder),
    outDir: pathsOf('outDir', options, folder)[0],
    emitsCode: !['noEmit', 'emitDeclarationOnly'].some((name) => declaring(name, options)?.json[name] === true),
    typeImports: typeImportsOf(options),
    emit: emitOf(options),
    inputs: listsInputs ? inputs.map(fixedPart) : [folder],
    references: referencesOf(layers[0]?.json.references).map((path) => resolve(folder, path)),
  };
}

function typeImportsOf(options: readonly Layer[]): TypeImports {
  const valueOf = (name: string): unknown => declaring(name, options)?.json[name];
  if (valueOf('verbatimModuleSyntax') === true) return 'kept';
  const mayKeep = ['emitDecoratorMetadata', 'preserveValueImports'].some((name) => valueOf(name) === true);
  return mayKeep || (valueOf('importsNotUsedAsValues') ?? 'remove') !== 'remove' ? 'either' : 'removed';
}

function emitOf(options: readonly Layer[]): Emit {
  const valueOf = (name: string): unknown => declaring(name, options)?.json[name];
  const isRecent = /^es(?:next|202[2-9]|20[3-9])/i.test(asString(valueOf('target')) ?? '');
  return {
    definesFields: (valueOf('useDefineForClassFields') ?? isRecent) === true,
    experimentalDecorators: valueOf('experimentalDecorators') === true,
    jsx: asString(valueOf('jsx')),
    jsxFactory: asString(valueOf('jsxFactory')),
    jsxImportSource: asString(valueOf('jsxImportSource')),
  };
}

function declaring(name: string, layers: readonly Layer[]): Layer | undefined {
  return layers.find((layer) => layer.json[name] !== undefined);
}

function pathsOf(name: string, layers: readonly Layer[], configDir: string): string[] {
  const layer = declaring(name, layers);
  return layer ? absolute(layer.json[name], layer.folder, configDir) : [];
}

function aliases(layer: Layer | undefined, baseUrl: string | undefined, configDir: string): Tsconfig['paths'] {
  if (!layer) return {};
  const entries = Object.entries(asObject(layer.json.paths));
  return Object.fromEntries(entries.map(([key, paths]) => [key, absolute(paths, baseUrl ?? layer.folder, configDir)]));
}

function absolute(paths: unknown, base: string, configDir: string): string[] {
  return asStrings(paths).map((path) =>
    resolve(
      base,
      path.replace('${configDir}', () => configDir),
    ),
  );
}

function referencesOf(value: unknown): string[] {
  return [value].flat().flatMap((reference) => (isObject(reference) ? asStrings(reference.path) : []));
}
