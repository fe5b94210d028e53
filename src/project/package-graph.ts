import type { Codebase } from './load.ts';
import { memoize } from './memoize.ts';
import { startingWith } from './mentions.ts';
import type { Package } from './packages.ts';

/** Which packages of a codebase import which. */
export class PackageGraph {
  /** Those that have sources, in the order of their roots. */
  readonly packages: readonly Package[];
  /** For a file, the other packages that import it. */
  readonly importersOf = new Map<string, Set<Package>>();
  private readonly weights = new Map<Package, number>();
  private readonly imported = memoize<Package, Set<Package>>(() => new Set());
  private readonly neighbours = memoize<Package, Set<Package>>(() => new Set());

  constructor(private readonly codebase: Codebase) {
    const { project, survey, gathered } = codebase;
    for (const { path, text } of project.files) {
      const owner = this.ownerOf(path);
      this.weights.set(owner, (this.weights.get(owner) ?? 0) + text.length);
    }
    this.packages = [...this.weights.keys()].sort((a, b) => (a.root < b.root ? -1 : 1));
    if (this.packages.length === 1) return;
    const loaded = new Set(project.files.map(({ path }) => path));
    for (const [from, imports] of gathered.imports) {
      for (const location of [...imports.values()].flat()) {
        if (location.kind === 'file' && loaded.has(location.path)) this.link(from, location.path);
      }
    }
    for (const { prefix, from } of gathered.computedImports) {
      for (const path of startingWith(survey, loaded, prefix, from)) this.link(from, path);
    }
  }

  ownerOf(file: string): Package {
    return this.codebase.survey.packages.ownerOfFile(file);
  }

  /** A package with all that it imports, directly or not. */
  readonly closureOf = memoize((owner: Package): ReadonlySet<Package> => reached([owner], this.imported));

  /** All that imports link to these, in either direction. */
  linkedTo(packages: Iterable<Package>): ReadonlySet<Package> {
    return reached(packages, this.neighbours);
  }

  /** The length of their sources. */
  weightOf(packages: Iterable<Package>): number {
    return [...packages].reduce((sum, owner) => sum + (this.weights.get(owner) ?? 0), 0);
  }

  private link(from: string, path: string): void {
    const [importer, owner] = [this.ownerOf(from), this.ownerOf(path)];
    if (importer === owner) return;
    this.imported(importer).add(owner);
    this.neighbours(importer).add(owner);
    this.neighbours(owner).add(importer);
    this.importersOf.set(path, (this.importersOf.get(path) ?? new Set()).add(importer));
  }
}

function reached(start: Iterable<Package>, next: (owner: Package) => Iterable<Package>): Set<Package> {
  const found = new Set(start);
  for (const owner of found) for (const other of next(owner)) found.add(other);
  return found;
}
