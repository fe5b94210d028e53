/** Runs a command in a copy of the project, and records its calls of some functions. */
import { watchCalls } from '../../instrument/rewrite/calls.ts';
import { rewriteFile, type Rewritten } from '../../instrument/rewrite/rewrite-file.ts';
import type { Settings } from '../../runtime/recorder/main.ts';
import type { RecordedCall } from '../../runtime/recorder/record.ts';
import { type ProbedRun, runWithProbes, type Watched } from '../probed-run.ts';
import { readCalls } from './records.ts';

export interface RecordedFile {
  readonly path: string;
  readonly text: string;
  readonly functions: readonly { readonly pos: number; readonly number: number }[];
}

export interface CallRewriteTask {
  readonly files: readonly (RecordedFile & { readonly mayBeChecked: boolean })[];
  readonly runtimeFile: string;
}

export interface Setting extends Pick<ProbedRun<unknown>, 'cwd' | 'command' | 'runtime'> {
  /** Has `rewriteAll` called where the analysis has run. */
  readonly rewrite: (task: CallRewriteTask) => Promise<Rewritten[]>;
}

export function recordCalls(
  files: readonly RecordedFile[],
  { rewrite, ...setting }: Setting,
): Promise<Watched<{ calls: RecordedCall[] }>> {
  return runWithProbes({
    ...setting,
    paths: files.map(({ path }) => path),
    settings: (folder): Settings => ({ folder }),
    rewrite: (runtimeFile, mayBeChecked) =>
      rewrite({ files: files.map((file) => ({ ...file, mayBeChecked: mayBeChecked(file.path) })), runtimeFile }),
    read: (folder) => {
      const calls = readCalls(folder);
      const called = new Set(calls.map(({ fn }) => fn));
      return {
        calls,
        filesLoaded: files.filter(({ functions }) => functions.some(({ number }) => called.has(number))).length,
      };
    },
  });
}

export function rewriteAll({ files, runtimeFile }: CallRewriteTask): Rewritten[] {
  return files.map(({ path, text, functions, mayBeChecked }, number) =>
    rewriteFile({ path, text, number }, { runtimeFile, args: [], mayBeChecked }, (rewriter) => {
      for (const fn of functions) {
        const node = rewriter.tree.functionAt(fn.pos);
        if (node) watchCalls(rewriter, node, fn.number);
      }
    }),
  );
}
