/** Splits a component into its tags and the code between them. Vue's and Svelte's own parsers take too long to load. */
import type { Span } from '../../ir/program.ts';
import { endOfBraces } from './braces.ts';

export type Framework = 'vue' | 'svelte';

export interface Code {
  readonly text: string;
  readonly pos: number;
}

export interface Attribute {
  readonly name: string;
  /** Without its quotes. */
  readonly value: string | undefined;
  readonly pos: number;
  /** What Svelte's braces hold in it. */
  readonly code: readonly Code[];
}

export interface Tag extends Span {
  readonly name: string;
  readonly attributes: readonly Attribute[];
  readonly isTopLevel: boolean;
  /** Of an element whose content is no markup, such as a script. */
  readonly content: Span | undefined;
}

export interface Markup {
  readonly tags: Tag[];
  /** What stands in braces between the tags. */
  readonly code: Code[];
}

/** The file cannot be split with confidence. */
export class Malformed extends Error {
  constructor(
    message: string,
    readonly pos: number,
  ) {
    super(message);
  }
}

const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;
const NEXT = /<!--|<\/?[A-Za-z][^\s/>]*|\{/g;
const BETWEEN_ATTRIBUTES = { vue: /(?:\s|\/(?!>))*/y, svelte: /(?:\s|\/\/.*|\/\*[^]*?\*\/|\/(?!>))*/y };

export const attributeOf = ({ attributes }: Pick<Tag, 'attributes'>, wanted: string): Attribute | undefined =>
  attributes.find(({ name }) => name === wanted);

/** Whether a Vue template is written in another language than HTML. */
export const isForeignTemplate = (tag: Pick<Tag, 'attributes'>): boolean =>
  (attributeOf(tag, 'lang')?.value || 'html') !== 'html';

/** Throws `Malformed`. */
export const scanMarkup = (text: string, framework: Framework): Markup => new Scanner(text, framework).run();

class Scanner {
  private readonly markup: Markup = { tags: [], code: [] };
  private readonly open: Tag[] = [];
  private pos = 0;
  /** How many of Svelte's `{#…}` are open. */
  private blocks = 0;

  constructor(
    private readonly text: string,
    private readonly framework: Framework,
  ) {}

  run(): Markup {
    for (let token = this.take(NEXT); token !== undefined; token = this.take(NEXT)) {
      const start = this.pos - token.length;
      if (token === '<!--') this.skipPast(/-->/g, 'this comment', start);
      else if (token === '{') this.readBraces(start);
      else if (token.startsWith('</')) this.close(token.slice(2));
      else this.readTag(token.slice(1), start);
    }
    // What is never closed may have swallowed a script.
    const [unclosed] = this.open;
    if (unclosed) throw new Malformed(`<${unclosed.name}> is not closed`, unclosed.start);
    if (this.blocks !== 0) throw new Malformed('a block is not closed', this.text.length);
    return this.markup;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.pos;
    const token = pattern.exec(this.text)?.[0];
    if (token !== undefined) this.pos = pattern.lastIndex;
    return token;
  }

  /** Gives the start of what it has found. */
  private skipPast(pattern: RegExp, what: string, start: number): number {
    const token = this.take(pattern);
    if (token === undefined) throw new Malformed(`${what} is not closed`, start);
    return this.pos - token.length;
  }

  private readBraces(start: number): void {
    if (this.framework === 'vue') return this.readInterpolation(start);
    if (this.take(/\s*\/\w+\s*\}/y)) this.blocks--;
    else this.readCode(start);
  }

  private readCode(start: number): void {
    const code = this.codeAt(start);
    if (/^\s*#/.test(code.text)) this.blocks++;
    this.markup.code.push(code);
  }

  private readInterpolation(start: number): void {
    if (this.text[this.pos] !== '{' || this.open.length === 0) return;
    if (this.open.some((tag) => attributeOf(tag, 'v-pre'))) return;
    const end = this.skipPast(/\}\}/g, '{{', start);
    this.markup.code.push({ text: this.text.slice(start + 2, end), pos: start + 2 });
  }

  private codeAt(start: number): Code {
    const end = endOfBraces(this.text, start);
    if (end === undefined) throw new Malformed('this brace is not closed', start);
    this.pos = end;
    return { text: this.text.slice(start + 1, end - 1), pos: start + 1 };
  }

  /** It also closes the elements whose end tags are implied. */
  private close(name: string): void {
    const index = this.open.findLastIndex((tag) => tag.name.toLowerCase() === name.toLowerCase());
    if (index >= 0) this.open.length = index;
  }

  private readTag(name: string, start: number): void {
    const isTopLevel = this.open.length === 0 && this.blocks === 0;
    const attributes = this.readAttributes(this.framework === 'svelte' && name !== 'script' && name !== 'style');
    const isEmpty = this.text[this.skipPast(/\/?>/y, `<${name}`, start)] === '/' || VOID.test(name);
    const content = !isEmpty && this.holdsText(name, attributes) ? this.readContent(name, start) : undefined;
    const tag = { name, attributes, isTopLevel, content, start, end: this.pos };
    this.markup.tags.push(tag);
    if (!isEmpty && !content) this.open.push(tag);
  }

  private holdsText(name: string, attributes: readonly Attribute[]): boolean {
    if (name === 'script' || name === 'style') return true;
    if (this.framework === 'svelte') return name === 'template' && isForeignTemplate({ attributes });
    return this.open.length === 0 && (name !== 'template' || isForeignTemplate({ attributes }));
  }

  private readContent(name: string, tagStart: number): Span {
    const start = this.pos;
    const closing = new RegExp(`</${name.replace(/\W/g, '\\$&')}\\s*>`, 'gi');
    return { start, end: this.skipPast(closing, `<${name}>`, tagStart) };
  }

  private readAttributes(hasCode: boolean): Attribute[] {
    const attributes: Attribute[] = [];
    for (;;) {
      this.take(BETWEEN_ATTRIBUTES[this.framework]);
      const { pos } = this;
      if (hasCode && this.text[pos] === '{') {
        attributes.push({ name: '', value: undefined, pos, code: [this.codeAt(pos)] });
        continue;
      }
      const name = this.take(/(?:[^\s=>/]|\/(?!>))+/y);
      if (name === undefined) return attributes;
      attributes.push(
        this.take(/\s*=\s*/y) ? this.readValue(name, hasCode) : { name, value: undefined, pos, code: [] },
      );
    }
  }

  private readValue(name: string, hasCode: boolean): Attribute {
    const quote = this.take(/["']/y);
    const { pos } = this;
    const stop = new RegExp(`${quote ?? String.raw`(?=\s|/?>)`}${hasCode ? String.raw`|\{` : ''}`, 'g');
    const code: Code[] = [];
    for (;;) {
      const end = this.skipPast(stop, 'this attribute', pos);
      if (this.text[end] !== '{') return { name, value: this.text.slice(pos, end), pos, code };
      code.push(this.codeAt(end));
    }
  }
}
