import { sparse } from './sparse.ts';

const FEWEST_SLOTS = 32;
/** A word must stay a small integer. */
const BITS = 30;

const wordOf = (member: number): number => Math.trunc(member / BITS) + 1;
export const bitOf = (member: number): number => 1 << (member % BITS);

/** No typed array, since making one takes far longer. */
const zeros = (length: number): number[] => sparse<number>(length).fill(0) as number[];

/** A sparse set of small integers: a hash table, with open addressing, of the words that are not empty. */
export class BitSet {
  /** Pairs of a word's number, counted from 1, and its bits. */
  private table = zeros(2 * FEWEST_SLOTS);
  private words = 0;

  constructor(members: readonly number[]) {
    for (const member of members) this.add(member);
  }

  has(member: number): boolean {
    return ((this.table[this.slotOf(wordOf(member)) + 1] ?? 0) & bitOf(member)) !== 0;
  }

  add(member: number): void {
    this.include(wordOf(member), bitOf(member));
    if (3 * this.words > this.table.length) this.grow();
  }

  private include(word: number, bits: number): void {
    const slot = this.slotOf(word);
    if (this.table[slot] === 0) this.words++;
    this.table[slot] = word;
    this.table[slot + 1] = (this.table[slot + 1] ?? 0) | bits;
  }

  private slotOf(word: number): number {
    const { table } = this;
    const last = table.length - 1;
    let slot = (Math.imul(word, 0x9e3779b1) >>> 8) & (last - 1);
    while (table[slot] !== word && table[slot] !== 0) slot = (slot + 2) & last;
    return slot;
  }

  private grow(): void {
    const old = this.table;
    this.table = zeros(2 * old.length);
    this.words = 0;
    for (let slot = 0; slot < old.length; slot += 2) if (old[slot]) this.include(old[slot] ?? 0, old[slot + 1] ?? 0);
  }
}
