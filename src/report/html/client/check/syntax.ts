/** Just enough colour to read by. Each line is taken alone, so one inside a template or a comment can be misread. */

/** Offsets into a line; `end` is just past the last. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly style: string;
}

const KEYWORDS =
  `async await break case catch class const continue default delete do else export extends false finally for
  function if import in instanceof interface let new null of return static super switch this throw true try typeof
  undefined var void while yield`.split(/\s+/);

const TOKEN = new RegExp(
  [
    String.raw`(?<comment>^\s*\*(?:[\s/].*|$)|(?<!\\)//.*|/\*.*?(?:\*/|$))`,
    String.raw`(?<string>(?<quote>['"\x60])(?:\\.|[^\\])*?\k<quote>)`,
    String.raw`(?<![.\w$])(?:${KEYWORDS.join('|')})(?![\w$])`,
  ].join('|'),
  'g',
);

const WORD = /#?[\p{ID_Continue}$]+|'[^']*'|"[^"]*"|./suy;

export function syntaxOf(text: string, offset: number): Span[] {
  return Array.from(text.matchAll(TOKEN), ({ 0: token, index, groups }) => ({
    start: offset + index,
    end: offset + index + token.length,
    style: ['comment', 'string'].find((name) => groups?.[name]) ?? 'keyword',
  }));
}

/** Where the name, the string or else the character that starts here ends. */
export function endOfWord(text: string, start: number): number {
  WORD.lastIndex = start;
  return start + (WORD.exec(text)?.[0].length ?? 0);
}
