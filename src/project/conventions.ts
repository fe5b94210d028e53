// Where projects usually keep their sources, and where their builds put the result.
import { join } from 'node:path';
import { stemOf } from './file-kinds.ts';
import { segments } from './paths.ts';

export const SOURCE_FOLDERS = ['src', 'source', 'lib'];

const FORMAT = '_?f?(?:cjs|mjs|esm?|es6|commonjs|modules?|umd|amd|modern|legacy|esnext)\\d*';
const BUILD_FOLDER = new RegExp(`^(?:(?:dist|build|out|lib)(?:[-_.].+)?|distribution|output|${FORMAT})$`);
const VARIANT_FOLDER = new RegExp(`^(?:${FORMAT}|node|browser|main|lib|src|source|dev|prod|development|production)$`);
const VARIANT_SUFFIX = new RegExp(`(?:\\.(?:${FORMAT}|min|dev|prod|development|production))+$`);

/** Whether builds are known to write to a folder of this name, at a package's root. */
export function mayHoldBuild(name: string): boolean {
  return BUILD_FOLDER.test(name);
}

/** For `dist/cjs/a.min.js`: `cjs/a.min`, `cjs/a`, `a.min` and `a`. Empty for a path outside a build folder. */
export function namesBeforeBuild(root: string, output: string): string[] {
  const [first = '', ...rest] = segments(root, output);
  return mayHoldBuild(first) ? withoutVariants(rest) : [];
}

/** The names, without extension, that a file at this place under an output folder may have had among the sources. */
export function withoutVariants(parts: readonly string[]): string[] {
  const stem = stemOf(join(...parts));
  const [first = '', ...rest] = parts;
  const deeper = rest.length > 0 && VARIANT_FOLDER.test(first) ? withoutVariants(rest) : [];
  return [...new Set([stem, stem.replace(VARIANT_SUFFIX, ''), ...deeper])];
}
