import { parse, problemIn } from '../../frontend/parse.ts';
import { isComponent } from '../../project/file-kinds.ts';
import { finish, type Preamble } from './preamble.ts';
import { Rewriter } from './rewriter.ts';

export interface Source {
  readonly path: string;
  readonly text: string;
  /** Among all rewritten files. Their handles differ, since scripts may be joined into one. */
  readonly number: number;
}

/** The new text; or why there is none, in which case the file is to run as it is. */
export function rewriteFile(
  { path, text, number }: Source,
  preamble: Preamble,
  edit: (rewriter: Rewriter) => void,
): string | { problem: string } {
  if (isComponent(path)) return { problem: 'a component is not rewritten' };
  const syntax = parse({ path, text, format: 'unknown' }, true);
  if (!('program' in syntax)) return { problem: syntax.message };
  const rewriter = new Rewriter(text, syntax, `__nullius${number}`);
  edit(rewriter);
  const rewritten = finish(rewriter, syntax, preamble);
  const problem = problemIn(path, rewritten, syntax);
  return problem === undefined
    ? rewritten
    : { problem: `by a defect of nullius, the result does not parse (${problem})` };
}
