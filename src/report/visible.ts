/** What a terminal would obey or hide: controls, bidi controls, line separators, half characters, blank widths. */
const HIDDEN = /[\p{Control}\p{Bidi_Control}\p{Surrogate}\u2028\u2029\u200b\ufeff]/gu;

/** Wherever it stands in a line of their log, GitHub Actions obeys `##[`, and Azure Pipelines `##vso[`. */
const COMMAND_BRACKET = /(?<=##(?:vso)?)\[/g;

/** The user's text on one line, with each character that could act on a terminal spelt out, as in `<U+001B>`. */
export function visible(text: string): string {
  return text.replace(HIDDEN, spelt).replace(COMMAND_BRACKET, spelt);
}

/** GitHub Actions also obeys a line that begins with `::`, as the name of a file may. For a line that is put together from pieces. */
export const inert = (line: string): string => line.replace(/(?<=^\s*):(?=:)/, spelt).replace(COMMAND_BRACKET, spelt);

const spelt = (character: string): string => `<U+${hexOf(character).toUpperCase()}>`;

/** The same for JSON, where escapes keep the value. `JSON.stringify` escapes only the first 32 controls. */
export function visibleJson(json: string): string {
  const escaped = (character: string): string => `\\u${hexOf(character)}`;
  return json.replace(/[\u007f-\u009f\p{Bidi_Control}\u2028\u2029]/gu, escaped).replace(COMMAND_BRACKET, escaped);
}

function hexOf(character: string): string {
  return character.charCodeAt(0).toString(16).padStart(4, '0');
}
