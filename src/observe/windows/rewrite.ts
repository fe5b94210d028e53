/** Rewrites the files for `windows`. It needs the parser, and so runs where the analysis has. */
import { rewriteFile, type Rewritten, type Source } from '../../instrument/rewrite/rewrite-file.ts';
import { placeProbes } from './place-probes.ts';

export interface WindowsRewriteTask {
  /** `base` is the point of a file's first character. */
  readonly files: readonly (Source & { readonly base: number; readonly mayBeChecked: boolean })[];
  readonly runtimeFile: string;
}

export function rewriteAll({ files, runtimeFile }: WindowsRewriteTask): Rewritten[] {
  return files.map((file) =>
    rewriteFile(file, { runtimeFile, args: [file.number], mayBeChecked: file.mayBeChecked }, (rewriter) =>
      placeProbes(rewriter, file.base),
    ),
  );
}
