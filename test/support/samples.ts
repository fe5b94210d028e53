/** One likely crash, at line 3, column 16. */
export const CRASHING = `export function digitsAt(text) {
  const match = /\\d+/.exec(text);
  return match.index;
}
`;

/** One safe dereference, at line 2, column 22. */
export const SOUND = `export function nameOf(user) {
  return user ? user.name : '';
}
`;

/** Does not parse, at line 2, column 11. */
export const BROKEN = `export const a = 1;
const b = ;
`;
