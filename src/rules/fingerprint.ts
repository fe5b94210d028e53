/**
 * A fingerprint has three parts: digests of the code, of its function's name, and of its file with the number of earlier places
 * there that look the same. Baselines store the first two, so those must never be computed in another way.
 */
import { createHash } from 'node:crypto';
import { cached } from '../ir/collections.ts';

export interface Identity {
  /** What sort of finding it is, and its text. */
  readonly code: string;
  readonly within: string;
}

export const CODE_DIGITS = 8;
export const IDENTITY_DIGITS = 12;
const DIGITS = 20;
/** Of a long expression. The first bounds the work, and leaves much room for what a formatter adds. */
const MOST_READ = 4000;
const MOST_KEPT = 200;

/** Strings come first, so that what they hold is not taken for a comment. */
const LAYOUT = /(['"`])((?:\\[^]|(?!\1)[^\\])*)\1|\/\/.*|\/\*[^]*?\*\/|[\s();,|]+/g;

/** Source text without all that formatters change: spaces, comments, parentheses, separators, quotes and the case of numbers. */
export function unformatted(text: string, start: number, end: number): string {
  const source = text.slice(start, Math.min(end, start + MOST_READ));
  if (/^[\w$.]*$/.test(source)) return source.slice(0, MOST_KEPT);
  const bare = source.replace(LAYOUT, (_, _quote, held?: string) => held?.replace(/[\\\s]/g, '') ?? '');
  return bare.replace(/\b0[xX][\da-fA-F]+\b/g, (number) => number.toLowerCase()).slice(0, MOST_KEPT);
}

export function fingerprintOf(file: string, { code, within }: Identity, occurrence: number): string {
  const place = digestOf([file, code, within, occurrence].join('\0'), DIGITS - IDENTITY_DIGITS);
  return digestOf(code, CODE_DIGITS) + digestOf(within, IDENTITY_DIGITS - CODE_DIGITS) + place;
}

const digestOf = (text: string, digits: number): string =>
  createHash('sha256').update(text).digest('hex').slice(0, digits);

/** Gives 0 for the first use of each identity, then 1, and so on. */
export function occurrenceCounter(): (identity: Identity) => number {
  const counters = new Map<string, { count: number }>();
  return ({ code, within }) => cached(counters, `${within}\0${code}`, () => ({ count: 0 })).count++;
}
