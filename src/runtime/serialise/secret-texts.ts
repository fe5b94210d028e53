/** Finds the secrets within a text, and masks them so that the text keeps its length and its syntax. */
import { type Masks, SHORTEST_PART } from './masks.ts';
import { looksSecret, type SecretNames } from './secret-names.ts';

const { Buffer: Bytes } = process.getBuiltinModule('node:buffer');

/** Each matches a secret that needs no name: the password of a URL, a token after its scheme, a JWT, a private key. */
const FORMS = [
  /(?<=\w:\/\/[^\s/:@]{0,200}:)[^\s/]+(?=@)/g,
  /(?<=\b(?:Bearer|Basic) )(?![A-Za-z][a-z-]*\b(?![+/=]))[\w.+/=~-]{8,}/g,
  /(?<![\w-])eyJ[\w-]{8,}\.[\w-]+\.[\w-]*/g,
  /(?<=BEGIN [A-Z ]{0,20}PRIVATE KEY-----)[^-]+/g,
];
const MAY_HAVE_FORM = /:\/\/|Bearer |Basic |eyJ|PRIVATE KEY/;

const NAME = /(?<![\w-])[\w-]{3,60}(?=[=:"'\\\] %>])/g;
/** What may follow a name. Each ends with the value, which is its group. */
const VALUES = [
  // JSON within JSON.
  /\\":\s?\\"((?:[^"\\]|\\[^"])+)/y,
  // JSON, source text and attributes.
  /["']?\s{0,3}[:=]\s{0,3}"((?:[^"\\\n]|\\.)+)/y,
  /["']?\s{0,3}[:=]\s{0,3}'((?:[^'\\\n]|\\.)+)/y,
  // A query or a form, where a name may stand in brackets.
  /(?:\]|%5D)?=([^\s&;"'=][^\s&;"']*)/iy,
  // A form of several parts.
  /"\r\n\r\n([^\r\n]+)/y,
  // An element of XML.
  /(?<=<(?:\w+:)?[\w-]+)>([^<\n]+)(?=<\/)/y,
  // An option in a command line.
  /(?<=(?:^|\s)--[\w-]+) ([^\s-]\S*)/y,
  // A header, or a line of YAML.
  /(?<=(?:^|\n) {0,20}[\w-]+): ([^\r\n]+)(?=\r?\n)/y,
];
const JSON_NUMBER = /"\s{0,3}:\s{0,3}(\d+)/y;
/** In a sentence, a colon may be followed by anything. */
const AFTER_COLON = /: ([^\s,;)]+)/y;

const SCHEME = /^(?:Bearer|Basic|Digest|Token) (?=.)/i;
const COOKIE_VALUE = /(?<=(?:^|; ?)[\w.-]+=)[^;]+/g;
const COOKIES = /^[\w.-]+=[^;=][^;]*(?:; ?[\w.-]+(?:=[^;]*)?)*$/;

export class SecretTexts {
  constructor(
    private readonly names: SecretNames,
    private readonly masks: Masks,
  ) {}

  /** For a text that is a secret as a whole. A program takes some apart, so each part has a mask of its own. */
  hide(name: string, text: string): string {
    const scheme = SCHEME.exec(text)?.[0] ?? '';
    if (/cookie/i.test(name) && COOKIES.test(text)) return text.replace(COOKIE_VALUE, (value) => this.masks.add(value));
    if (/^basic/i.test(scheme)) this.addPasswordOf(text.slice(scheme.length));
    this.maskForms(text);
    return scheme + this.masks.add(text.slice(scheme.length));
  }

  /** A number with as many digits. */
  hideDigits(digits: string): string {
    if (digits.length >= SHORTEST_PART) this.masks.add(digits);
    return digits.replace(/\d/g, '1');
  }

  /** Masks what the text itself shows to be secret. */
  search(text: string): string {
    return text.length < SHORTEST_PART ? text : this.maskForms(this.maskNamed(text));
  }

  private addPasswordOf(credentials: string): void {
    const password = /^[ -9;-~]*:([ -~]+)$/.exec(Bytes.from(credentials, 'base64').toString('latin1'))?.[1];
    if (password) this.masks.add(password);
  }

  private maskForms(text: string): string {
    if (!MAY_HAVE_FORM.test(text)) return text;
    return FORMS.reduce((left, form) => left.replace(form, (secret) => this.masks.add(secret)), text);
  }

  private maskNamed(text: string): string {
    let masked = '';
    for (const { 0: name, index } of text.matchAll(NAME)) {
      if (index < masked.length || this.names.secrecyOf(name) === 'none') continue;
      const found = this.valueAfter(name, text, index + name.length);
      if (found) masked += text.slice(masked.length, found.end - found.mask.length) + found.mask;
    }
    return masked + text.slice(masked.length);
  }

  private valueAfter(name: string, text: string, start: number): { end: number; mask: string } | undefined {
    for (const pattern of [...VALUES, JSON_NUMBER, AFTER_COLON]) {
      pattern.lastIndex = start;
      const value = pattern.exec(text)?.[1];
      if (value === undefined) continue;
      if (!this.names.isSecret(name, value) || (pattern === AFTER_COLON && !looksSecret(value))) return undefined;
      return {
        end: pattern.lastIndex,
        mask: pattern === JSON_NUMBER ? this.hideDigits(value) : this.hide(name, value),
      };
    }
    return undefined;
  }
}
