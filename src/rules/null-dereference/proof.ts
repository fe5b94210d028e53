/** The facts that a proof rests on, for `explain`. */
import type { Extent } from '../../facts/extent.ts';
import { testsBefore } from '../../facts/rereads.ts';
import { at } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { describeKinds, type Kinds, NULLISH } from '../../ir/kinds.ts';
import { defOf, narrowingOf } from '../../ir/program.ts';
import type { Engine, Refutation } from '../../refute/context.ts';
import { placeOf } from '../../refute/formula.ts';
import { createEngine, searchNull } from '../../refute/search.ts';
import { excerpt } from '../locations.ts';
import type { PROOFS } from './reasons.ts';
import type { Note } from './witness.ts';

const MOST_NOTES = 8;

const REFUTERS: Readonly<Record<Refutation['by'], string>> = {
  test: 'this test rules it out',
  value: 'the value that comes from here rules it out',
  store: 'what is stored here rules it out',
  call: 'what this call does rules it out',
  dereference: 'a test or an earlier use of what is read here rules it out',
  caller: 'what this caller passes rules it out',
  order: 'no event that can come before this one leaves it so',
  'dead-end': 'this call never returns',
};

/** The test of a property that rules out null for an operand which is read from that property again. */
export function propertyGuardOf(instr: Instr): { kinds: Kinds; pos: number } | undefined {
  const load = defOf(instr.block.fn, at(instr.args, 0));
  return load?.op === 'load' ? testsBefore(load).find(({ kinds }) => (kinds & NULLISH) !== NULLISH) : undefined;
}

export function describeProof({ facts }: Engine, instr: Instr, reason: keyof typeof PROOFS): Note[] {
  const { fn } = instr.block;
  const narrowed = (reason === 'guarded' && propertyGuardOf(instr)) || narrowingOf(fn, at(instr.args, 0));
  if (narrowed && (reason === 'guarded' || reason === 'used-before')) {
    const note =
      reason === 'guarded' ? `below this test it is ${describeKinds(narrowed.kinds)}` : 'this would have thrown first';
    return [{ module: fn.module, pos: narrowed.pos, note }];
  }
  if (reason !== 'refuted') return describeValues(facts.ofOperand(instr, 0), instr).slice(0, MOST_NOTES);
  const notes = new Map<string, Note>();
  const onRefuted = ({ place, end, by }: Refutation): void => {
    const note =
      end === undefined ? REFUTERS[by] : `the test \`${excerpt(place.module, place.pos, end)}\` rules it out`;
    notes.set(`${place.module.path}:${place.pos}`, { ...place, note });
  };
  // A fresh engine, since a summary that is already in the table would not say what refuted it.
  searchNull({ ...createEngine(facts, true), onRefuted }, instr);
  return [...notes.values()].slice(0, MOST_NOTES);
}

function describeValues({ values }: Extent, instr: Instr): Note[] {
  if (values.length === 0) return [{ ...placeOf(instr), note: 'no value ever arrives here' }];
  const notes = new Map<string, Note>();
  for (const { name, origin, constructedBy } of values) {
    const made = origin ? placeOf(origin) : constructedBy && { module: constructedBy.module, pos: constructedBy.pos };
    const note = { ...(made ?? placeOf(instr)), note: made ? `it may be ${name}, made here` : `it may be ${name}` };
    notes.set(`${note.pos} ${note.note}`, note);
  }
  return [...notes.values()];
}
