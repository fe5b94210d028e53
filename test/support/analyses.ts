import { relative, sep } from 'node:path';
import { vi } from 'vitest';
import { check, type CheckOptions, type CheckResult } from '../../src/index.ts';
import * as unit from '../../src/pipeline/check-unit.ts';

export interface Watched {
  readonly result: CheckResult;
  /** For each analysis, the folders of its files, as in `packages/app packages/lib`. */
  readonly analyses: string[];
}

/** Checks, and tells what had to be analysed for that. */
export async function checkWatched(options: CheckOptions): Promise<Watched> {
  const spy = vi.spyOn(unit, 'checkUnit');
  try {
    const result = await check(options);
    const analyses = spy.mock.calls.map(([{ files }, { cwd }]) => {
      const folders = files.map(({ path }) => relative(cwd, path).split(sep).slice(0, -1).join('/') || '.');
      return [...new Set(folders)].join(' ');
    });
    return { result, analyses: analyses.sort() };
  } finally {
    spy.mockRestore();
  }
}
