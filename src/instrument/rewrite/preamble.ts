/** What goes at the top of a rewritten file: the making of its handle, and comments that keep other tools off it. */
import type MagicString from 'magic-string';
import type * as ast from 'oxc-parser';
import type { Syntax } from '../../frontend/parse.ts';
import { runtimeOf, startedRuntimeOf } from '../loader.ts';
import { silenceCompiler } from './no-check.ts';
import type { Rewriter } from './rewriter.ts';

/** These rules of ESLint's plug-ins object to a comment that disables all rules, and report in a way that it cannot silence. */
const AGAINST_DISABLING = [
  'unicorn/no-abusive-eslint-disable',
  ...['no-unlimited-disable', 'disable-enable-pair', 'no-use', 'require-description'].flatMap((rule) => [
    `eslint-comments/${rule}`,
    `@eslint-community/eslint-comments/${rule}`,
  ]),
];

/** Linters and coverage gates are often part of `npm test`. */
const KEEP_OFF = [
  'eslint-disable',
  // The handle breaks this rule, so that ESLint does not report the comment above as unused.
  `eslint no-empty: 2, ${AGAINST_DISABLING.map((rule) => `${rule}: 0`).join(', ')}`,
  'tslint:disable',
  'dprint-ignore-file',
  'biome-ignore-all lint: rewritten',
  'biome-ignore-all format: rewritten',
  'jshint ignore:start',
  'istanbul ignore file',
  'v8 ignore file',
  'c8 ignore start',
  'v8 ignore start',
  'node:coverage disable',
]
  .map((words) => `/* ${words} */`)
  .join('');

/** Comments of the file's own that would undo those, or be reported as needless beside them. */
const COUNTER_ORDER =
  /^\s*(?:eslint(?=\s|-enable|-disable)|[cv]8(?= ignore (?:stop|end))|node:coverage(?= enable)|jshint(?= ignore:end))/;

export interface Preamble {
  /** The script that `loaderFor` gave. */
  readonly runtimeFile: string;
  /** It is there before the file runs. */
  readonly isStarted?: boolean;
  /** For the function that the runtime starts with. */
  readonly args: readonly number[];
  /** The TypeScript compiler may get to check the file. */
  readonly mayBeChecked: boolean;
}

/** `start` is where the script begins in its file. */
export function finish(rewriter: Rewriter, syntax: Syntax, preamble: Preamble, start: number): string {
  const { runtimeFile, args, mayBeChecked } = preamble;
  const runtime = (preamble.isStarted ? startedRuntimeOf : runtimeOf)(runtimeFile);
  const source = rewriter.edited();
  // Where there is no Node, the handle stays undefined.
  const handle = `;var ${rewriter.handle}${syntax.typed ? ':any' : ''}=function(){try{return ${runtime}(${args.join()})}catch(e){}}();`;
  const top = Math.max(start, topOf(rewriter.text, syntax));
  voidCounterOrders(source, syntax);
  const first = placeOfHandle(syntax.program);
  if (first !== undefined) source.prependRight(first, handle);
  source.prependLeft(top, KEEP_OFF + silenceCompiler(source, rewriter, syntax, top, mayBeChecked));
  return source.toString();
}

/** Below a hashbang, and after the comment with Jest's settings, which must be the first. */
function topOf(text: string, { program, comments }: Syntax): number {
  if (program.hashbang) return endOfLine(text, program.hashbang.end);
  const [first] = comments;
  const isForJest = first?.type === 'Block' && first.value.includes('@jest-') && !text.slice(0, first.start).trim();
  return isForJest ? first.end : 0;
}

function voidCounterOrders(source: MagicString, { comments }: Syntax): void {
  for (const { start, value } of comments) {
    const length = COUNTER_ORDER.exec(value)?.[0].length;
    // The last letter of the tool's name; two characters open the comment.
    if (length) source.update(start + length + 1, start + length + 2, '_');
  }
}

/** After the directives, and after the comments that only count at the top. */
export function placeOfHandle({ body }: ast.Program): number | undefined {
  const first = (body as ast.Node[]).find(
    (node) => node.type !== 'ExpressionStatement' || typeof node.directive !== 'string',
  );
  return first && startOf(first);
}

/** Decorators may stand before `export`. */
function startOf(node: ast.Node): number {
  const declared = 'declaration' in node ? node.declaration : node;
  const decorators = declared && 'decorators' in declared ? (declared.decorators ?? []) : [];
  return Math.min(node.start, ...decorators.map(({ start }) => start));
}

function endOfLine(text: string, pos: number): number {
  return pos + (text.startsWith('\r\n', pos) ? 2 : 1);
}
