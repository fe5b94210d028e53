/** Rewrites a file as Node loads it, with no copy of the project. No other tool gets to see the result. */
import { parse, problemIn, type Syntax } from '../../frontend/parse.ts';
import { type Insertion, noteFor, PROBE_MARKS } from '../../runtime/state/shifts.ts';
import { startedRuntimeOf } from '../loader.ts';
import { placeOfHandle } from './preamble.ts';
import { Rewriter } from './rewriter.ts';
import { shiftedSourceMap } from './source-map.ts';

export interface Loaded {
  readonly path: string;
  readonly text: string;
  /** Of the file on the disk, from which a compiler may have made the text. */
  readonly digest: string;
  readonly isModule: boolean;
  /** It still has its types. */
  readonly isTyped: boolean;
}

const HANDLE = '__nullius';

/**
 * `edit` gives the data from which the method `watch` of the runtime under `key` is to make the handle. The text stays as it
 * is where that fails, and Node then reports a syntax error itself.
 */
export function rewriteInPlace(
  file: Loaded,
  key: string,
  edit: (rewriter: Rewriter, syntax: Syntax) => unknown[],
): string {
  const { text, digest } = file;
  const path = file.isTyped ? 'source.ts' : 'source.js';
  const syntax = parse({ path, text, format: file.isModule ? 'module' : 'unknown' }, true);
  const top = 'program' in syntax ? placeOfHandle(syntax.program) : undefined;
  if (!('program' in syntax) || top === undefined) return text;
  const rewriter = new Rewriter(text, syntax, HANDLE, { dialect: 'plain', mayBeChecked: false });
  const data = JSON.stringify(edit(rewriter, syntax));
  // The data stands last, so that the first line stays short.
  rewriter.enclose({ start: top, end: top }, `;var ${HANDLE}=${HANDLE}s();`, '');
  const start = `\nfunction ${HANDLE}s(){try{return ${startedRuntimeOf(key)}.watch(${data})}catch(e){}}`;
  const [edited, insertions] = marked(rewriter.edited().toString(), rewriter.insertions());
  const rewritten = edited + start;
  if (problemIn(path, rewritten, syntax) !== undefined) return text;

  return rewritten + noteFor({ digest, insertions }) + shiftedSourceMap(file.path, text, insertions);
}

function marked(text: string, insertions: readonly Insertion[]): [string, Insertion[]] {
  const [open, close] = PROBE_MARKS;
  let [result, next, added] = ['', 0, 0];
  for (const [offset, length] of insertions) {
    const start = offset + added;
    result += text.slice(next, start) + open + text.slice(start, start + length) + close;
    [next, added] = [start + length, added + length];
  }
  return [
    result + text.slice(next),
    insertions.map(([offset, length]) => [offset, open.length + length + close.length]),
  ];
}
