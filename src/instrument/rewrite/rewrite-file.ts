import { scanMarkup } from '../../frontend/components/markup.ts';
import { onlyScript, scriptsIn } from '../../frontend/components/scripts.ts';
import { parse, problemIn } from '../../frontend/parse.ts';
import { isComponent } from '../../project/file-kinds.ts';
import type { Dialect } from './macros.ts';
import { finish, type Preamble } from './preamble.ts';
import { Rewriter } from './rewriter.ts';

export interface Source {
  readonly path: string;
  readonly text: string;
  /** Among all rewritten files. Their handles differ, since scripts may be joined into one. */
  readonly number: number;
}

/** The new text; or why there is none, in which case the file is to run as it is. */
export type Rewritten = string | { problem: string };

type Editor = (rewriter: Rewriter) => void;

interface Script {
  readonly path: string;
  /** Blank up to `start`, so that offsets are those of the file. */
  readonly text: string;
  readonly start: number;
  readonly handle: string;
  readonly dialect: Dialect;
}

export function rewriteFile(source: Source, preamble: Preamble, edit: Editor): Rewritten {
  const { path, text, number } = source;
  if (isComponent(path)) return rewriteComponent(source, preamble, edit);
  return rewriteScript({ path, text, start: 0, handle: `__nullius${number}`, dialect: 'plain' }, preamble, edit);
}

/** The last script first, which leaves the offsets of the other true. */
function rewriteComponent({ path, text, number }: Source, preamble: Preamble, edit: Editor): Rewritten {
  const framework = path.endsWith('.vue') ? 'vue' : 'svelte';
  const scripts = scriptsIn(scanMarkup(text, framework), framework);
  let whole = text;
  for (const script of scripts.filter(({ start, end }) => text.slice(start, end).trim()).reverse()) {
    const { start, end, lang, isInstance } = script;
    const dialect = framework === 'svelte' ? framework : isInstance ? 'setup' : 'plain';
    const handle = `__nullius${number}_${start}`;
    const alone = { path: `${path}.${lang}`, text: onlyScript(text, script), start, handle, dialect } as const;
    const rewritten = rewriteScript(alone, preamble, edit);
    if (typeof rewritten !== 'string') return rewritten;
    whole = whole.slice(0, start) + rewritten.slice(start) + whole.slice(end);
  }
  return whole;
}

function rewriteScript({ path, text, start, handle, dialect }: Script, preamble: Preamble, edit: Editor): Rewritten {
  const syntax = parse({ path, text, format: dialect === 'plain' ? 'unknown' : 'module' }, true);
  if (!('program' in syntax)) return { problem: syntax.message };
  const rewriter = new Rewriter(text, syntax, handle, { dialect, mayBeChecked: preamble.mayBeChecked });
  edit(rewriter);
  const rewritten = finish(rewriter, syntax, preamble, start);
  const problem = problemIn(path, rewritten, syntax);
  return problem === undefined
    ? rewritten
    : { problem: `by a defect of nullius, the result does not parse (${problem})` };
}
