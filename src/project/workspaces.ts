import { join } from 'node:path';
import type { Disk } from './disk.ts';
import { asObject, asString, asStrings, isObject } from './json.ts';
import { picomatch, yaml } from './libraries.ts';
import { memoize } from './memoize.ts';
import type { Package, Packages } from './packages.ts';
import { slashed } from './paths.ts';
import type { Surroundings } from './surroundings.ts';

const GLOBSTAR_DEPTH = 5;

export class Workspaces {
  constructor(
    private readonly disk: Disk,
    private readonly surroundings: Surroundings,
    private readonly packages: Packages,
  ) {}

  /** The package of the project that this name means: the importer's own, or a member of its workspace. */
  find(name: string, from: string): Package | undefined {
    const owner = this.packages.ownerOf(from);
    if (owner.manifest.name === name && owner.manifest.exports !== undefined) return owner;
    const found = owner.manifest.name === name ? owner : this.member(name, from);
    if (!found) return undefined;
    // A published version of a member may be installed in its place.
    return (this.packages.installed(name, from) ?? found.root) === found.root ? found : undefined;
  }

  /** The members of the workspaces that a folder lies in, their roots included. */
  around(folder: string): Set<Package> {
    return new Set(this.surroundings.upFrom(folder).flatMap((root) => this.membersIn(root)));
  }

  private member(name: string, from: string): Package | undefined {
    const roots = this.surroundings.upFrom(from);
    return roots.map((root) => this.membersOf(root).get(name)).find((member) => member !== undefined);
  }

  private readonly membersOf = memoize((root: string): ReadonlyMap<string, Package> => {
    const members = new Map<string, Package>();
    for (const member of this.membersIn(root)) {
      const name = asString(member.manifest.name);
      if (name !== undefined && !members.has(name)) members.set(name, member);
    }
    return members;
  });

  private readonly membersIn = memoize((root: string): Package[] =>
    this.expand(root, this.patternsIn(root))
      .filter((folder) => this.packages.manifestIn(folder))
      .map((folder) => this.packages.at(this.disk.realPath(folder))),
  );

  private patternsIn(root: string): string[] {
    const workspaces = this.packages.manifestIn(root)?.workspaces;
    const patterns = [
      ...asStrings(isObject(workspaces) ? workspaces.packages : workspaces),
      ...pnpmPatterns(this.disk.text(join(root, 'pnpm-workspace.yaml'))),
    ];
    return patterns.map((pattern) => pattern.replace(/^(!?)\.\//, '$1').replace(/\/+$/, '')).filter(Boolean);
  }

  private expand(root: string, patterns: readonly string[]): string[] {
    if (patterns.length === 0) return [];
    const excluded = patterns.filter((pattern) => /^!./.test(pattern)).map((pattern) => pattern.slice(1));
    const members = patterns
      .filter((pattern) => !pattern.startsWith('!'))
      .flatMap((pattern) => this.matching(root, pattern));
    return [root, ...members.filter((folder) => !picomatch().isMatch(slashed(root, folder), excluded))];
  }

  private matching(root: string, pattern: string): string[] {
    const { base, glob } = picomatch().scan(pattern);
    if (glob === '') return [join(root, base)];
    const depth = glob.includes('**') ? GLOBSTAR_DEPTH : glob.split('/').length;
    const matches = picomatch()(pattern);
    return this.foldersUnder(join(root, base), depth).filter((folder) => matches(slashed(root, folder)));
  }

  private foldersUnder(folder: string, depth: number): string[] {
    if (depth === 0) return [];
    return this.disk
      .children(folder)
      .filter((child) => child.isDirectory() && child.name !== 'node_modules' && !child.name.startsWith('.'))
      .map((child) => join(folder, child.name))
      .flatMap((child) => [child, ...this.foldersUnder(child, depth - 1)]);
  }
}

function pnpmPatterns(text: string): string[] {
  if (text === '') return [];
  try {
    return asStrings(asObject(yaml().parse(text, { logLevel: 'silent' })).packages);
  } catch {
    // The members then count as dependencies, which costs precision only.
    return [];
  }
}
