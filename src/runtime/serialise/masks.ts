/** The secrets that are known, and the *mask* of each: as many asterisks, ending in a number that tells it from others. */
const { Buffer: Bytes } = process.getBuiltinModule('node:buffer');

/** A shorter secret could be a part of any text by chance. */
export const SHORTEST_PART = 6;
const MASK = /\*+\d+/g;

export const isMask = (text: string): boolean => /^\*+\d+$/.test(text);

/** Whether `masked` may be what has become of `text`. */
export function mayBeMasked(masked: string, text: string): boolean {
  if (isMask(masked)) return true;
  const unmasked = masked.replace(MASK, (mask, index: number) => text.slice(index, index + mask.length));
  return masked.length === text.length && unmasked === text;
}

export class Masks {
  private readonly masks = new Map<string, string>();
  /** Replaced where a text is no more than that. */
  private readonly wholes = new Set<string>();
  /** Replaced anywhere. By their first characters, the longest first. */
  private readonly parts = new Map<string, string[]>();
  private starts: RegExp | undefined;

  /** Gives its mask, and from now on replaces it wherever it can be told from chance. */
  add(secret: string): string {
    if (secret === '' || isMask(secret)) return secret;
    if (secret.length >= SHORTEST_PART) for (const spelling of spellingsOf(secret)) this.addPart(spelling);
    else if (secret.length > 3 && /[^A-Za-z]/.test(secret)) this.addWhole(secret);
    return this.maskOf(secret);
  }

  addWhole(text: string): void {
    this.wholes.add(text);
  }

  /** The text, with a mask for each secret that is known. */
  apply(text: string): string {
    if (this.wholes.has(text)) return this.maskOf(text);
    const starts = (this.starts ??= new RegExp([...this.parts.keys()].map(escaped).join('|') || '(?!)', 'g'));
    let masked = '';
    for (let found = starts.exec(text); found; found = starts.exec(text)) {
      const { index } = found;
      const secret = this.parts.get(found[0])?.find((known) => text.startsWith(known, index));
      if (secret) masked += text.slice(masked.length, index) + this.maskOf(secret);
      starts.lastIndex = index + (secret?.length ?? 1);
    }
    return masked + text.slice(masked.length);
  }

  private addPart(secret: string): void {
    const start = secret.slice(0, SHORTEST_PART);
    const alike = this.parts.get(start) ?? [];
    if (secret.length < SHORTEST_PART || alike.includes(secret)) return;
    if (alike.length === 0) this.starts = undefined;
    const shorter = alike.findIndex(({ length }) => length < secret.length);
    alike.splice(shorter < 0 ? alike.length : shorter, 0, secret);
    this.parts.set(start, alike);
  }

  private maskOf(secret: string): string {
    let mask = this.masks.get(secret);
    if (mask === undefined) {
      const number = String(this.masks.size).slice(0, secret.length - 1);
      this.masks.set(secret, (mask = number.padStart(secret.length, '*')));
    }
    return mask;
  }
}

/** As it is, and on its way into or out of JSON, bytes, a URL or a form. */
function spellingsOf(secret: string): Set<string> {
  const spellings = new Set([secret, JSON.stringify(secret).slice(1, -1)]);
  spellings.add(Bytes.from(secret).toString('latin1'));
  try {
    spellings.add(encodeURIComponent(secret));
    spellings.add(new URLSearchParams({ '': secret }).toString().slice(1));
    spellings.add(decodeURIComponent(secret.replaceAll('+', ' ')));
  } catch {
    // Not every text can be, or has been, in a URL.
  }
  return spellings;
}

const escaped = (text: string): string =>
  text.replace(/\W/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
