/** Rewrites the files of a plan. It needs the parser, and so runs where the analysis has. */
import { rewriteFile, type Rewritten, type Source } from '../../instrument/rewrite/rewrite-file.ts';
import { placeProbes } from './place-probes.ts';
import type { PlannedFile } from './plan.ts';

export interface MutationRewriteTask {
  readonly files: readonly (Source & Pick<PlannedFile, 'functions'> & { readonly mayBeChecked: boolean })[];
  readonly runtimeFile: string;
}

export function rewriteAll({ files, runtimeFile }: MutationRewriteTask): Rewritten[] {
  return files.map((file) =>
    rewriteFile(file, { runtimeFile, args: [file.number], mayBeChecked: file.mayBeChecked }, (rewriter) =>
      placeProbes(rewriter, file),
    ),
  );
}
