/** Measures how far each dereference is from its last null check: a run with probes, and then the analysis of what it reached. */
import { type Setting, watchWindows } from '../../observe/windows/watch-run.ts';
import { loadProject } from '../../project/load.ts';
import { realFolder } from '../../project/real-folder.ts';
import { UsageError } from '../../project/usage-error.ts';
import type { ProjectOptions } from '../analyse.ts';
import { runtimeFile } from '../installation.ts';
import { warningsOf } from '../summary.ts';
import { withPool } from '../threads/pool.ts';
import type { WindowSite, WindowsResult } from '../windows-result.ts';
import { compare, type Earlier } from './compare.ts';

export interface WindowsOptions extends Omit<ProjectOptions, 'jumping'> {
  readonly command: readonly string[] | undefined;
  /** With `false`, whatever is read from a field counts as a library's. */
  readonly heap: boolean;
  readonly earlier?: Earlier;
}

export async function windows(options: WindowsOptions): Promise<WindowsResult> {
  const { paths = [], command, heap, earlier, onProgress } = options;
  if (!command?.[0]) throw new UsageError('windows needs a command to run, as in `nullius windows -- npm test`');
  const cwd = realFolder(options.cwd);
  const sources = loadProject({ cwd, paths }).files.map(({ path, text }) => ({ path, text }));
  return withPool(1, async (pool) => {
    const rewrite: Setting['rewrite'] = async (task) => {
      const texts = await pool.run({ kind: 'rewrite-windows', ...task });
      onProgress?.({ stage: 'running', done: 0, total: 0 });
      return texts;
    };
    const { run, seen, warnings } = await watchWindows(sources, {
      cwd,
      command,
      hasHeap: heap,
      runtime: runtimeFile('windows'),
      rewrite,
    });
    const { sites, skipped } = await pool.run(
      { kind: 'windows', cwd, paths, sources, measured: seen.sites },
      { onProgress },
    );
    const comparison = earlier && compare(earlier, sites);
    return {
      version: 1,
      heap,
      summary: summaryOf(sites),
      sites,
      comparison,
      skipped,
      ...warningsOf({ warnings: [...warnings] }),
      run,
    };
  });
}

function summaryOf(sites: readonly WindowSite[]): WindowsResult['summary'] {
  const count = (test: (site: WindowSite) => boolean | undefined): number => sites.filter(test).length;
  return {
    reached: sites.length,
    measured: count(({ inliningDepth }) => inliningDepth !== 'library'),
    local: count(({ inliningDepth, methodSet }) => inliningDepth === 0 && methodSet === 1),
    withoutFlow: count(({ flowCount }) => flowCount === 0),
    bottlenecked: count(({ bottlenecked }) => bottlenecked),
  };
}
