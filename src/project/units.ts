/**
 * Divides a codebase into *units*, each of which is analysed as a whole program: a package that no other imports, with
 * all the packages that it imports. A library is thus judged together with each of its users, and needs no run alone.
 */
import type { Codebase } from './load.ts';
import { PackageGraph } from './package-graph.ts';
import type { Package } from './packages.ts';
import type { Project, SourceFile } from './project.ts';

export interface Unit {
  readonly packages: ReadonlySet<Package>;
  /** Sorted by path. */
  readonly files: readonly SourceFile[];
  /** The length of its sources. */
  readonly weight: number;
  /** It has every package that imports link to its own. */
  readonly isWide?: boolean;
}

/** Small users of one large library share a unit, until it is this many times as large as the first would be alone. */
const GROWTH = 2;

export class Units {
  readonly graph: PackageGraph;
  /** Those that have a file to report on, in an order that depends on the sources alone. */
  readonly wanted: readonly Unit[];

  constructor(readonly codebase: Codebase) {
    this.graph = new PackageGraph(codebase);
    this.wanted = packed(this.graph, outermost(this.graph))
      .map((group) => this.of(group))
      .filter(({ files }) => files.some((file) => file.reported));
  }

  of(packages: ReadonlySet<Package>): Unit {
    const files = this.codebase.project.files.filter(({ path }) => packages.has(this.graph.ownerOf(path)));
    return { packages, files, weight: this.graph.weightOf(packages) };
  }

  /** The unit with all that imports link to it, or to these files. */
  widened({ packages }: Unit, files: readonly string[]): Unit {
    const owners = files.map((path) => this.graph.ownerOf(path));
    return { ...this.of(this.graph.linkedTo([...packages, ...owners])), isWide: true };
  }

  projectOf(unit: Unit): Project {
    return { ...this.codebase.project, files: unit.files, entries: new Set(this.entriesOf(unit)) };
  }

  /** What a package outside the unit imports is public inside it. */
  entriesOf({ packages, files }: Unit): string[] {
    const isImported = (path: string): boolean =>
      [...(this.graph.importersOf.get(path) ?? [])].some((importer) => !packages.has(importer));
    return files.map(({ path }) => path).filter((path) => this.codebase.project.entries.has(path) || isImported(path));
  }

  /** The packages of a unit that some other unit analyses without this one of them. */
  seenWithout(writer: Package, { packages, isWide }: Unit): Package[] {
    const others = isWide ? [] : this.wanted.filter((other) => !other.packages.has(writer));
    return [...packages].filter((owner) => others.some((other) => other.packages.has(owner)));
  }
}

/** The closures that are part of no other. */
function outermost(graph: PackageGraph): ReadonlySet<Package>[] {
  const covered = new Set<Package>();
  const largestFirst = graph.packages.toSorted((a, b) => graph.closureOf(b).size - graph.closureOf(a).size);
  const tops = new Set<Package>();
  for (const owner of largestFirst) {
    if (covered.has(owner)) continue;
    tops.add(owner);
    for (const inner of graph.closureOf(owner)) covered.add(inner);
  }
  return graph.packages.filter((owner) => tops.has(owner)).map(graph.closureOf);
}

/** Otherwise a hundred plug-ins of one core would have that analysed a hundred times. */
function packed(graph: PackageGraph, closures: readonly ReadonlySet<Package>[]): ReadonlySet<Package>[] {
  const groups: { packages: Set<Package>; room: number }[] = [];
  for (const closure of closures) {
    const weight = graph.weightOf(closure);
    const addedTo = (packages: Set<Package>): number =>
      graph.weightOf([...closure].filter((own) => !packages.has(own)));
    const group = groups.find(({ packages, room }) => addedTo(packages) < Math.min(room, weight / GROWTH));
    if (group) {
      group.room -= addedTo(group.packages);
      for (const owner of closure) group.packages.add(owner);
    } else groups.push({ packages: new Set(closure), room: weight * (GROWTH - 1) });
  }
  return groups.map(({ packages }) => packages);
}
