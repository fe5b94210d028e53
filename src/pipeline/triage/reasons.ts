/** Why a null error has no verdict, and the words for it. */
export const OBSTACLES = {
  mismatch:
    'The error is not seen to be about the null of one value: it may be that of an element, a property or a result.',
  'more-than-null': 'The value is never null or undefined, but its type may not fit even without them.',
  indirect: 'The error may be about what the value resolves to or yields, or about what is spread beside it.',
  unassigned: 'A variable or a field may have no value yet, at a place that is not judged.',
  'not-judged': 'nullius gives no verdict on this use of the value.',
  stale: 'The file has changed since the compiler read it; run the compiler again.',
  'missing-file': 'The file does not exist.',
  'not-read': 'The file is a dependency, or no JavaScript or TypeScript that nullius can read.',
} as const;

export type Obstacle = keyof typeof OBSTACLES;
