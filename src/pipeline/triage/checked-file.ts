/** One source file as the compiler counts it, and whether an error can still be about this text. */
import type { Syntax } from '../../frontend/parse.ts';
import { nameIn } from './claims.ts';
import type { CompilerError, FrameLine } from './compiler-output.ts';
import { findUses, type Use, type Uses } from './uses.ts';

/** The compiler ends a line at the Unicode separators too, unlike editors and our own locations. */
const LINE_END = /\r\n?|[\n\u2028\u2029]/g;

export class CheckedFile {
  private readonly lineStarts: readonly number[];
  private readonly uses: Uses;

  constructor(
    private readonly text: string,
    syntax: Syntax,
  ) {
    this.lineStarts = [0, ...Array.from(text.matchAll(LINE_END), (match) => match.index + match[0].length)];
    this.uses = findUses(text, syntax);
  }

  /** The uses that begin at the error, and that end with its underline if it has one. */
  usesAt({ line, column, frame }: CompilerError): readonly Use[] {
    const starting = this.uses.byStart.get(this.offsetOf(line, column)) ?? [];
    const last = frame.at(-1);
    // A shell that recodes the output changes the length of other characters than ASCII.
    if (!last || !isAscii(last.text) || !isAscii(this.lineAt(last.line))) return starting;
    const end = this.offsetOf(last.line, last.end);
    // A key is alone at its place, and a pattern's node takes in its type.
    return starting.filter((use) => use.end === end || use.role === 'key' || use.role === 'pattern');
  }

  /** Whether the compiler must have read another text than this. Only for an error that stands at an expression. */
  contradicts(error: CompilerError, isNamed: boolean): boolean {
    const offset = this.offsetOf(error.line, error.column);
    if (!this.uses.starts.has(offset) && this.text[offset] !== '(') return true;
    const [name = ''] = (isNamed && nameIn(error)?.split('.')) || [];
    if (isAscii(name) && !this.text.startsWith(name, offset)) return true;
    return error.frame.some((shown) => !this.hasLine(shown));
  }

  private hasLine({ line, text }: FrameLine): boolean {
    const own = this.lineAt(line);
    return !isAscii(own) || own.replaceAll('\t', ' ').trimEnd() === text.trimEnd();
  }

  private lineAt(line: number): string {
    return this.text.slice(this.lineStarts[line - 1] ?? this.text.length, this.lineStarts[line]).trimEnd();
  }

  /** Past the end of a line, this is no offset of the text. */
  private offsetOf(line: number, column: number): number {
    const offset = (this.lineStarts[line - 1] ?? NaN) + column - 1;
    return column >= 1 && offset < (this.lineStarts[line] ?? Infinity) ? offset : -1;
  }
}

function isAscii(text: string): boolean {
  return /^[\t -~]*$/.test(text);
}
