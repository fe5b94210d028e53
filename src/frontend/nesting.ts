/**
 * How deep the syntax tree of a text can be, judged from its tokens. The parser is native code that recurses without a
 * check, and a stack overflow there would end the process, so this has to be known before it runs.
 *
 * A *chain* is what lies between two commas or statement boundaries. Each operator, keyword and pair of brackets in it is
 * taken to add a level, above the deepest thing inside those brackets.
 */

const TOKEN = new RegExp(
  [
    String.raw`\/\/.*|\/\*[^]*?(?:\*\/|$)`,
    String.raw`"[^"\\\n]*(?:\\[^][^"\\\n]*)*"?|'[^'\\\n]*(?:\\[^][^'\\\n]*)*'?`,
    String.raw`\d[\w.]*|[\w$#\\\u0080-\uffff]+`,
    String.raw`=>|[!=]==?|&&|\|\||\?[?.]|\.\.\.|<\/|\/>|\S`,
  ].join('|'),
  'g',
);
const REST_OF_PATTERN = /(?:[^\\/[\n]+|\\.|\[(?:[^\\\]\n]+|\\.)*\]?)*\/?\w*/y;
const REST_OF_TEMPLATE = /(?:[^\\`$]+|\\[^]|\$(?!\{))*(`|\$\{)?/y;
const STARTS_OPERAND = /^["'\w$#\\\u0080-\uffff]/;

/** Each holds a statement, which a comma does not end. */
const HEADS = new Set(['if', 'for', 'while', 'with', 'do']);
/** These go on with what stands before them. */
const INFIXES = new Set(['in', 'of', 'instanceof', 'as', 'satisfies', 'is', 'extends', 'implements']);
const PREFIXES = new Set(
  'new typeof void delete await yield async function class keyof readonly infer unique return throw case'.split(' '),
);

/** The text between a pair of brackets. */
class Level {
  /** Of the current chain: its length, and the depth of its deepest brackets. */
  links = 0;
  inner = 0;
  /** The heads of the current statement, and of the one before it, which an `else` goes on with. */
  heads = 0;
  earlierHeads = 0;
  /** Open JSX elements and type arguments, which hold commas and any text. */
  angles = 0;
  deepest = 0;

  constructor(
    readonly outer: Level | undefined,
    readonly opener: 'bracket' | 'head' | 'template',
    /** The depth of the levels around it. */
    readonly above: number,
  ) {}

  get depth(): number {
    return this.links + this.inner + this.heads + this.angles;
  }

  endChain(): void {
    this.deepest = Math.max(this.deepest, this.depth);
    this.links = this.inner = 0;
  }

  endStatement(): void {
    this.endChain();
    this.earlierHeads = this.heads;
    this.heads = 0;
  }
}

/** The position at which the text gets deeper than `limit`, if it does. */
export function tooDeepAt(text: string, limit: number, hasJsx: boolean): number | undefined {
  // Every level takes a character.
  return text.length <= limit ? undefined : new Scanner(text, hasJsx).run(limit);
}

class Scanner {
  private level = new Level(undefined, 'bracket', 0);
  private pos = 0;
  private previous = '';
  private isAfterOperand = false;

  constructor(
    private readonly text: string,
    private readonly hasJsx: boolean,
  ) {}

  run(limit: number): number | undefined {
    for (let token = this.match(TOKEN); token; token = this.match(TOKEN)) {
      if (token[0].startsWith('//') || token[0].startsWith('/*')) continue;
      this.isAfterOperand = STARTS_OPERAND.test(token[0]) ? this.takeWord(token[0]) : this.takeSign(token[0]);
      this.previous = token[0];
      if (this.level.above + this.level.depth > limit) return token.index;
    }
    return undefined;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.pos;
    const found = pattern.exec(this.text);
    this.pos = pattern.lastIndex;
    return found;
  }

  /** A name, a keyword, a number or a string. Like `takeSign`, it returns whether an operand has ended. */
  private takeWord(word: string): boolean {
    const { level } = this;
    if (this.previous === '.' || this.previous === '?.') return true;
    // Two operands side by side have a semicolon between them, written or not.
    if (this.isAfterOperand && !INFIXES.has(word)) level.endStatement();
    if (word === 'else') level.heads = Math.max(level.heads, level.earlierHeads);
    else if (HEADS.has(word)) level.heads++;
    else if (INFIXES.has(word) || PREFIXES.has(word)) level.links++;
    else return true;
    return false;
  }

  private takeSign(sign: string): boolean {
    const { level } = this;
    if (sign === '(' || sign === '[' || sign === '{') return this.open(HEADS.has(this.previous) ? 'head' : 'bracket');
    if (sign === ')' || sign === ']' || sign === '}') return this.close();
    if (sign === '/' && !this.isAfterOperand) return this.match(REST_OF_PATTERN) !== null;
    if (sign === ',') level.endChain();
    else if (sign === ';') level.endStatement();
    else if (sign === '<' && this.text[this.pos] !== ' ') level.angles++;
    else if (level.angles > 0 && this.closesAngle(sign)) {
      level.endChain();
      level.angles--;
    } else level.links++;
    return sign === '`' ? this.skipTemplate() : this.endsLineAfterOperand(sign);
  }

  /** As in `a++` or `a!`, without a semicolon. */
  private endsLineAfterOperand(sign: string): boolean {
    const isPostfix = sign === '!' ? this.isAfterOperand : (sign === '+' || sign === '-') && sign === this.previous;
    return isPostfix && /[\r\n]/.test(this.text.charAt(this.pos));
  }

  private closesAngle(sign: string): boolean {
    return this.hasJsx ? sign === '</' || sign === '/>' : sign === '>';
  }

  private open(opener: Level['opener']): false {
    const { level } = this;
    level.links++;
    this.level = new Level(level, opener, level.above + level.depth - level.inner);
    return false;
  }

  private close(): boolean {
    const { outer, opener, deepest, depth } = this.level;
    if (!outer) return true;
    outer.inner = Math.max(outer.inner, deepest, depth);
    this.level = outer;
    if (opener !== 'template') return opener === 'bracket';
    // The parts of a template lie side by side.
    outer.links--;
    return this.skipTemplate();
  }

  private skipTemplate(): boolean {
    return this.match(REST_OF_TEMPLATE)?.[1] === '${' ? this.open('template') : true;
  }
}
