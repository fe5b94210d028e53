import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { Contents } from './contents.ts';
import type { Disk } from './disk.ts';
import { type Exclusions, isInstalledUnder } from './exclusions.ts';
import { isAsset, isSource, isTypeScript } from './file-kinds.ts';
import type { Origins } from './origins.ts';
import { dependsOn, type Package, type Packages, splitSpecifier } from './packages.ts';
import { isInside, segments } from './paths.ts';
import { lookUp } from './patterns.ts';
import type { Probe } from './probe.ts';
import type { ImportStyle, Resolution } from './project.ts';
import { isAlias, isRelative } from './specifiers.ts';
import { exportedTargets, importedTargets } from './targets.ts';
import type { Tsconfigs } from './tsconfig.ts';
import type { Workspaces } from './workspaces.ts';

/** Where an import leads. A `file` is code of the project, which may be missing or left out. */
export type Location = Exclude<Resolution, { kind: 'source' }> | { readonly kind: 'file'; readonly path: string };

const DEPENDENCY: Location = { kind: 'dependency' };
const UNREAD: Location = { kind: 'unread' };
/** With these, a bundler hands over something other than the module's exports. */
const LOADER_QUERY = /[?&](?:raw|url|inline|worker|sharedworker)\b/;

/** Works with nothing installed and nothing built, which is why it is not Node's algorithm alone. */
export class Locator {
  constructor(
    private readonly disk: Disk,
    private readonly packages: Packages,
    private readonly workspaces: Workspaces,
    private readonly tsconfigs: Tsconfigs,
    private readonly exclusions: Exclusions,
    private readonly probe: Probe,
    private readonly contents: Contents,
    private readonly origins: Origins,
    private readonly named: ReadonlySet<string>,
  ) {}

  locate(written: string, from: string, style: ImportStyle): Location {
    if (isBuiltin(written) || written.startsWith('node:')) {
      return { kind: 'builtin', name: written.replace(/^node:/, '') };
    }
    if (LOADER_QUERY.test(written)) return DEPENDENCY;
    const specifier = written.replace(/\?.*/, '');
    if (isRelative(specifier) || isAbsolute(specifier)) return this.byPath(specifier, from);
    return (
      this.byTsconfig(specifier, from) ??
      this.byImports(specifier, from, style) ??
      this.byPackageName(specifier, from, style) ??
      this.byBundlerAlias(specifier, from) ??
      (isAlias(specifier) && !isAsset(specifier) ? UNREAD : DEPENDENCY)
    );
  }

  /** For a specifier found in text, where we do not know whether it is imported or required. */
  locateEitherWay(specifier: string, from: string): Location[] {
    const imported = this.locate(specifier, from, 'import');
    return isRelative(specifier) ? [imported] : [imported, this.locate(specifier, from, 'require')];
  }

  private byPath(specifier: string, from: string): Location {
    const path = resolve(dirname(from), specifier);
    const namesFolder = /(?:^|\/)\.{0,2}$/.test(specifier);
    const file = namesFolder ? this.probe.folder(path, isTypeScript(from)) : this.complete([path], from);
    return this.at(file ?? this.complete(this.elsewhere(specifier, from), from) ?? path, from);
  }

  /** A web project's `/src/a.js` starts at its root, and `rootDirs` merges several folders into one. */
  private elsewhere(specifier: string, from: string): string[] {
    if (isAbsolute(specifier)) return [join(this.packages.ownerOfFile(from).root, specifier)];
    const path = resolve(dirname(from), specifier);
    const roots = this.tsconfigs.governing(from)?.rootDirs ?? [];
    const own = roots.filter((root) => isInside(path, root));
    return own.flatMap((ownRoot) => roots.map((root) => join(root, ...segments(ownRoot, path))));
  }

