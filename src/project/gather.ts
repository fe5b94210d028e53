import { join } from 'node:path';
import { mayHoldBuild } from './conventions.ts';
import { OUTPUT_REASONS, type Reason } from './exclusions.ts';
import { isDeclaration, isSource } from './file-kinds.ts';
import type { Location } from './locator.ts';
import type { Package } from './packages.ts';
import { isInside, segments } from './paths.ts';
import { importsIn, isAlias } from './specifiers.ts';
import type { Survey } from './survey.ts';
import { allAmong } from './walk.ts';

export interface Gathered {
  /** The sources to load. */
  readonly files: Set<string>;
  readonly reported: Set<string>;
  readonly packages: Set<Package>;
  /** Files that are imported but not loaded, and that may import sources in turn. */
  readonly opaque: Set<string>;
  /** Packages with sources that an import may reach unseen: through build output, or an unknown alias. */
  readonly untraced: Set<Package>;
  /** By file and specifier, where an import leads: one location, or that of `import` and that of `require`. */
  readonly imports: Map<string, Map<string, Location[]>>;
  /** The beginnings of computed specifiers, each with the file that it stands in. */
  readonly computedImports: { readonly prefix: string; readonly from: string }[];
}

/** The named sources, the rest of their packages, the `others`, and whatever code of the project these import. */
export function gather(survey: Survey, others: readonly Package[] = []): Gathered {
  const gathered: Gathered = {
    files: new Set(survey.namedSources),
    reported: new Set(survey.namedSources),
    packages: new Set(),
    opaque: new Set(),
    untraced: new Set(),
    imports: new Map(),
    computedImports: [],
  };
  for (const owner of [...survey.namedPackages, ...others]) addPackage(survey, gathered, owner);
  // The loop also visits the files that it adds.
  for (const file of gathered.files) {
    addPackage(survey, gathered, survey.packages.ownerOfFile(file));
    followImports(survey, gathered, file);
  }
  return gathered;
}

function addPackage(survey: Survey, gathered: Gathered, owner: Package): void {
  if (gathered.packages.has(owner)) return;
  gathered.packages.add(owner);
  for (const file of survey.contents.of(owner).sources) {
    gathered.files.add(file);
    if (isAskedFor(survey, file, owner)) gathered.reported.add(file);
  }
}

function followImports(survey: Survey, gathered: Gathered, from: string): void {
  const { specifiers, prefixes } = importsIn(survey.disk.text(from));
  gathered.computedImports.push(...prefixes.map((prefix) => ({ prefix, from })));
  const imports = new Map(specifiers.map((specifier) => [specifier, survey.locator.locateEitherWay(specifier, from)]));
  gathered.imports.set(from, imports);
  for (const [specifier, locations] of imports) {
    for (const location of locations) {
      if (location.kind === 'file') addImported(survey, gathered, location.path, from);
      if (location.kind === 'unread' && isAlias(specifier)) gathered.untraced.add(survey.packages.ownerOfFile(from));
    }
  }
}

function addImported(survey: Survey, gathered: Gathered, path: string, from: string): void {
  if (gathered.files.has(path) || isDeclaration(path)) return;
  const owner = survey.packages.ownerOfFile(path);
  const reasons = survey.exclusions.along(path, owner);
  if (hidesSources(survey, path, owner, reasons)) gathered.untraced.add(owner);
  if (!survey.disk.isFile(path)) return;
  if (!isSource(path) || reasons.has('minified') || (reasons.has('test') && !isTest(survey, from))) {
    gathered.opaque.add(path);
    return;
  }
  gathered.files.add(path);
  if (isProductCode(survey, owner, reasons) && !isTest(survey, from) && isAskedFor(survey, path, owner)) {
    gathered.reported.add(path);
  }
}

/** Whether an imported path is build output, present or not, of sources that we could not name. */
function hidesSources({ disk, contents }: Survey, path: string, owner: Package, reasons: ReadonlySet<Reason>): boolean {
  const [top = ''] = segments(owner.root, path);
  if (mayHoldBuild(top) && !disk.isFolder(join(owner.root, top))) return true;
  const isBuilt = reasons.has('output') || (mayHoldBuild(top) && reasons.has('ignored'));
  return isBuilt && contents.of(owner).hasWrittenCode;
}

/** Being imported shows that a folder's name misled us. Generated code is only read, unless there is no other. */
function isProductCode({ contents }: Survey, owner: Package, reasons: ReadonlySet<Reason>): boolean {
  const generated = contents.of(owner).hasWrittenCode ? [] : OUTPUT_REASONS;
  return allAmong(reasons, ['maybe-test', 'maybe-output', ...generated]);
}

function isTest({ exclusions, packages }: Survey, file: string): boolean {
  return exclusions.along(file, packages.ownerOfFile(file)).has('test');
}

function isAskedFor({ namedFolders, namedPackages }: Survey, file: string, owner: Package): boolean {
  return namedFolders.some((folder) => isInside(file, folder)) && (owner.loose || namedPackages.includes(owner));
}
