/** The values of a configuration file. Each knows its key, so that a mistake is reported where it was made. */
import type { Node, ParseError } from 'jsonc-parser';
import { jsoncParser } from './libraries.ts';
import { UsageError } from './usage-error.ts';

const PLAIN_KEY = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;

export class Setting {
  constructor(
    private readonly file: string,
    private readonly key: string,
    /** Undefined for a key that is absent. */
    private readonly node: Node | undefined,
  ) {}

  get isAbsent(): boolean {
    return this.node === undefined;
  }

  get isNumber(): boolean {
    return this.node?.type === 'number';
  }

  mistake(problem: string): UsageError {
    return new UsageError(`${this.file}: ${this.key || 'the content'} ${problem}`);
  }

  text(expected: string, pattern?: RegExp): string {
    const value: unknown = this.node?.value;
    if (typeof value !== 'string' || pattern?.test(value) === false) throw this.unlike(expected);
    return value;
  }

  number(expected: string, isValid: (value: number) => boolean): number {
    const value: unknown = this.node?.value;
    if (typeof value !== 'number' || !isValid(value)) throw this.unlike(expected);
    return value;
  }

  boolean(): boolean {
    if (this.node?.type !== 'boolean') throw this.unlike('true or false');
    return this.node.value === true;
  }

  choice<Word extends string>(words: readonly Word[]): Word {
    const word = words.find((known) => known === this.node?.value);
    if (word === undefined) throw this.unlike(`one of ${words.map((known) => `"${known}"`).join(', ')}`);
    return word;
  }

  items(expected: string): Setting[] {
    if (this.node?.type !== 'array') throw this.unlike(expected);
    return (this.node.children ?? []).map((item, index) => new Setting(this.file, `${this.key}[${index}]`, item));
  }

  /** A map, since the keys are the user's and may be `constructor` or `__proto__`. */
  entries(expected: string): Map<string, Setting> {
    if (this.node?.type !== 'object') throw this.unlike(expected);
    const entries = new Map<string, Setting>();
    for (const { children: [key, value] = [] } of this.node.children ?? []) {
      const name = String(key?.value);
      const entry = this.child(name, value);
      if (entries.has(name)) throw entry.mistake('is given twice');
      entries.set(name, entry);
    }
    return entries;
  }

  /** For an object that may have only these keys. Gives the means to look one up. */
  fields<Key extends string>(keys: readonly Key[]): (key: Key) => Setting {
    const entries = this.entries('an object');
    for (const [name, entry] of entries) {
      if (!keys.some((key) => key === name)) throw entry.mistake(`is not a known key; the keys are ${keys.join(', ')}`);
    }
    return (key) => entries.get(key) ?? this.child(key, undefined);
  }

  private child(name: string, node: Node | undefined): Setting {
    const step = PLAIN_KEY.test(name) ? `${this.key && '.'}${name}` : `[${JSON.stringify(name)}]`;
    return new Setting(this.file, this.key + step, node);
  }

  private unlike(expected: string): UsageError {
    return this.mistake(this.isAbsent ? `is missing; it must be ${expected}` : `must be ${expected}`);
  }
}

/** Allows comments and trailing commas. A text without a value gives an absent setting. */
export function parseSettings(file: string, text: string): Setting {
  const errors: ParseError[] = [];
  const root = treeOf(file, text, errors);
  const [error] = errors;
  if (error) throw new UsageError(`${file}: ${positionIn(text, error.offset)}: ${wordingOf(error)}`);
  return new Setting(file, '', root);
}

function treeOf(file: string, text: string, errors: ParseError[]): Node | undefined {
  try {
    return jsoncParser().parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  } catch (error) {
    throw error instanceof RangeError ? new UsageError(`${file}: nested too deeply`) : error;
  }
}

function positionIn(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${(lines.at(-1) ?? '').length + 1}`;
}

/** From a name such as `CommaExpected`. */
function wordingOf({ error }: ParseError): string {
  const name = jsoncParser().printParseErrorCode(error);
  return name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase();
}
