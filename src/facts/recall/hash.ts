/** A hash of 53 bits that is quick to feed with many small numbers. It is no defence against an adversary. */
const WORD = 2 ** 32;

export class Hash {
  private high = 0x811c9dc5 | 0;
  private low = 0x27d4eb2f;

  get value(): number {
    return (this.high >>> 11) * WORD + (this.low >>> 0);
  }

  /** A whole number of at most 53 bits, such as another hash. */
  number(number: number): this {
    this.word(number | 0);
    if (number >= WORD) this.word((number / WORD) | 0);
    return this;
  }

  flags(...flags: unknown[]): this {
    let bits = 0;
    for (const flag of flags) bits = (bits << 1) | (flag ? 1 : 0);
    return this.number(bits);
  }

  text(text: string | undefined): this {
    if (text === undefined) return this.number(-1);
    for (let index = 0; index < text.length; index++) this.word(text.charCodeAt(index));
    return this.number(text.length);
  }

  private word(word: number): void {
    const high = Math.imul(this.high ^ word, 0x9e3779b1);
    const low = Math.imul(this.low ^ word, 0x85ebca6b);
    this.high = ((high ^ (high >>> 15)) + low) | 0;
    this.low = ((low ^ (low >>> 13)) + this.high) | 0;
  }
}

export const hashOf = (text: string): number => new Hash().text(text).value;
