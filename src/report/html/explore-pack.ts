import type { ExploreResult } from '../../pipeline/explore-result.ts';
import type { Sources } from '../sources.ts';
import { excerptAround } from './excerpt.ts';
import type { ExploreData, FileCoverage } from './explore-data.ts';
import { ownFileTest } from './own-files.ts';

export function packExplored({ failures, files, warnings = [] }: ExploreResult, sources: Sources): ExploreData {
  const isOwn = ownFileTest(new Set(files.map(({ file }) => file)));
  return {
    failures: failures.map((failure) => {
      const { file, line } = failure;
      const isShown = file !== undefined && line !== undefined && isOwn(file);
      return { ...failure, source: isShown ? excerptAround(line, sources(file)) : [] };
    }),
    files: files.filter(({ all }) => all > 0).sort(leastCoveredFirst),
    warnings,
  };
}

/** Of two files with the same share, the longer has more left to explore. */
function leastCoveredFirst(a: FileCoverage, b: FileCoverage): number {
  return a.covered / a.all - b.covered / b.all || b.all - a.all;
}
