import { dirname, join } from 'node:path';
import type { Disk } from './disk.ts';
import { asObject, type JsonObject, parseJson } from './json.ts';
import { memoize } from './memoize.ts';
import { ancestors, isInside, segments } from './paths.ts';
import type { SourceFile } from './project.ts';
import type { Surroundings } from './surroundings.ts';

export interface Package {
  readonly root: string;
  /** Empty where `package.json` is broken or missing. */
  readonly manifest: JsonObject;
  /** True for a folder of files with no `package.json` around them. */
  readonly loose: boolean;
  readonly broken: boolean;
}

const MARKER_FIELDS = new Set(['type', 'sideEffects', 'private']);
const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];
/** How far above the current folder a `package.json` without a name is still believed. */
const NAMELESS_REACH = 2;

/** Which package a folder belongs to. */
export class Packages {
  constructor(
    private readonly disk: Disk,
    private readonly surroundings: Surroundings,
    private readonly namedFolders: readonly string[],
  ) {}

  readonly at = memoize((root: string): Package => {
    const manifest = parseJson(this.disk.text(join(root, 'package.json')));
    return { root, manifest: manifest ?? {}, loose: false, broken: manifest === undefined };
  });

  readonly ownerOf = memoize((folder: string): Package => {
    const roots = this.surroundings.upFrom(folder).filter((root) => this.manifestIn(root) && !this.isStray(root));
    const root = roots.find((candidate) => !isMarker(this.at(candidate).manifest)) ?? roots.at(-1);
    return root === undefined ? this.looseAt(this.looseRootOf(folder)) : this.at(root);
  });

  readonly manifestIn = memoize((folder: string): JsonObject | undefined => {
    return this.disk.isFile(join(folder, 'package.json')) ? this.at(folder).manifest : undefined;
  });

  ownerOfFile(file: string): Package {
    return this.ownerOf(dirname(file));
  }

  isRoot(folder: string): boolean {
    return this.manifestIn(folder) !== undefined && this.ownerOf(folder).root === folder;
  }

  formatOf(path: string): SourceFile['format'] {
    if (/\.m[jt]s$/.test(path)) return 'module';
    if (/\.c[jt]s$/.test(path)) return 'commonjs';
    const type = this.typeIn(dirname(path));
    return type === 'module' || type === 'commonjs' ? type : 'unknown';
  }

  /** The real folder of the package that Node would load under this name. */
  installed(name: string, from: string): string | undefined {
    const places = ancestors(from).map((folder) => join(folder, 'node_modules', name));
    const found = places.find((place) => this.disk.isFolder(place));
    return found === undefined ? undefined : this.disk.realPath(found);
  }

  private readonly typeIn = memoize((folder: string): unknown => {
    const nearest = this.surroundings.upFrom(folder).find((candidate) => this.manifestIn(candidate));
    return nearest === undefined ? undefined : this.at(nearest).manifest.type;
  });

  private readonly looseAt = memoize((root: string): Package => ({ root, manifest: {}, loose: true, broken: false }));

  private looseRootOf(folder: string): string {
    const { cwd } = this.surroundings;
    const roots = this.surroundings.isCommon(cwd) ? this.namedFolders : [cwd, ...this.namedFolders];
    return roots.find((root) => isInside(folder, root)) ?? folder;
  }

  // An `npm install` in the wrong folder leaves a `package.json` without a name.
  private isStray(root: string): boolean {
    const { cwd } = this.surroundings;
    if (this.at(root).manifest.name !== undefined) return false;
    return this.surroundings.isCommon(root) || (isInside(cwd, root) && segments(root, cwd).length > NAMELESS_REACH);
  }
}

export function dependsOn({ manifest }: Package, name: string): boolean {
  return DEPENDENCY_FIELDS.some((field) => Object.hasOwn(asObject(manifest[field]), name));
}

/** Splits `@scope/name/sub` into `@scope/name` and `./sub`. */
export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const parts = specifier.split('/');
  const length = specifier.startsWith('@') ? 2 : 1;
  return { name: parts.slice(0, length).join('/'), subpath: ['.', ...parts.slice(length)].join('/') };
}

/** A `package.json` that only sets the module format of a folder within a package. */
function isMarker(manifest: JsonObject): boolean {
  return 'type' in manifest && Object.keys(manifest).every((field) => MARKER_FIELDS.has(field));
}
