/**
 * Proves that a storage keeps the relation: a new holder has it, and each update keeps it. An update that keeps it whatever
 * the other slots hold needs no more. One that does not is an *alarm*, and starts a symbolic section.
 */
import type { Facts } from '../../facts/facts.ts';
import { usesOf } from '../../facts/structure.ts';
import type { Value } from '../../facts/value.ts';
import { at } from '../../ir/collections.ts';
import type { Point } from '../../ir/dominators.ts';
import type { Instr } from '../../ir/instructions.ts';
import { baseOf } from '../../ir/program.ts';
import { derived, type Goal, mapTerms, type Pair } from './goal.ts';
import { assuming, outcomesAbove } from './guards.ts';
import type { Inquiry } from './inquiry.ts';
import { type Content, holderOf, valueOf } from './materialised.ts';
import { executeSections } from './sections.ts';
import { gapOf } from './sets.ts';
import type { Storage } from './storage.ts';
import { settled, settledAs, type Term, termOf, tracedTo, undefinedTerm } from './terms.ts';

export function goalsOfStorage(inquiry: Inquiry, goal: Goal, storage: Storage): Goal[] {
  const { facts, reader, isFlowSensitive } = inquiry;
  const holds = (content: Content): boolean =>
    !gapOf({ facts, reader, known: goal.known }, pairOf(facts, goal, storage, content));
  const alone = new Map([...storage.updates].map(([update, slot]) => [update, contentAfter(facts, update, slot)]));
  const alarms = [...alone].filter(([, content]) => !holds(content));
  const sections =
    isFlowSensitive && storage.slots.length > 1
      ? executeSections(
          inquiry,
          storage,
          alarms.map(([update]) => update),
          holds,
        )
      : undefined;
  const contents = [...birthsOf(facts, goal, storage), ...(sections ?? alarms.map(([, content]) => content))];
  return [
    ...contents.flatMap((content) => goalOf(inquiry, goal, storage, content)),
    ...ofStrangers(facts, goal, storage),
  ];
}

function contentAfter(facts: Facts, update: Instr, slot: number): Content {
  const values: Term[][] = [];
  values[slot] = [termOf(facts, update.block.fn, valueOf(update))];
  const holder = holderOf(update);
  return {
    point: update,
    holder: holder === undefined ? undefined : termOf(facts, update.block.fn, holder),
    values,
    stores: [update],
    sites: [update],
    by: 'one-store',
  };
}

function birthsOf(facts: Facts, { point }: Goal, { slots, holders }: Storage): Content[] {
  const keys = slots.filter((slot) => typeof slot === 'string');
  if (keys.length > 0) return holders.values.map((object) => contentAtBirth(facts, point, object, keys));
  return [
    { point, holder: undefined, values: slots.map(() => [undefinedTerm(facts)]), stores: [], sites: [], by: 'birth' },
  ];
}

function contentAtBirth(facts: Facts, fallback: Point, object: Value, keys: readonly string[]): Content {
  const births = keys.map((key) => (facts.lookups.isBorn(object, key) ? birthOf(object, key) : undefined));
  const values = keys.map((key, slot) => {
    const store = births[slot];
    if (store) return [termOf(facts, store.block.fn, valueOf(store))];
    return isMadeBlank(object) && !facts.lookups.isBorn(object, key) ? [undefinedTerm(facts)] : undefined;
  });
  const stores = births.filter((store) => store !== undefined).sort((a, b) => a.pos - b.pos);
  const holder = settledAs(facts.ofValues([object]));
  return { point: stores.at(-1) ?? fallback, holder, values, stores, sites: stores, by: 'birth' };
}

/** What a built-in makes may have properties that no instruction stores. */
const isMadeBlank = ({ constructedBy, fn, origin, collection }: Value): boolean =>
  constructedBy !== undefined || fn !== undefined || (origin?.op === 'object' && !collection);

/** The store by which a literal gives its object a key. Of several, the last counts. */
function birthOf({ origin }: Value, key: string): Instr | undefined {
  if (origin?.op !== 'object') return undefined;
  const { fn } = origin.block;
  const isBirth = (instr: Instr | undefined): boolean =>
    instr?.op === 'store' &&
    instr.mode === 'birth' &&
    instr.key === key &&
    baseOf(fn, at(instr.args, 0)) === origin.dst;
  return usesOf(fn, origin.dst).findLast(({ instr }) => isBirth(instr))?.instr;
}

/** The goal's pair, with what the storage holds in the place of what was read from it. */
function pairOf(facts: Facts, { object, name }: Goal, { members, self }: Storage, content: Content): Pair {
  const partsOf = (term: Term): readonly Term[] => {
    const slot = members.get(term);
    const held = slot === undefined ? term === self && content.holder && [content.holder] : content.values[slot];
    if (!held) return [settled(term)];
    return held.length === 1 ? [tracedTo(facts, term, at(held, 0))] : held;
  };
  const responder = partsOf(object);
  return { object: responder.length === 1 ? at(responder, 0) : settled(object), name: name.flatMap(partsOf) };
}

function goalOf({ facts, isFlowSensitive }: Inquiry, goal: Goal, storage: Storage, content: Content): Goal[] {
  const { point, stores, sites, by } = content;
  const given = assuming(facts, point.block.fn, [], isFlowSensitive ? sites.flatMap(outcomesAbove) : []);
  const step = storage.isRelation ? ({ kind: 'stored', stores, sites, by } as const) : ({ kind: 'mixed' } as const);
  return given ? [derived(goal, pairOf(facts, goal, storage, content), { point, given, isFresh: false, step })] : [];
}

/** Nothing relates the properties of an object that is not the project's. */
function ofStrangers(facts: Facts, goal: Goal, { strangers, members, slots, self }: Storage): Goal[] {
  if (strangers.values.length === 0) return [];
  const pair = mapTerms(goal, (term) => {
    const slot = slots[members.get(term) ?? -1];
    if (typeof slot === 'string') return tracedTo(facts, term, settledAs(strangers.property(slot)));
    return term === self ? tracedTo(facts, term, settledAs(strangers)) : settled(term);
  });
  return [derived(goal, pair, { step: { kind: 'mixed' } })];
}
