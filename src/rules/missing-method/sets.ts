/** The flow-insensitive test of a goal: does every choice of the object respond to every choice of the name? */
import type { Facts } from '../../facts/facts.ts';
import { OTHER_KEY } from '../../facts/lookups.ts';
import { ANY_KEY, type Value } from '../../facts/value.ts';
import type { Instr } from '../../ir/instructions.ts';
import { FUNCTION, PLAIN, UNDEFINED } from '../../ir/kinds.ts';
import type { Known, Pair } from './goal.ts';
import { keyOfSpelling, mayMake, type Spelling, spellingsOf } from './names.ts';

/** Why a pair may fail. Outside code is to blame for the first two. */
export type Gap = 'outside-object' | 'outside-name' | 'unknown-object' | 'unknown-name' | 'unknown-member' | 'may-lack';

export const isOutsideGap = (gap: Gap): boolean => gap === 'outside-object' || gap === 'outside-name';

export interface Question {
  readonly facts: Facts;
  /** The instruction that looks the member up. */
  readonly reader: Instr;
  readonly known: Known;
}

/** One of the gaps, and one that the project is to blame for if there is any. */
export function gapOf(question: Question, { object, name }: Pair): Gap | undefined {
  if ((question.known.passing & ~FUNCTION) === 0) return undefined;
  const spellings = spellingsOf(question.facts, name);
  let outside: Gap | undefined;
  for (const value of object.choices.values) {
    for (const spelling of spellings) {
      const gap = gapOfPair(question, value, spelling);
      if (gap && !isOutsideGap(gap)) return gap;
      outside ??= gap;
    }
  }
  return outside;
}

function gapOfPair(question: Question, object: Value, spelling: Spelling): Gap | undefined {
  const { facts, known } = question;
  if (facts.outside.has(object)) return 'outside-object';
  if (object.sort === 'foreign') return spelling.isOutside ? 'outside-name' : 'unknown-object';
  const key = keyOfSpelling(spelling);
  if (key !== undefined) return gapOfKey(question, object, key);
  const fails = (other: string): boolean => gapOfKey(question, object, other) !== undefined;
  const isCandidate = (other: string): boolean =>
    other !== ANY_KEY && mayMake(spelling, other) && !(known.isListed && isNeverListed(facts, object, other));
  if (!fails(OTHER_KEY) && !facts.lookups.keysOf(object).filter(isCandidate).some(fails)) return undefined;
  return spelling.isOutside ? 'outside-name' : 'unknown-name';
}

/** Every plain object answers to `__proto__`, but has it as a key only if a literal says so. */
function isNeverListed({ lookups }: Facts, object: Value, key: string): boolean {
  return key === '__proto__' && object.kinds === PLAIN && !lookups.mayList(object, key);
}

function gapOfKey({ facts: { lookups }, reader, known }: Question, object: Value, key: string): Gap | undefined {
  const { kinds, isUnknown, ...others } = lookups.find(object, key);
  const isOpen = others.isOpen || others.isExtensible;
  if (isUnknown || lookups.mayBeDisinherited(object, key)) return 'unknown-member';
  if (isOpen && kinds === 0) return 'outside-object';
  if (known.wasFunction && (kinds & FUNCTION) === 0 && !isOpen) return undefined;
  const failing = known.passing & ~FUNCTION;
  if (kinds & failing) return 'may-lack';
  const stays = known.wasThere && (kinds === 0 || !lookups.mayVanish(object, key));
  if (failing & UNDEFINED && !stays && !lookups.isPresent(object, key, reader)) return 'may-lack';
  return isOpen ? 'outside-object' : undefined;
}
