/** Runs a command in a copy of the project that has the probes of a plan. */
import type { Rewritten } from '../../instrument/rewrite/rewrite-file.ts';
import type { Settings } from '../../runtime/mutations/main.ts';
import { type ProbedRun, runWithProbes, type Watched } from '../probed-run.ts';
import { type Observations, observationsOf, talliesIn } from './observations.ts';
import { type Plan, watchedIn } from './plan.ts';
import type { MutationRewriteTask } from './rewrite.ts';

export interface Setting extends Pick<ProbedRun<unknown>, 'cwd' | 'command' | 'runtime'> {
  readonly rewrite: (task: MutationRewriteTask) => Promise<Rewritten[]>;
}

export async function watchMutations(plan: Plan, { rewrite, ...setting }: Setting): Promise<Watched<Observations>> {
  const watched = await runWithProbes({
    ...setting,
    paths: plan.map(({ path }) => path),
    settings: (folder): Settings => ({ folder, files: watchedIn(plan) }),
    rewrite: (runtimeFile, mayBeChecked) => {
      const files = plan.map((file, number) => ({ ...file, number, mayBeChecked: mayBeChecked(file.path) }));
      return rewrite({ files, runtimeFile });
    },
    read: (folder) => talliesIn(folder, plan),
  });
  return { ...watched, seen: observationsOf(watched.seen, plan) };
}
