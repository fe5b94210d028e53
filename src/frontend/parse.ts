import { extname } from 'node:path';
import { type Comment, parseSync, type ParserOptions, type Program, rawTransferSupported } from 'oxc-parser';
import type { SourceFile } from '../project/project.ts';
import { checkLimits } from './limits.ts';

export interface Syntax {
  readonly program: Program;
  readonly comments: readonly Comment[];
  readonly format: 'module' | 'commonjs';
  readonly typed: boolean;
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
  const lang = langOf(file.path);
  checkLimits(file.text, lang !== 'ts');
  const first = parseAs(file, {
    lang,
    preserveParens,
    sourceType: file.format === 'module' ? 'module' : 'unambiguous',
  });
  if ('program' in first) return first;
  // CommonJS allows a `return` at the top level, and bundlers accept sloppy code wherever it lies.
  const second = parseAs(file, { lang, preserveParens, sourceType: 'commonjs' });
  return 'program' in second ? second : first;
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
  const undecoded = error ? file.text.indexOf('\uFFFD') : -1;
  if (undecoded >= 0) return { message: 'the file is not valid UTF-8', pos: undecoded };
  if (error) return { message: error.message, pos: error.labels[0]?.start ?? 0 };
  return { program, comments, format: formatOf(program, file), typed: how.lang !== 'jsx' };
}

function formatOf({ body }: Program, file: Text): Syntax['format'] {
  if (body.some(({ type }) => type === 'TSExportAssignment')) return 'commonjs';
  if (body.some(({ type }) => type.startsWith('Import') || type.startsWith('Export'))) return 'module';
  return file.format === 'module' && !/\b(?:module\.exports|exports\.\w+)\s*=/.test(file.text) ? 'module' : 'commonjs';
}
