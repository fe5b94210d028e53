/**
 * A *storage* is some *slots* that the terms of a goal are read from together: fields of one *holder*, or variables that
 * one function's closures assign. The goal then is an invariant of the storage, which must hold whenever it is read. An
 * *update* is an instruction that writes one slot.
 */
import type { Extent } from '../../facts/extent.ts';
import type { Facts } from '../../facts/facts.ts';
import { between } from '../../facts/spans.ts';
import { at } from '../../ir/collections.ts';
import { precedes } from '../../ir/dominators.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { type Cell, defOf } from '../../ir/program.ts';
import { type Goal, termsOf } from './goal.ts';
import { isSame, keepsCell, keepsKeys } from './sameness.ts';
import { anchorOf, definitionOf, type Term } from './terms.ts';

const MOST_UPDATES = 64;

export type Slot = string | Cell;

export interface Access {
  readonly instr: Instr;
  readonly slot: Slot;
  /** Absent for a cell. */
  readonly holder: Var | undefined;
}

export interface Storage {
  readonly slots: readonly Slot[];
  /** The terms that are read from it, each with the index of its slot. */
  readonly members: ReadonlyMap<Term, number>;
  /** The goal's object, where that is the holder itself, as in `this[this.state]()`. */
  readonly self: Term | undefined;
  /** It has more than one term to relate. */
  readonly isRelation: boolean;
  /** The project's own holders, and the others, whose updates are not all in sight. */
  readonly holders: Extent;
  readonly strangers: Extent;
  /** When it runs, the slots have the very values that the goal speaks of. */
  readonly moment: Instr;
  /** Each with the index of its slot. */
  readonly updates: ReadonlyMap<Instr, number>;
}

export function accessOf(facts: Facts, instr: Instr): Access | undefined {
  if (instr.op === 'read') return { instr, slot: instr.cell, holder: undefined };
  if (instr.op === 'load') {
    const slot = facts.keyOf(instr);
    return slot === undefined ? undefined : { instr, slot, holder: at(instr.args, 0) };
  }
  if (instr.op !== 'next' || instr.position === undefined) return undefined;
  const iterate = defOf(instr.block.fn, at(instr.args, 0));
  const isList = facts.ofOperand(instr, 0).values.every(({ collection }) => collection === 'Array');
  const isPlain = iterate?.op === 'iterate' && isList && !facts.effects.runsCode(instr);
  return isPlain ? { instr, slot: String(instr.position), holder: at(iterate.args, 0) } : undefined;
}

/** The storage that a term is read from by `access`, if all its updates are in sight. */
export function storageOf(facts: Facts, goal: Goal, term: Term, access: Access): Storage | undefined {
  const { fn } = access.instr.block;
  const accesses = new Map([[term, access]]);
  for (const other of termsOf(goal)) {
    const def = other === term || other.key !== undefined ? undefined : definitionOf(fn, other);
    const sibling = def && def.op !== 'phi' && precedes(def, access.instr) ? accessOf(facts, def) : undefined;
    if (sibling && areSiblings(facts, access, sibling)) accesses.set(other, sibling);
  }
  const all = access.holder === undefined ? [] : facts.ofVariable(fn, access.holder).values;
  const holders = facts.ofValues(all.filter(({ sort }) => sort === 'object'));
  const slots = [...new Set([...accesses.values()].map(({ slot }) => slot))];
  const moment = momentOf(facts, [...accesses.values()], holders);
  const updates = moment && updatesOf(facts, slots, holders);
  if (!moment || !updates) return undefined;
  const holder = access.holder === undefined ? undefined : anchorOf(facts, fn, access.holder);
  const self = goal.object.key === undefined && isSame(facts, fn, goal.object.anchor, holder) ? goal.object : undefined;
  return {
    slots,
    members: new Map([...accesses].map(([member, { slot }]) => [member, slots.indexOf(slot)])),
    self,
    isRelation: self !== undefined || slots.length > 1,
    holders,
    strangers: facts.ofValues(all.filter(({ sort }) => sort !== 'object')),
    moment,
    updates,
  };
}

function areSiblings(facts: Facts, a: Access, b: Access): boolean {
  const { fn } = a.instr.block;
  if (typeof a.slot === 'object') return typeof b.slot === 'object' && a.slot.owner === b.slot.owner;
  if (a.holder === undefined || b.holder === undefined) return false;
  return isSame(facts, fn, anchorOf(facts, fn, a.holder), anchorOf(facts, fn, b.holder));
}

/** One of the reads, such that no slot changes between that and its own read. */
function momentOf(facts: Facts, accesses: readonly Access[], holders: Extent): Instr | undefined {
  if (accesses.some(({ instr }) => instr.op === 'load' && !facts.isPlain(instr))) return undefined;
  const isKept = (moment: Instr, { instr, slot }: Access): boolean => {
    if (instr === moment) return true;
    const [first, last] = precedes(instr, moment) ? [instr, moment] : [moment, instr];
    const span = precedes(first, last) ? between(first, last) : undefined;
    return (
      span !== undefined &&
      (typeof slot === 'string' ? keepsKeys(facts, span, holders, [slot]) : keepsCell(facts, span, slot))
    );
  };
  return accesses.find(({ instr }) => accesses.every((other) => isKept(instr, other)))?.instr;
}

function updatesOf(facts: Facts, slots: readonly Slot[], holders: Extent): Map<Instr, number> | undefined {
  const updates = new Map<Instr, number>();
  for (const [index, slot] of slots.entries()) {
    const writes = typeof slot === 'string' ? storesOf(facts, holders, slot) : writesOf(facts, slot);
    if (!writes || writes.length > MOST_UPDATES) return undefined;
    for (const write of writes) updates.set(write, index);
  }
  return updates;
}

function storesOf(facts: Facts, holders: Extent, key: string): readonly Instr[] | undefined {
  const { effects, lookups } = facts;
  const isOwn = holders.values.every((holder) => lookups.isOnlyStored(holder, key));
  if (!isOwn || effects.isOpenToOutside(holders, key) || effects.isBeyondAnalysis(holders, key)) return undefined;
  const unborn = facts.ofValues(holders.values.filter((holder) => !lookups.isBorn(holder, key)));
  if (facts.inheritedBy(unborn, key) === 'something') return undefined;
  const writes = [...effects.writesTo(holders, key)];
  return writes.every((write) => write.op === 'store' && facts.keyOf(write) === key) ? writes : undefined;
}

/** TypeScript may compile an export to a property, and a loop makes a variable anew. */
function writesOf(facts: Facts, cell: Cell): readonly Instr[] | undefined {
  return (cell.isExported && cell.owner.module.typed) || facts.isRenewed(cell) ? undefined : cell.writes;
}
