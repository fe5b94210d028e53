/**
 * What the TypeScript compiler may read beside the sources of a unit. It does not tell, so this errs on the side of too
 * much. No absolute path goes into the digest, so that a copy of the project has the same one.
 */
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { digestOfData } from './digest.ts';
import { declarationOf, isAsset, isDeclaration, isTypeScript } from './file-kinds.ts';
import { contentOfInstalled } from './installed.ts';
import { asObject } from './json.ts';
import type { Codebase } from './load.ts';
import { memoize } from './memoize.ts';
import { type Package, splitSpecifier } from './packages.ts';
import { ancestors, slashed } from './paths.ts';
import { lookUp } from './patterns.ts';
import { importsIn, isRelative } from './specifiers.ts';
import type { Survey } from './survey.ts';
import { publicTargets } from './targets.ts';
import type { Tsconfig } from './tsconfig.ts';
import type { Unit } from './units.ts';

/** By the folder of an installed package: its stamp, and the digest of its content at that time. */
export type KnownPackages = Map<string, readonly [stamp: string, digest: string]>;

const LOCKFILES = ['package-lock.json', 'npm-shrinkwrap.json', 'yarn.lock', 'pnpm-lock.yaml', 'bun.lock', 'bun.lockb'];
const REFERENCE = /^\/\/\/\s*<reference\s+path\s*=\s*['"]([^'"]+)/gm;

/** Files of the project, and the folders of installed packages. */
interface Inputs {
  readonly files: Set<string>;
  readonly installed: Set<string>;
}

export class TypeInputs {
  private readonly survey: Survey;
  private readonly loaded: ReadonlySet<string>;

  constructor(
    private readonly codebase: Codebase,
    private readonly known: KnownPackages,
  ) {
    this.survey = codebase.survey;
    this.loaded = new Set(codebase.project.files.map(({ path }) => path));
  }

  digestOf({ packages, files }: Unit): string {
    const { cwd, disk, tsconfigs } = this.survey;
    const configs = new Set(files.flatMap(({ path }) => tsconfigs.governing(path) ?? []));
    const inputs: Inputs = { files: new Set(), installed: new Set() };
    for (const owner of packages) this.addPackage(inputs, owner);
    for (const config of configs) for (const input of config.inputs) this.addDeclarations(inputs, input);
    for (const { path, text } of files) this.addImports(inputs, path, text);
    for (const path of inputs.files) if (isDeclaration(path)) this.addImports(inputs, path, disk.text(path));
    for (const root of inputs.installed) for (const other of this.dependenciesOf(root)) inputs.installed.add(other);
    return digestOfData([
      [...configs].map((config) => this.describe(config)),
      [...inputs.files].map((path) => [slashed(cwd, path), disk.digest(path)]),
      [...inputs.installed].map((root) => [basename(root), this.contentOf(root)]),
    ]);
  }

  private addPackage(inputs: Inputs, owner: Package): void {
    const { disk, probe } = this.survey;
    // The folder of loose files may be the home folder.
    if (!owner.loose) this.addDeclarations(inputs, owner.root);
    for (const target of publicTargets(owner)) this.addFile(inputs, probe.fileOrFolder(target, true));
    for (const folder of ancestors(owner.root)) {
      for (const name of LOCKFILES) this.addFile(inputs, join(folder, name));
      const types = join(folder, 'node_modules', '@types');
      for (const { name } of disk.children(types)) inputs.installed.add(disk.realPath(join(types, name)));
    }
  }

  private addDeclarations(inputs: Inputs, start: string): void {
    if (isDeclaration(start)) this.addFile(inputs, start);
    for (const path of this.declarationsUnder(start)) inputs.files.add(path);
  }

  private addImports(inputs: Inputs, from: string, text: string): void {
    const { packages, workspaces } = this.survey;
    const referenced = Array.from(text.matchAll(REFERENCE), ([, path]) => `./${path}`);
    const imported = this.codebase.gathered.imports.get(from)?.keys() ?? importsIn(text).specifiers;
    for (const specifier of [...imported, ...referenced]) {
      for (const path of this.pathsFor(specifier, from))
        for (const file of this.filesAt(path)) this.addFile(inputs, file);
      if (isRelative(specifier) || isAbsolute(specifier)) continue;
      const { name } = splitSpecifier(specifier);
      const root = packages.installed(name, dirname(from));
      if (root !== undefined && workspaces.find(name, dirname(from))?.root !== root) inputs.installed.add(root);
      else if (root !== undefined) this.addDeclarations(inputs, root);
    }
  }

  /** Where the compiler looks. It reads tests, JSON and build output, which we leave out or map to sources. */
  private pathsFor(specifier: string, from: string): string[] {
    if (isRelative(specifier) || isAbsolute(specifier)) return [resolve(dirname(from), specifier)];
    const { baseUrl, paths = {} } = this.survey.tsconfigs.governing(from) ?? {};
    const alias = lookUp(paths, specifier);
    return [...(alias?.value.map(alias.fill) ?? []), ...(baseUrl === undefined ? [] : [join(baseUrl, specifier)])];
  }

  private readonly filesAt = memoize((path: string): string[] => {
    const file = this.survey.probe.fileOrFolder(path, true);
    if (file === undefined) return [];
    return this.survey.disk.isListed(declarationOf(file)) ? [file, declarationOf(file)] : [file];
  });

  private addFile(inputs: Inputs, path: string | undefined): void {
    if (path === undefined || this.loaded.has(path) || (isAsset(path) && !/\.(?:json|yaml|lock)$/.test(path))) return;
    if (this.survey.disk.isFile(path)) inputs.files.add(path);
  }

  /** With each `package.json`, which says where they are. */
  private readonly declarationsUnder = memoize((folder: string): string[] =>
    this.survey.disk.children(folder).flatMap((child) => {
      const { name } = child;
      if (child.isDirectory())
        return name === 'node_modules' || name.startsWith('.') ? [] : this.declarationsUnder(join(folder, name));
      if (!isDeclaration(name) && name !== 'package.json') return [];
      return child.isFile() || this.survey.disk.isFile(join(folder, name)) ? [join(folder, name)] : [];
    }),
  );

  /** Only declarations lead the compiler on to other packages. */
  private readonly dependenciesOf = memoize((root: string): string[] => {
    const { disk, packages } = this.survey;
    if (!disk.installed(root).names.some(isTypeScript)) return [];
    const { dependencies, peerDependencies } = packages.manifestIn(root) ?? {};
    const names = Object.keys({ ...asObject(dependencies), ...asObject(peerDependencies) });
    return names.flatMap((name) => packages.installed(name, root) ?? []);
  });

  private contentOf(root: string): string {
    const installed = this.survey.disk.installed(root);
    const [stamp, known] = this.known.get(root) ?? [];
    const digest = stamp === installed.stamp && known !== undefined ? known : contentOfInstalled(root, installed);
    this.known.set(root, [installed.stamp, digest]);
    return digest;
  }

  private describe({ folder, baseUrl, paths, rootDirs, inputs }: Tsconfig): unknown {
    const named = (list: readonly (string | undefined)[]): unknown => list.map((path) => this.nameOf(path));
    const aliases = Object.entries(paths).map(([pattern, targets]) => [pattern, named(targets)]);
    return [named([folder, baseUrl]), named(rootDirs), named(inputs), aliases];
  }

  private nameOf(path: string | undefined): string | undefined {
    return path && slashed(this.survey.cwd, path);
  }
}
