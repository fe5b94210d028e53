import { extname } from 'node:path';
import { type Comment, type Node, parseSync, type ParserOptions, type Program, rawTransferSupported } from 'oxc-parser';
import { isComponent } from '../project/file-kinds.ts';
import type { SourceFile } from '../project/project.ts';
import { parseComponent } from './components/component.ts';
import { flowProblemIn } from './flow.ts';
import { checkLimits } from './limits.ts';
import type { Live } from './scope.ts';

export interface Syntax {
  readonly program: Program;
  readonly comments: readonly Comment[];
  readonly format: 'module' | 'commonjs';
  readonly typed: boolean;
  /** In a component: the names, where they are declared, that its compiler turns into getters. */
  readonly live?: ReadonlyMap<Node, Live>;
}

export interface SyntaxProblem {
  readonly message: string;
  readonly pos: number;
}

type Text = Pick<SourceFile, 'path' | 'text' | 'format'>;
type Lang = NonNullable<ParserOptions['lang']>;

const LANGS: Readonly<Record<string, Lang>> = { '.ts': 'ts', '.mts': 'ts', '.cts': 'ts', '.tsx': 'tsx' };

/** Throws `TooLarge` for a file that is past the limits. */
export function parse(file: Text, preserveParens = false): Syntax | SyntaxProblem {
  const { path, text } = file;
  if (!isComponent(path)) return parseScript(file, langOf(path), preserveParens);
  return parseComponent(path, text, (script, lang) =>
    parseScript({ path, text: script, format: 'module' }, lang, preserveParens),
  );
}

function parseScript(file: Text, lang: Lang, preserveParens: boolean): Syntax | SyntaxProblem {
  checkLimits(file.text, lang !== 'ts');
  const first = parseAs(file, {
    lang,
    preserveParens,
    sourceType: file.format === 'module' ? 'module' : 'unambiguous',
  });
  if ('program' in first) return first;
  // CommonJS allows a `return` at the top level, and bundlers accept sloppy code wherever it lies.
  const second = parseAs(file, { lang, preserveParens, sourceType: 'commonjs' });
  if ('program' in second) return second;
  return { ...first, message: (lang === 'jsx' ? flowProblemIn(file.text) : undefined) ?? first.message };
}

/** The first syntax error of a text that was made from a file with this syntax. It builds no tree. */
export function problemIn(path: string, text: string, { program: { sourceType } }: Syntax): string | undefined {
  const problemAs = (how: ParserOptions['sourceType']): string | undefined =>
    parseSync(path, text, { lang: langOf(path), sourceType: how }).errors[0]?.message;
  const problem = problemAs(sourceType);
  return problem !== undefined && problemAs('commonjs') !== undefined ? problem : undefined;
}

const langOf = (path: string): Lang => LANGS[extname(path)] ?? 'jsx';

function parseAs(file: Text, how: ParserOptions): Syntax | SyntaxProblem {
  const options = { ...how, rawTransfer: rawTransferSupported() };
  const { program, comments, errors } = parseSync(file.path, file.text, options);
  const [error] = errors;
  if (error) return problemOf(file.text, error.message, error.labels[0]?.start ?? 0);
  return { program, comments, format: formatOf(program, file), typed: how.lang !== 'jsx' };
}

/** A byte that is not UTF-8 does no harm in a comment or a string, so it is blamed only where the parser stops. */
function problemOf(text: string, message: string, pos: number): SyntaxProblem {
  const near = /binary/i.test(message) ? text.indexOf('\uFFFD') : text.lastIndexOf('\uFFFD', pos + 1);
  const isUndecoded = near >= 0 && (near >= pos - 1 || /binary/i.test(message));
  return isUndecoded ? { message: 'the file is not valid UTF-8', pos: near } : { message, pos };
}

function formatOf({ body }: Program, file: Text): Syntax['format'] {
  if (body.some(({ type }) => type === 'TSExportAssignment')) return 'commonjs';
  if (body.some(({ type }) => type.startsWith('Import') || type.startsWith('Export'))) return 'module';
  return file.format === 'module' && !/\b(?:module\.exports|exports\.\w+)\s*=/.test(file.text) ? 'module' : 'commonjs';
}
