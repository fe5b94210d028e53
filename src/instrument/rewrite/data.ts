/** Data for a hook, as source text on one line. */
export const textOf = (data: unknown): string =>
  JSON.stringify(data).replace(
    /[\u2028\u2029<]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
