/** Rewrites the files of a plan. It needs the parser, and so runs where the analysis has. */
import { rewriteFile, type Rewritten, type Source } from '../../instrument/rewrite/rewrite-file.ts';
import { placeProbes } from './place-probes.ts';
import type { Planned } from './plan.ts';

export interface RewriteTask {
  readonly files: readonly (Source & { readonly probes: readonly Planned[]; readonly mayBeChecked: boolean })[];
  readonly runtimeFile: string;
}

export type { Rewritten };

export function rewriteAll({ files, runtimeFile }: RewriteTask): Rewritten[] {
  return files.map(({ probes, mayBeChecked, ...source }) =>
    rewriteFile(source, { runtimeFile, args: [source.number, probes.length], mayBeChecked }, (rewriter) =>
      placeProbes(rewriter, probes),
    ),
  );
}