  private byTsconfig(specifier: string, from: string): Location | undefined {
    const config = this.tsconfigs.governing(from);
    if (!config) return undefined;
    const alias = lookUp(config.paths, specifier);
    const aliased = alias ? alias.value.map(alias.fill) : [];
    const file = this.complete([...aliased, ...(config.baseUrl ? [join(config.baseUrl, specifier)] : [])], from);
    // Declarations alone describe a package that is found in the ordinary way.
    if (file !== undefined && !file.endsWith('.d.ts') && file !== from) return this.at(file, from);
    const source = aliased.map((path) => this.sourceFor(path, from)).find((path) => path !== undefined);
    return source === undefined ? undefined : this.at(source, from);
  }

  private byImports(specifier: string, from: string, style: ImportStyle): Location | undefined {
    if (!specifier.startsWith('#')) return undefined;
    const owner = this.packages.ownerOfFile(from);
    const [target, ...others] = importedTargets(owner, specifier, style);
    if (target === undefined || target.startsWith('#')) return undefined;
    if (!isRelative(target)) return this.locate(target, from, style);
    const fileOf = (written: string): string =>
      this.complete([resolve(owner.root, written)], from) ?? resolve(owner.root, written);
    // Conditions choose between two sources, and a proof must hold for either.
    if (
      others.some(
        (other) =>
          isRelative(other) &&
          fileOf(other) !== fileOf(target) &&
          this.isKept(fileOf(other)) &&
          this.isKept(fileOf(target)),
      )
    )
      return UNREAD;
    return this.at(fileOf(target), from);
  }

  private byPackageName(specifier: string, from: string, style: ImportStyle): Location | undefined {
    const { name, subpath } = splitSpecifier(specifier);
    const owner = this.workspaces.find(name, dirname(from));
    if (!owner) return undefined;
    const targets = exportedTargets(owner, subpath, style).map((target) => this.complete([target], from) ?? target);
    if (isAsset(targets[0] ?? subpath)) return DEPENDENCY;
    const [path] = [
      ...targets.flatMap((target) => (this.isKept(target) ? [target] : this.sourcesBehind(target, owner))),
      ...this.origins.named([join(owner.root, 'src')], [subpath], owner),
    ];
    return path === undefined ? UNREAD : { kind: 'file', path };
  }

  /** Aliases that only a bundler's configuration declares, which we do not run. They nearly always start at `src`. */
  private byBundlerAlias(specifier: string, from: string): Location | undefined {
    const owner = this.packages.ownerOfFile(from);
    const { name } = splitSpecifier(specifier);
    if (!isAlias(specifier) && (!specifier.includes('/') || dependsOn(owner, name))) return undefined;
    const rest = specifier.replace(/^[@~$#]\/?/, '');
    const bases = [join(owner.root, 'src'), ...(isAlias(specifier) || name === 'src' ? [owner.root] : [])];
    const paths = bases.map((base) => join(base, rest));
    const file = this.complete(paths, from);
    if (file === undefined || file === from || this.packages.installed(name, dirname(from))) return undefined;
    return this.at(file, from);
  }

  private complete(paths: readonly string[], from: string): string | undefined {
    return paths.map((path) => this.probe.fileOrFolder(path, isTypeScript(from))).find((file) => file !== undefined);
  }

  private at(path: string, from: string): Location {
    if (isAsset(path) || isInstalledUnder(dirname(from), path)) return DEPENDENCY;
    return { kind: 'file', path: this.isKept(path) ? path : (this.sourceFor(path, from) ?? path) };
  }

  /** The source to read in place of build output. */
  private sourceFor(output: string, from: string): string | undefined {
    const owner = this.packages.ownerOfFile(output);
    const reasons = this.exclusions.along(output, owner);
    const mayBeBuilt = !this.disk.isFile(output) || reasons.has('output') || reasons.has('ignored');
    const sources = mayBeBuilt ? this.sourcesBehind(output, owner) : this.origins.stated(output, owner);
    return sources.find((source) => source !== from);
  }

  private sourcesBehind(output: string, owner: Package): string[] {
    return [...this.origins.stated(output, owner), ...this.origins.guessed(output, owner)];
  }

  private isKept(path: string): boolean {
    return (
      this.named.has(path) || (isSource(path) && this.contents.of(this.packages.ownerOfFile(path)).sources.has(path))
    );
  }
}
