/** A *point* is an offset in all the sources of a run, laid end to end. One number then names a place to the runtime. */
import type { Text } from '../rules/locations.ts';

/** The point of each file's first character. One more lies after its last. */
export function basesOf(files: readonly Text[]): number[] {
  let next = 0;
  return files.map(({ text }) => (next += text.length + 1) - text.length - 1);
}
