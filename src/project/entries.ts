// A missed entry leads to false proofs, and an extra one only costs precision. So doubt makes files public.
import { join } from 'node:path';
import { OUTPUT_REASONS, TEST_REASONS } from './exclusions.ts';
import { isSource, stemOf } from './file-kinds.ts';
import type { Gathered } from './gather.ts';
import { mentionedIn, startingWith } from './mentions.ts';
import type { Package } from './packages.ts';
import { fixedPart, isInside } from './paths.ts';
import { matchesPattern } from './patterns.ts';
import type { Survey } from './survey.ts';
import { alternativeTargets, buildsOf, publicTargets } from './targets.ts';

export function findEntries(survey: Survey, gathered: Gathered, loaded: ReadonlySet<string>): Set<string> {
  const owned = [...byPackage(survey, gathered.files)];
  const entries = [
    ...owned.flatMap(([owner, files]) => entriesOf(survey, gathered, owner, files)),
    ...[...gathered.packages].flatMap((owner) => offeredFromOthers(survey, owner, owned)),
    ...unanalysedImporters(survey, gathered).flatMap((file) =>
      mentionedIn(survey, loaded, survey.disk.text(file), file),
    ),
    ...gathered.computedImports.flatMap(({ prefix, from }) => startingWith(survey, loaded, prefix, from)),
  ];
  return new Set(entries.filter((file) => loaded.has(file)).sort());
}

/**
 * Of the entries, those that their packages say are public. Each list is of one target, which may be a bundle; of several
 * builds of the same, the first counts.
 * Where a package says nothing that leads to a source, each of its files counts.
 */
export function declaredEntries(survey: Survey, gathered: Gathered, entries: ReadonlySet<string>): string[][] {
  const declared = [...byPackage(survey, gathered.files)].flatMap(([owner, files]) => {
    const sourcesOf = (target: string): string[][] => {
      const found = sourcesOfTarget(survey, target, owner, files);
      return target.includes('*') ? found.map((file) => [file]) : [found];
    };
    const sources = [...buildsOf(owner), ...subpathsOf(survey, owner).map((target) => [target])].flatMap(
      (builds) => builds.map(sourcesOf).find((found) => found.flat().length > 0) ?? [],
    );
    return sources.flat().length > 0 ? sources : files.map((file) => [file]);
  });
  return declared.map((sources) => sources.filter((file) => entries.has(file)));
}

function entriesOf(survey: Survey, gathered: Gathered, owner: Package, files: readonly string[]): readonly string[] {
  if (gathered.untraced.has(owner) || hasUnseenCallers(survey, owner, files)) return files;
  const sourcesOf = (target: string): string[] => sourcesOfTarget(survey, target, owner, files);
  const declared = publicTargets(owner)
    .filter((target) => !offersNoCode(survey, target, owner))
    .map(sourcesOf);
  const implicit = owner.manifest.main ? [] : sourcesOf(join(owner.root, 'index.js'));
  if (declared.some((sources) => sources.length === 0) || declared.length + implicit.length === 0) return files;

  const { sources } = survey.contents.of(owner);
  // The callers of a named file that is otherwise left out are left out too.
  const strays = files.filter((file) => survey.namedSources.has(file) && !sources.has(file));
  return [
    ...declared.flat(),
    ...implicit,
    ...[...alternativeTargets(owner), ...subpathsOf(survey, owner)].flatMap(sourcesOf),
    ...strays,
  ];
}

/** A folder with only a `package.json` that points back into the package is the old way to offer a subpath. */
function subpathsOf({ contents }: Survey, owner: Package): string[] {
  return contents
    .of(owner)
    .nested.flatMap((inner) => publicTargets(inner).filter((target) => !isInside(target, inner.root)));
}

/** A target may lie in a folder that has a `package.json` of its own. */
function offeredFromOthers({ probe }: Survey, owner: Package, owned: readonly [Package, string[]][]): string[] {
  const others = owned.flatMap(([other, files]) => (other !== owner && isInside(other.root, owner.root) ? files : []));
  if (others.length === 0) return [];
  const patterns = publicTargets(owner).map((target) => stemOf(probe.fileOrFolder(target, false) ?? target));
  return others.filter((file) => patterns.some((pattern) => matchesPattern(pattern, stemOf(file))));
}

function hasUnseenCallers({ contents, disk, tsconfigs }: Survey, owner: Package, files: readonly string[]): boolean {
  const { complete, unreadableFolders } = contents.of(owner);
  if (owner.loose || owner.broken || !complete || unreadableFolders.length > 0) return true;
  const configs = [...tsconfigs.building(owner), ...files.map((file) => tsconfigs.governing(file))];
  return configs.some((config) => config?.broken) || files.some((file) => typeof disk.read(file) !== 'string');
}

function sourcesOfTarget(survey: Survey, target: string, owner: Package, files: readonly string[]): string[] {
  const { origins, probe } = survey;
  if (target.includes('*')) {
    const pattern = stemOf(target);
    const matching = files.filter((file) => matchesPattern(pattern, stemOf(file)));
    return [...matching, ...origins.all(target, owner)];
  }
  const file = probe.fileOrFolder(target, false) ?? target;
  const behind = origins.all(file, owner);
  if (!files.includes(file)) return behind;
  // Output that is loaded only because it was named or imported says nothing about the sources that it came from.
  const content = survey.contents.of(owner);
  return behind.length > 0 || content.sources.has(file) || !content.hasWrittenCode ? [file, ...behind] : [];
}

/** As `./styles/*` does not, if the folder is there and holds only style sheets. */
function offersNoCode({ disk, walker }: Survey, target: string, owner: Package): boolean {
  const folder = fixedPart(target);
  if (!target.includes('*') || isSource(target) || folder === owner.root || !isInside(folder, owner.root)) return false;
  if (disk.children(folder).length === 0) return false;
  const found = walker.walk(folder, owner, { despite: [...OUTPUT_REASONS, ...TEST_REASONS, 'minified'] });
  return found.sources.length + found.templates.length + found.nested.length === 0;
}

function unanalysedImporters({ contents }: Survey, { packages, opaque }: Gathered): string[] {
  return [...opaque, ...[...packages].flatMap((owner) => contents.of(owner).templates)];
}

function byPackage({ packages }: Survey, files: Iterable<string>): Map<Package, string[]> {
  const groups = new Map<Package, string[]>();
  for (const file of files) {
    const owner = packages.ownerOfFile(file);
    const group = groups.get(owner) ?? [];
    group.push(file);
    groups.set(owner, group);
  }
  return groups;
}
