/** Which names say that a value is a secret. All patterns are for a name in lower case, with `_` between its words. */

const SECRET = new RegExp(
  [
    'pass_?(?:word|wd|phrase|code)|secret|credential|authori[sz]ation|cookie|connection_?string',
    '(?:api|access|private|signing|encryption|license|master)_?key',
    '(?:api|access|auth|bearer|csrf|xsrf|refresh|session)_?token',
    '(?:card|account)_?number|credit_?card',
    '(?:^|_)(?:pwd|pass|cvv|cvc|ssn|(?:pin|otp)(?:_code)?|dsn|jwt|bearer)$',
  ].join('|'),
);
/** As in `passwordField`: it tells about a secret, and holds none. */
const ABOUT_SECRET = /_(?:name|field|length|type|policy)s?$/;
/** Parsers have tokens too, and functions have signatures. */
const DOUBTFUL = /(?:^|_)(?:auth|sid|signature|salt|csrf|xsrf)$|tokens?$|session_?id$/;

const LONGEST_NAME = 100;

/** Under a `doubtful` name, a text must also look like a secret. */
export type Secrecy = 'secret' | 'doubtful' | 'none';

export class SecretNames {
  private readonly own: readonly string[];
  private readonly known = new Map<string, Secrecy>();

  /** Each of the user's own may be a part of a name. */
  constructor(own: readonly string[]) {
    this.own = own.map(lettersOf).filter((letters) => letters !== '');
  }

  secrecyOf(name: string): Secrecy {
    let secrecy = this.known.get(name);
    if (secrecy === undefined) this.known.set(name, (secrecy = this.judge(name.slice(0, LONGEST_NAME))));
    return secrecy;
  }

  isSecret(name: string, text: string): boolean {
    const secrecy = this.secrecyOf(name);
    // A table of the names of headers has each under itself.
    if (secrecy === 'none' || (text.length <= LONGEST_NAME && lettersOf(text) === lettersOf(name))) return false;
    return secrecy === 'secret' || looksSecret(text);
  }

  private judge(name: string): Secrecy {
    const letters = lettersOf(name);
    if (this.own.some((own) => letters.includes(own))) return 'secret';
    const words = wordsOf(name);
    if (ABOUT_SECRET.test(words)) return 'none';
    if (SECRET.test(words)) return 'secret';
    return DOUBTFUL.test(words) ? 'doubtful' : 'none';
  }
}

/** It is no word, no phrase and no piece of syntax. A scheme such as `Bearer` may stand before it. */
export function looksSecret(text: string): boolean {
  const rest = text.replace(/^[A-Za-z]+ (?=\S{10})/, '');
  if (rest.length < 8 || /\s/.test(rest)) return false;
  if (/^[A-Za-z]+$/.test(rest)) return rest.length >= 20;
  return /\d/.test(rest) || /^\w[\w.+/=~:@-]+$/.test(rest);
}

/** It is long, and mixes letters with digits, as what a machine has drawn does. Few names are like that, and a path does not count. */
export const looksDrawn = (text: string): boolean =>
  /^(?![./~])[\w.+/=~:-]{16,}$/.test(text) && /\d[A-Za-z]/.test(text);

const wordsOf = (name: string): string =>
  name
    .replace(/(?<=[a-z\d])(?=[A-Z])|[^\p{L}\d]+/gu, '_')
    .replace(/_?\d*_?$/, '')
    .toLowerCase();

const lettersOf = (name: string): string => name.replace(/[^\p{L}\d]+/gu, '').toLowerCase();
