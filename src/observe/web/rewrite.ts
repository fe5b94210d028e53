/** Rewrites the files for `explore`. It needs the parser, and so runs in a thread with room for that. */
import { literalOf } from '../../frontend/syntax.ts';
import { rewriteFile, type Rewritten, type Source } from '../../instrument/rewrite/rewrite-file.ts';
import { nodesOf, type Tree } from '../../instrument/rewrite/tree.ts';
import { placeProbes } from './place-probes.ts';

export interface WebRewriteTask {
  /** `base` is the point of a file's first character. */
  readonly files: readonly (Source & { readonly base: number; readonly mayBeChecked: boolean })[];
  readonly runtimeFile: string;
}

export interface ProbedFile {
  readonly text: Rewritten;
  readonly statements: readonly number[];
  /** The values that it spells out, and that a user might send. */
  readonly constants: readonly string[];
}

const SENDABLE = /^[\w@:-][\w .@:/-]{0,29}$/;

export function rewriteAll({ files, runtimeFile }: WebRewriteTask): ProbedFile[] {
  return files.map((file) => {
    const [statements, constants]: [number[][], string[][]] = [[], []];
    const text = rewriteFile(file, { runtimeFile, args: [], mayBeChecked: file.mayBeChecked }, (rewriter) => {
      statements.push(placeProbes(rewriter, file.base));
      constants.push(constantsIn(rewriter.tree));
    });
    return { text, statements: statements.flat(), constants: [...new Set(constants.flat())] };
  });
}

function constantsIn(tree: Tree): string[] {
  return nodesOf(tree.program).flatMap((node) => {
    const value = node.type === 'Literal' ? literalOf(node)?.value : undefined;
    const isValue =
      (typeof value === 'string' || typeof value === 'number') && !/^(?:Import|Export)/.test(tree.parentOf(node).type);
    return isValue && SENDABLE.test(String(value)) ? [String(value)] : [];
  });
}
