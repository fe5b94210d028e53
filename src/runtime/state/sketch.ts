/** A *sketch* of a function has a mark for each of its first words. It is enough to know the function again after an edit. */

const MOST_WORDS = 12;
const LONGEST_TEXT = 600;
/** A mark is two digits in base 36. */
const MARKS = 36 * 36;

export function sketchOf(text: string, { start, end }: { start: number; end: number }): string[] {
  const words = new Set(text.slice(start, Math.min(end, start + LONGEST_TEXT)).match(/[\w$]+/g));
  return [...words].slice(0, MOST_WORDS).map(markOf);
}

/** From 0 to 1. `known` is a sketch whose marks have been joined. */
export function likeness(known: string, sketch: readonly string[]): number {
  const marks: readonly string[] = known.match(/../g) ?? [];
  return marks.filter((mark) => sketch.includes(mark)).length / Math.max(1, marks.length, sketch.length);
}

function markOf(word: string): string {
  let hash = 0;
  for (let index = 0; index < word.length; index++) hash = (hash * 31 + word.charCodeAt(index)) % MARKS;
  return hash.toString(36).padStart(2, '0');
}
