/** Runs a command in a copy of the project that has the probes of a plan. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkedBy } from '../../instrument/checked.ts';
import { loaderFor } from '../../instrument/loader.ts';
import { Sandbox } from '../../instrument/sandbox.ts';
import { at } from '../../ir/collections.ts';
import { Disk } from '../../project/disk.ts';
import { slashed } from '../../project/paths.ts';
import type { RunInfo } from '../../rules/finding.ts';
import type { Settings } from '../../runtime/evidence/main.ts';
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

export interface Watched {
  readonly run: RunInfo;
  readonly tallies: Tallies;
  readonly warnings: readonly string[];
}

const [RUNTIME, TALLIES] = ['runtime.js', 'tallies'];

export async function watchRun(plan: Plan, setting: Setting): Promise<Watched> {
  const paths = plan.files.map(({ file }) => resolve(setting.cwd, file));
  const sandbox = new Sandbox(setting.cwd, paths);
  try {
    const rewriting = setting.rewrite(taskFor(plan, paths, sandbox, setting));
    // The files are rewritten in another thread meanwhile.
    const [texts, leaks] = await Promise.all([rewriting, (async () => prepare(sandbox, plan, setting))()]);
    const warnings = texts.flatMap((text, index) => {
      if (typeof text !== 'string') return [`${at(plan.files, index).file} runs without probes: ${text.problem}`];
      sandbox.replace(at(paths, index), text);
      return [];
    });
    sandbox.hideReplaced();
    const exitCode = await sandbox.run(setting.command);
    const tallies = new Tallies(sandbox.ownPath(TALLIES), plan.files);
    return {
      run: { exitCode, instrumented: texts.length - warnings.length, loaded: tallies.filesLoaded },
      tallies,
      warnings: [...warnings, ...leaks.map((link) => warningOfLeak(slashed(setting.cwd, link)))],
    };
  } finally {
    sandbox.remove();
  }
}

const warningOfLeak = (link: string): string =>
  `the link ${link} leads out of the project to more than is worth copying, so the command used the original`;

function taskFor(plan: Plan, paths: readonly string[], sandbox: Sandbox, { command }: Setting): RewriteTask {
  const disk = new Disk();
  const mayBeChecked = checkedBy(command, disk);
  const files = plan.files.map(({ number, probes }) => {
    const path = at(paths, number);
    return { path, text: disk.text(path), number, probes, mayBeChecked: mayBeChecked(path) };
  });
  return { files, runtimeFile: sandbox.ownPath(RUNTIME) };
}

function prepare(sandbox: Sandbox, plan: Plan, { runtime }: Setting): readonly string[] {
  const settings: Settings = { folder: sandbox.ownPath(TALLIES), regions: plan.regionCount };
  sandbox.makeOwnFolder(TALLIES);
  sandbox.writeOwn(RUNTIME, loaderFor(readFileSync(runtime, 'utf8'), sandbox.ownPath(RUNTIME), settings));
  return sandbox.fill();
}
