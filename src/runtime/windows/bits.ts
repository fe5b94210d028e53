/** Sets of methods or of fields, which never change, and so can be shared by many values. */
import { BigInt } from '../kept.ts';

export interface Bits {
  readonly bits: bigint;
  readonly size: number;
}

export const EMPTY: Bits = { bits: 0n, size: 0 };

/** Gives each member a bit as it turns up. */
export class Numbering {
  private readonly sets = new Map<unknown, Bits>();

  only(member: unknown): Bits {
    let set = this.sets.get(member);
    if (!set) this.sets.set(member, (set = { bits: 1n << BigInt(this.sets.size), size: 1 }));
    return set;
  }
}

/** `one` has one member. */
export function withBit(set: Bits, one: Bits): Bits {
  if (set.size === 0 || set === one) return one;
  const bits = set.bits | one.bits;
  return bits === set.bits ? set : { bits, size: set.size + 1 };
}

export function union(first: Bits, second: Bits): Bits {
  const [small, large] = first.size < second.size ? [first, second] : [second, first];
  if (small === large || small.size === 0) return large;
  if (small.size === 1) return withBit(large, small);
  const bits = small.bits | large.bits;
  let { size } = large;
  for (let added = bits ^ large.bits; added !== 0n; added &= added - 1n) size++;
  return size === large.size ? large : { bits, size };
}
