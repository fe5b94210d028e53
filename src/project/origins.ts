import { basename, dirname, join } from 'node:path';
import type { Contents } from './contents.ts';
import { namesBeforeBuild, SOURCE_FOLDERS, withoutVariants } from './conventions.ts';
import type { Disk } from './disk.ts';
import { compiledFrom, isTypeScript, stemOf } from './file-kinds.ts';
import { memoize } from './memoize.ts';
import type { Package } from './packages.ts';
import { commonFolder, fixedPart, isInside, segments, slashed } from './paths.ts';
import { matchesPattern } from './patterns.ts';
import { mappedSources } from './source-map.ts';
import { importsIn, isRelative } from './specifiers.ts';
import type { Tsconfig, Tsconfigs } from './tsconfig.ts';

/** Which sources a piece of build output is made from. Its path need not exist, and may hold a `*`. */
export class Origins {
  constructor(
    private readonly disk: Disk,
    private readonly tsconfigs: Tsconfigs,
    private readonly contents: Contents,
  ) {}

  /** Every source whose exports the output may offer. Empty if that is not known. */
  all(output: string, owner: Package): string[] {
    const named = [...this.stated(output, owner), ...this.guessed(output, owner)];
    const mapped = this.mapped(output, owner);
    // A bundle's map names neither what it takes from other chunks nor an entry file that only re-exports.
    if (named.length === 0 && importsIn(this.disk.text(output)).specifiers.some(isRelative)) return [];
    return [...new Set([...named, ...mapped])];
  }

  /** The sources that stand for the output as a whole, according to the compiler's settings or a source map. */
  stated(output: string, owner: Package): string[] {
    const { sources } = this.contents.of(owner);
    const beside = compiledFrom(output).filter((source) => sources.has(source));
    const compiled = this.tsconfigs.building(owner).flatMap((config) => this.compiled(output, config, owner));
    const mapped = this.mapped(output, owner);
    const isCopy = mapped.length === 1 && mapped.every((source) => nameOf(source) === nameOf(output));
    return [...beside, ...(isCopy ? mapped : []), ...compiled];
  }

  /** The sources that stand for the output by convention, the likeliest first. */
  guessed(output: string, owner: Package): string[] {
    const { root } = owner;
    const built = namesBeforeBuild(root, output);
    // Some builds write to the root. A missing `index.js` there is more often what `npm init` left behind.
    const names = this.disk.kindOf(fixedPart(output)) ? [...built, stemOf(slashed(root, output))] : built;
    const folders = SOURCE_FOLDERS.map((folder) => join(root, folder)).filter((folder) => !isInside(output, folder));
    // JavaScript at the root is more often a file that forwards to the build.
    return [...this.named(folders, names, owner), ...this.named([root], built, owner).filter(isTypeScript)];
  }

  /** The sources at these paths, which lack an extension, or in an `index` file there. */
  named(folders: readonly string[], names: readonly string[], owner: Package): string[] {
    const stems = names.flatMap((name) => folders.map((folder) => join(folder, name)));
    const byStem = this.byStem(owner);
    return stems.flatMap(spellings).flatMap((stem) => {
      if (!stem.includes('*')) return byStem.get(stem) ?? [];
      return [...byStem].flatMap(([candidate, files]) => (matchesPattern(stem, candidate) ? files : []));
    });
  }

  private mapped(output: string, owner: Package): string[] {
    const { sources } = this.contents.of(owner);
    return mappedSources(this.disk, output, owner.root).filter((source) => sources.has(source));
  }

  private compiled(output: string, config: Tsconfig, owner: Package): string[] {
    const { outDir, rootDir } = config;
    if (outDir === undefined || !isInside(output, outDir)) return [];
    const names = withoutVariants(segments(outDir, output));
    if (rootDir !== undefined) return this.named([rootDir], names, owner);
    const roots = [...this.commonRoot(config, owner), ...config.inputs];
    return this.named([...roots, config.folder], names, owner).filter(isTypeScript);
  }

  /** Without a `rootDir`, the compiler takes the folder that holds all its inputs. */
  private commonRoot({ inputs }: Tsconfig, owner: Package): string[] {
    const files = [...this.contents.of(owner).sources].filter(
      (file) => isTypeScript(file) && !file.includes('.config.') && inputs.some((input) => isInside(file, input)),
    );
    const folder = commonFolder(files);
    return folder === undefined ? [] : [folder];
  }

  private readonly byStem = memoize((owner: Package): ReadonlyMap<string, string[]> => {
    const byStem = new Map<string, string[]>();
    for (const file of this.contents.of(owner).sources) {
      byStem.set(stemOf(file), [...(byStem.get(stemOf(file)) ?? []), file]);
    }
    return byStem;
  });
}

// Bundlers turn `a/index.ts` into `a.js`, and `a.ts` into `a/index.js`.
function spellings(stem: string): string[] {
  return basename(stem) === 'index' ? [stem, dirname(stem)] : [stem, join(stem, 'index')];
}

function nameOf(path: string): string {
  return stemOf(basename(path));
}
