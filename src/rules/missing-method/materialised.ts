/**
 * The heap of a symbolic section. The holders that it has updated are *materialised*: the values of their slots are known,
 * and may break the invariant. They are all different objects. Every other holder keeps the invariant, which is the paper's
 * `okheap`.
 */
import type { Facts } from '../../facts/facts.ts';
import { at } from '../../ir/collections.ts';
import type { Point } from '../../ir/dominators.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import type { Fn } from '../../ir/program.ts';
import type { Basis } from './goal.ts';
import { isSame } from './sameness.ts';
import { keyOfTerm, type Term } from './terms.ts';

/** What a storage holds at a point. A slot without a value may hold any that it ever does. */
export interface Content {
  readonly point: Point;
  readonly holder: Term | undefined;
  /** By slot. A string that a setter joins has several parts. */
  readonly values: readonly (readonly Term[] | undefined)[];
  readonly stores: readonly Instr[];
  /** The stores, or the calls that lead to them, in the point's function. */
  readonly sites: readonly Instr[];
  readonly by: Basis;
}

export interface Written {
  readonly value: readonly Term[];
  /** Absent for the undefined of a new holder. */
  readonly by: { readonly store: Instr; readonly site: Instr } | undefined;
}

/** `cells` are the variables that the section's own function sees, and `other-cells` those of any call of their owner. */
export type Holder = Term | 'cells' | 'other-cells';

export interface Materialised {
  /** All that are taken to be this object. */
  readonly aliases: readonly Holder[];
  readonly slots: readonly (Written | undefined)[];
  /** It is taken to be another object than one that it may be. */
  readonly hasRival?: boolean;
}

export type Heap = readonly Materialised[];

export const holderOf = (update: Instr): Var | undefined => (update.op === 'store' ? at(update.args, 0) : undefined);

export const valueOf = (update: Instr): Var => at(update.args, update.op === 'store' ? 1 : 0);

export const isUpdated = ({ slots }: Materialised): boolean => slots.some((written) => written?.by);

/** The heaps after a store: one if the holder is materialised for certain, or else one for each way of aliasing. */
export function storeInto(facts: Facts, fn: Fn, heap: Heap, holder: Holder, slot: number, written: Written): Heap[] {
  const update = (object: Materialised): Materialised => {
    const slots = [...object.slots];
    slots[slot] = written;
    return { ...object, slots };
  };
  const certain = findHolder(facts, fn, heap, holder);
  if (certain) return [heap.map((object) => (object === certain ? update(object) : object))];
  const twins = heap.filter(({ aliases }) => aliases.every((alias) => mayAlias(alias, holder)));
  const aliased = twins.map((twin) =>
    heap.map((object) => (object === twin ? update({ ...twin, aliases: [...twin.aliases, holder] }) : object)),
  );
  const others = heap.map((object) => (twins.includes(object) ? { ...object, hasRival: true } : object));
  return [...aliased, [...others, update({ aliases: [holder], slots: [], hasRival: twins.length > 0 })]];
}

export function findHolder(facts: Facts, fn: Fn, heap: Heap, holder: Holder): Materialised | undefined {
  return heap.find(({ aliases }) => aliases.some((alias) => mustAlias(facts, fn, alias, holder)));
}

function mustAlias(facts: Facts, fn: Fn, a: Holder, b: Holder): boolean {
  if (typeof a === 'string' || typeof b === 'string') return a === 'cells' && b === 'cells';
  const [[only, second], [other, third]] = [a.choices.values, b.choices.values];
  return isSame(facts, fn, a.anchor, b.anchor) || (only?.isSingle === true && only === other && !second && !third);
}

const mayAlias = (a: Holder, b: Holder): boolean =>
  typeof a === 'string' || typeof b === 'string' || a.choices.overlaps(b.choices);

export function contentOf(
  { aliases: [holder, alias], slots, hasRival }: Materialised,
  point: Point,
  by: Basis,
): Content {
  const origins = slots.flatMap((written) => written?.by ?? []).sort((a, b) => a.site.pos - b.site.pos);
  const isGuess = alias !== undefined || (hasRival === true && origins.length < 2);
  return {
    point,
    holder: typeof holder === 'object' ? holder : undefined,
    values: Array.from(slots, (written) => written?.value),
    stores: origins.map(({ store }) => store),
    sites: origins.map(({ site }) => site),
    by: by === 'section' && isGuess ? 'aliasing' : by,
  };
}

export function termsIn({ aliases, slots }: Materialised): Term[] {
  return [...aliases.filter((alias) => typeof alias === 'object'), ...slots.flatMap((written) => written?.value ?? [])];
}

/** Equal for holders that have the same values from the same stores. */
export function keyOfHolder({ aliases, slots, hasRival = false }: Materialised): string {
  const keyOfSlot = (written: Written | undefined): string =>
    `${written?.by?.site.id}:${written?.by?.store.id}:${written?.value.map(keyOfTerm).join('+')}`;
  const names = aliases.map((alias) => (typeof alias === 'string' ? alias : keyOfTerm(alias)));
  return [hasRival, ...names, ...Array.from(slots, keyOfSlot)].join(';');
}
