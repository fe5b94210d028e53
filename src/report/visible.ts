/** What a terminal would obey or hide: controls, bidi controls, line separators, half characters, blank widths. */
const HIDDEN = /[\p{Control}\p{Bidi_Control}\p{Surrogate}\u2028\u2029\u200b\ufeff]/gu;

/** The user's text on one line, with each character that could act on a terminal spelt out, as in `<U+001B>`. */
export function visible(text: string): string {
  return text.replace(HIDDEN, (character) => `<U+${hexOf(character).toUpperCase()}>`);
}

/** The same for JSON, where escapes keep the value. `JSON.stringify` escapes only the first 32 controls. */
export function visibleJson(json: string): string {
  return json.replace(/[\u007f-\u009f\p{Bidi_Control}\u2028\u2029]/gu, (character) => `\\u${hexOf(character)}`);
}

function hexOf(character: string): string {
  return character.charCodeAt(0).toString(16).padStart(4, '0');
}
