import { dirname } from 'node:path';
import { mayHoldBuild, SOURCE_FOLDERS } from './conventions.ts';
import type { Disk } from './disk.ts';
import { type Exclusions, OUTPUT_REASONS, TEST_REASONS } from './exclusions.ts';
import { isSource, isTypeScript } from './file-kinds.ts';
import { memoize } from './memoize.ts';
import type { Package } from './packages.ts';
import { fixedPart, isInside, segments, slashed } from './paths.ts';
import type { Probe } from './probe.ts';
import { importsIn, isRelative } from './specifiers.ts';
import type { Surroundings } from './surroundings.ts';
import { binTargets, publicTargets } from './targets.ts';
import { allAmong, type Found, type Walker } from './walk.ts';

/** The files of a package, whichever of them the user asked about. */
export interface Content extends Omit<Found, 'sources'> {
  readonly sources: ReadonlySet<string>;
  /** False for a package that was published with nothing but its build output. */
  readonly hasWrittenCode: boolean;
}

// How many files and folders are searched for the sake of a few that were named.
const PACKAGE_LIMIT = 20_000;
const LOOSE_LIMIT = 2000;
/** Files that are this many times smaller than the build output are stubs around it, not its source. */
const STUB_RATIO = 20;

const AUXILIARY =
  /^(?:bin|scripts?|tools|docs?|examples?|demos?|bench(?:marks?)?|perf)(?:\/|[-.][^/]*$)|\/dist\/|(?:^|\/)(?:[^/]*\.conf(?:ig)?|gulpfile|gruntfile)\.[^/]+$/i;

export class Contents {
  constructor(
    private readonly disk: Disk,
    private readonly surroundings: Surroundings,
    private readonly exclusions: Exclusions,
    private readonly walker: Walker,
    private readonly probe: Probe,
    private readonly namedFolders: readonly string[],
  ) {}

  readonly of = memoize((owner: Package): Content => {
    const found = this.walker.walk(owner.root, owner, { limit: this.limitFor(owner) });
    const hasWrittenCode = !found.complete || this.hasWrittenCode(found.sources, owner);
    const offered = publicTargets(owner).flatMap((target) => [
      ...this.misnamed(target, owner),
      ...(hasWrittenCode ? [] : this.published(target, owner)),
    ]);
    return { ...found, sources: new Set([...found.sources, ...offered]), hasWrittenCode };
  });

  private limitFor({ root, loose }: Package): number {
    if (this.namedFolders.some((folder) => isInside(root, folder))) return Infinity;
    if (!loose) return PACKAGE_LIMIT;
    return this.surroundings.isCommon(root) ? 0 : LOOSE_LIMIT;
  }

  private hasWrittenCode(sources: readonly string[], owner: Package): boolean {
    const commands = binTargets(owner);
    const candidates = sources.filter((file) => !AUXILIARY.test(slashed(owner.root, file)) && !commands.includes(file));
    const isWritten = (file: string): boolean => !this.forwardsToBuild(file);
    if (candidates.some((file) => isPlainlySource(file, owner) && isWritten(file))) return true;
    const others = candidates.filter(isWritten);
    return others.length > 0 && this.sizeOf(others) * STUB_RATIO >= this.sizeOf(this.shippedOutput(sources, owner));
  }

  /** Output that git ignores was built in this checkout, from code that is here too. */
  private shippedOutput(sources: readonly string[], owner: Package): string[] {
    const output = new Set(publicTargets(owner).flatMap((target) => this.published(target, owner)));
    for (const source of sources) output.delete(source);
    return [...output].filter((file) => !this.exclusions.along(file, owner).has('ignored'));
  }

  private sizeOf(files: readonly string[]): number {
    return files.reduce((total, file) => total + this.disk.text(file).length, 0);
  }

  private forwardsToBuild(file: string): boolean {
    const paths = importsIn(this.disk.text(file)).specifiers.filter(isRelative);
    return paths.length > 0 && paths.every((path) => mayHoldBuild(path.replace(/^[./]+/, '').split('/')[0] ?? ''));
  }

  /** A public file is no test, whatever it is called. */
  private misnamed(target: string, owner: Package): string[] {
    const file = this.probe.fileOrFolder(target, false);
    if (file === undefined || !isSource(file) || !isInside(file, owner.root) || !this.disk.isFile(file)) return [];
    const reasons = this.exclusions.along(file, owner);
    return reasons.size > 0 && allAmong(reasons, TEST_REASONS) ? [file] : [];
  }

  /** The build output around a target. */
  private published(target: string, owner: Package): string[] {
    const file = target.includes('*') ? undefined : this.probe.fileOrFolder(target, false);
    const folder = file === undefined ? fixedPart(target) : dirname(file);
    if (!this.disk.isFolder(folder) || segments(owner.root, folder)[0] === '..') return [];
    if (folder === owner.root && file === undefined) return [];
    const { sources } = this.walker.walk(folder, owner, { despite: OUTPUT_REASONS, limit: this.limitFor(owner) });
    return folder === owner.root ? sources.filter((source) => source === file) : sources;
  }
}

function isPlainlySource(file: string, { root }: Package): boolean {
  return isTypeScript(file) || SOURCE_FOLDERS.includes(segments(root, file)[0] ?? '');
}
