import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** In columns of a terminal. Most texts are plain, and loading the tables of Unicode takes longer than a cached run. */
export function columnsOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return (require('string-width') as typeof import('string-width')).default(text);
}
