/** Runs a command in a copy of the project in which some files have probes, whatever those are for. */
import { readFileSync } from 'node:fs';
import { checkedBy } from '../instrument/checked.ts';
import { loaderFor } from '../instrument/loader.ts';
import type { Rewritten } from '../instrument/rewrite/rewrite-file.ts';
import { Sandbox } from '../instrument/sandbox.ts';
import { at } from '../ir/collections.ts';
import { Disk } from '../project/disk.ts';
import { slashed } from '../project/paths.ts';
import type { RunInfo } from '../rules/finding.ts';
import { causeOfSilence } from './silence.ts';

export interface ProbedRun<Seen> {
  readonly cwd: string;
  readonly command: readonly string[];
  /** The absolute paths of the files that get probes. */
  readonly paths: readonly string[];
  /** The bundled runtime. */
  readonly runtime: string;
  /** What the runtime starts with. It is to write below `folder`. */
  readonly settings: (folder: string) => object;
  /** Gives the new texts in the order of `paths`. */
  readonly rewrite: (runtimeFile: string, mayBeChecked: (path: string) => boolean) => Promise<Rewritten[]>;
  readonly read: (folder: string) => Seen;
}

export interface Watched<Seen> {
  readonly run: RunInfo;
  readonly seen: Seen;
  readonly warnings: readonly string[];
}

const [RUNTIME, OUTPUT] = ['runtime.js', 'tallies'];

export async function runWithProbes<Seen extends { readonly filesLoaded: number }>(
  request: ProbedRun<Seen>,
): Promise<Watched<Seen>> {
  const { cwd, command, paths } = request;
  const sandbox = new Sandbox(cwd, paths);
  try {
    const rewriting = request.rewrite(sandbox.ownPath(RUNTIME), checkedBy(command, new Disk()));
    // The files are rewritten in another thread meanwhile.
    const [texts, leaks] = await Promise.all([rewriting, (async () => prepare(sandbox, request))()]);
    const problems = texts.flatMap((text, index) => {
      if (typeof text !== 'string') return [`${slashed(cwd, at(paths, index))} runs without probes: ${text.problem}`];
      sandbox.replace(at(paths, index), text);
      return [];
    });
    sandbox.hideReplaced();
    const exitCode = await sandbox.run(command);
    const seen = request.read(sandbox.ownPath(OUTPUT));
    const run = { exitCode, instrumented: texts.length - problems.length, loaded: seen.filesLoaded };
    const leaked = leaks.map((link) => warningOfLeak(slashed(cwd, link)));
    return { run, seen, warnings: [...problems, ...leaked, ...remarksOn(run, cwd, paths)] };
  } finally {
    sandbox.remove();
  }
}

function prepare(sandbox: Sandbox, { runtime, settings }: ProbedRun<unknown>): readonly string[] {
  sandbox.makeOwnFolder(OUTPUT);
  const loader = loaderFor(readFileSync(runtime, 'utf8'), sandbox.ownPath(RUNTIME), settings(sandbox.ownPath(OUTPUT)));
  sandbox.writeOwn(RUNTIME, loader);
  return sandbox.fill();
}

const warningOfLeak = (link: string): string =>
  `the link ${link} leads out of the project to more than is worth copying, so the command used the original`;

function remarksOn({ exitCode, instrumented, loaded }: RunInfo, cwd: string, paths: readonly string[]): string[] {
  const failed = exitCode === 0 ? [] : [`the command ended with status ${exitCode}; what it showed until then counts`];
  if (loaded > 0 || instrumented === 0) return failed;
  const cause = causeOfSilence(cwd, paths, exitCode);
  return [...failed, `the run loaded no instrumented file, and so gave no evidence: ${cause}`];
}
