/** Runs a command in a copy of the project that has the probes of a plan. */
import { resolve } from 'node:path';
import { at } from '../../ir/collections.ts';
import { Disk } from '../../project/disk.ts';
import type { Settings } from '../../runtime/evidence/main.ts';
import { runWithProbes, type Watched } from '../probed-run.ts';
import type { Plan } from './plan.ts';
import type { RewriteTask, Rewritten } from './rewrite.ts';
import { Tallies } from './tallies.ts';

export interface Setting {
  readonly cwd: string;
  readonly command: readonly string[];
  /** The bundled runtime. */
  readonly runtime: string;
  readonly rewrite: (task: RewriteTask) => Promise<Rewritten[]>;
}

export function watchRun(plan: Plan, { cwd, command, runtime, rewrite }: Setting): Promise<Watched<Tallies>> {
  const paths = plan.files.map(({ file }) => resolve(cwd, file));
  return runWithProbes({
    cwd,
    command,
    paths,
    runtime,
    settings: (folder): Settings => ({ folder, regions: plan.regionCount }),
    rewrite: (runtimeFile, mayBeChecked) => rewrite({ files: sourcesOf(plan, paths, mayBeChecked), runtimeFile }),
    read: (folder) => new Tallies(folder, plan.files),
  });
}

function sourcesOf(
  plan: Plan,
  paths: readonly string[],
  mayBeChecked: (path: string) => boolean,
): RewriteTask['files'] {
  const disk = new Disk();
  return plan.files.map(({ number, probes }) => {
    const path = at(paths, number);
    return { path, text: disk.text(path), number, probes, mayBeChecked: mayBeChecked(path) };
  });
}
