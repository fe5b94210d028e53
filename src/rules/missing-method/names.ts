/** The keys that the parts of a name can make: the paper's `in` refinement, with patterns for what is not finite. */
import type { Facts } from '../../facts/facts.ts';
import { OUTSIDE_NULLS } from '../../facts/nulls.ts';
import { keyOf } from '../../facts/properties.ts';
import { ANY_KEY, type Value } from '../../facts/value.ts';
import { INDEX } from '../../ir/instructions.ts';
import { NULL, UNDEFINED } from '../../ir/kinds.ts';
import type { Term } from './terms.ts';

const MOST_SPELLINGS = 256;

/** With one piece it is a key. With more, any text may stand between them. */
export interface Spelling {
  readonly pieces: readonly string[];
  /** Outside code chooses that text. */
  readonly isOutside: boolean;
  /** A part of it is a null or an undefined. */
  readonly isNullish: boolean;
}

const exactly = (text: string, isNullish = false): Spelling => ({ pieces: [text], isOutside: false, isNullish });
const ANY_TEXT: Spelling = { pieces: ['', ''], isOutside: false, isNullish: false };
const OUTSIDE_TEXT: Spelling = { ...ANY_TEXT, isOutside: true };

export const keyOfSpelling = ({ pieces }: Spelling): string | undefined =>
  pieces.length === 1 ? pieces[0] : undefined;

export function spellingsOf(facts: Facts, name: readonly Term[]): Spelling[] {
  return name.reduce(
    (starts, part) => {
      const ends = spellingsOfPart(facts, part, name.length === 1);
      const few = starts.length * ends.length > MOST_SPELLINGS ? [ANY_TEXT] : ends;
      return starts.flatMap((start) => few.map((end) => joined(start, end)));
    },
    [exactly('')],
  );
}

function spellingsOfPart(facts: Facts, { choices, constant }: Term, isWhole: boolean): Spelling[] {
  if (constant) return choices.values.length > 0 ? [exactly(constant.text)] : [];
  const spellings = new Set(choices.values.map((value) => spellingOfValue(facts, value, isWhole)));
  if (choices.nulls & OUTSIDE_NULLS) spellings.add(OUTSIDE_TEXT);
  const ownKinds = choices.nulls & ~OUTSIDE_NULLS ? choices.kinds : 0;
  if (ownKinds & UNDEFINED) spellings.add(exactly('undefined', true));
  if (ownKinds & NULL) spellings.add(exactly('null', true));
  return [...spellings];
}

function spellingOfValue(facts: Facts, value: Value, isWhole: boolean): Spelling {
  const key = keyOf(value);
  if (key !== ANY_KEY && (isWhole || value.text !== undefined)) return exactly(key);
  return facts.ofValues([value]).isOutsideData ? OUTSIDE_TEXT : ANY_TEXT;
}

function joined(start: Spelling, end: Spelling): Spelling {
  const seam = `${start.pieces.at(-1)}${end.pieces[0]}`;
  return {
    pieces: [...start.pieces.slice(0, -1), seam, ...end.pieces.slice(1)],
    isOutside: start.isOutside || end.isOutside,
    isNullish: start.isNullish || end.isNullish,
  };
}

/** It may also accept a key that the pattern cannot make. */
export function mayMake({ pieces }: Spelling, key: string): boolean {
  if (key === INDEX) return pieces.every((piece) => /^[-+.\de]*$/.test(piece));
  return key.startsWith(pieces[0] ?? '') && key.endsWith(pieces.at(-1) ?? '');
}
