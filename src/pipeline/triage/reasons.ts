/** Why a null error has no verdict, and the words for it. */
export const OBSTACLES = {
  operand: 'No dereference: the value is an operand or a key, which is not judged.',
  assignment: 'No dereference: the value is passed, stored or returned, which is not judged.',
  unassigned: 'No dereference: a variable or a field may have no value yet, which is not judged.',
  ambiguous: 'The error may mean an operand or a dereference that begin at one column; `tsc --pretty` tells which.',
  'not-judged': 'nullius gives no verdict on this use of the value.',
  stale: 'The file has changed since the compiler read it; run the compiler again.',
  'missing-file': 'The file does not exist.',
  'not-read': 'The file is a dependency, or no JavaScript or TypeScript that nullius can read.',
} as const;

export type Obstacle = keyof typeof OBSTACLES;
