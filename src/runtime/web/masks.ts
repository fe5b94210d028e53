/** Tells the text that differs from run to run, so that two states which differ only in that are matched. */
const { createHash } = process.getBuiltinModule('node:crypto');

const TIME = /\d{4}-\d\d-\d\d[T ][\d:.]+Z?|\d\d:\d\d:\d\d/g;

/** A word of some length with both digits and letters, a long one of mixed case, or a number as large as a time. */
export function looksRandom(word: string): boolean {
  if (word.length < 6) return false;
  if (/\d/.test(word)) return /[a-z]/i.test(word) || word.length >= 10;
  return word.length >= 16 && /[a-z]/.test(word) && (word.match(/[A-Z]/g)?.length ?? 0) >= 4;
}

export const masked = (text: string): string =>
  text.replace(TIME, '#').replace(/[\w%+/-]{6,}/g, (word) => (looksRandom(word) ? '#' : word));

export const maskedDigest = (text: string): string => createHash('sha1').update(masked(text)).digest('base64');
