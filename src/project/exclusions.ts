import { basename, dirname, join } from 'node:path';
import { namesBeforeBuild } from './conventions.ts';
import type { Disk } from './disk.ts';
import { compiledFrom, declarationOf, isComponent, isSource, isTypeScript, stemOf } from './file-kinds.ts';
import type { Gitignore } from './gitignore.ts';
import { memoize } from './memoize.ts';
import { isMinified } from './minified.ts';
import type { Package } from './packages.ts';
import { isInside, segments, slashed } from './paths.ts';
import { mappedSources } from './source-map.ts';
import { type TestKind, testKindOfFile, testKindOfFolder } from './tests.ts';
import type { Tsconfig, Tsconfigs } from './tsconfig.ts';

/** Why a file or folder is left out. `maybe-output` is for a name that written code also goes by, such as `build`. */
export type Reason = 'installed' | 'hidden' | 'ignored' | 'output' | 'maybe-output' | 'minified' | TestKind;

export const OUTPUT_REASONS: readonly Reason[] = ['ignored', 'output', 'maybe-output'];
export const TEST_REASONS: readonly Reason[] = ['test', 'maybe-test'];

const INSTALLED_FOLDER = /^(?:node_modules|bower_components|jspm_packages)$/;
const OUTPUT_FOLDER = /^(?:dist(?:[-_.].+)?|storybook-static)$/;
const USUAL_OUTPUT_FOLDER = /^(?:build|out|out-tsc|coverage|target|_site)$/;

export class Exclusions {
  constructor(
    private readonly disk: Disk,
    private readonly gitignore: Gitignore,
    private readonly tsconfigs: Tsconfigs,
  ) {}

  /** The reasons against a path and against the folders between it and the root of its package. */
  along(path: string, owner: Package): Set<Reason> {
    if (path === owner.root || !isInside(path, owner.root)) return new Set();
    const own = this.disk.isFolder(path) ? this.ofFolder(path, owner) : this.ofFile(path, owner);
    return new Set([...this.alongFolder(dirname(path), owner), ...own]);
  }

  /** Lazy, so that a caller who stops at the first reason reads no files. */
  *ofFolder(folder: string, owner: Package): Generator<Reason> {
    const name = basename(folder);
    const atRoot = dirname(folder) === owner.root;
    if (INSTALLED_FOLDER.test(name)) yield 'installed';
    if (name.startsWith('.')) yield 'hidden';
    if (this.gitignore.ignores(folder, true)) yield 'ignored';
    if ((atRoot && OUTPUT_FOLDER.test(name)) || this.outDirs(owner).has(folder)) yield 'output';
    else if (atRoot && USUAL_OUTPUT_FOLDER.test(name)) yield 'maybe-output';
    const test = testKindOfFolder(this.disk, folder, owner.root);
    if (test) yield test;
  }

  *ofFile(file: string, owner: Package): Generator<Reason> {
    if (basename(file).startsWith('.')) yield 'hidden';
    if (this.gitignore.ignores(file, false)) yield 'ignored';
    const test = testKindOfFile(this.disk, file, owner.root);
    if (test) yield test;
    if (!isSource(file) || isTypeScript(file) || isComponent(file)) return;
    if (isMinified(file, this.disk.text(file))) yield 'minified';
    if (this.isCompiled(file, owner)) yield 'output';
  }

  private alongFolder(folder: string, owner: Package): Reason[] {
    if (folder === owner.root) return [];
    return [...this.alongFolder(dirname(folder), owner), ...this.ofFolder(folder, owner)];
  }

  private isCompiled(file: string, { root }: Package): boolean {
    if (compiledFrom(file).some((source) => this.disk.isListed(source))) return true;
    return this.mirrorsTypeScript(file, root) || mappedSources(this.disk, file, root).length > 0;
  }

  /** As `lib/a.js` and `lib/a.d.ts` do for `src/a.ts`. */
  private mirrorsTypeScript(file: string, root: string): boolean {
    if (!this.disk.isListed(declarationOf(file))) return false;
    const names = [stemOf(slashed(root, file)), ...namesBeforeBuild(root, file)];
    return names.some((name) => compiledFrom(join(root, 'src', `${name}.js`)).some((path) => this.disk.isFile(path)));
  }

  private readonly outDirs = memoize(
    (owner: Package): ReadonlySet<string> => new Set(this.tsconfigs.building(owner).flatMap(separateOutDir)),
  );
}

export function isInstalledUnder(folder: string, path: string): boolean {
  return segments(folder, path).some((name) => INSTALLED_FOLDER.test(name));
}

// A project written in JavaScript may have the compiler put declarations beside its sources.
function separateOutDir({ outDir, emitsCode, folder, rootDir = folder, inputs }: Tsconfig): string[] {
  if (outDir === undefined || !emitsCode) return [];
  return [rootDir, ...inputs].some((input) => isInside(input, outDir)) ? [] : [outDir];
}
