/** The tests with which a function allows for a value's being null or undefined. */
import { listedMember } from '../../../facts/tables.ts';
import { append, at } from '../../../ir/collections.ts';
import type { Branch, Var } from '../../../ir/instructions.ts';
import { ANY, FALSY, FUNCTION, type Kinds, NULLISH, TRUTHY } from '../../../ir/kinds.ts';
import { type Block, defOf, type Fn, type Site } from '../../../ir/program.ts';
import { excerpt } from '../../locations.ts';
import type { Note } from '../witness.ts';
import { nameOf } from './names.ts';

export interface NullTest {
  readonly block: Block;
  readonly branch: Branch;
  /** The nullish kinds that it is there to catch. */
  readonly kinds: Kinds;
  /** It asks for truthiness, and so may be about `''` or 0. */
  readonly isVague: boolean;
  /** It asks whether the value is a function. */
  readonly isForCall: boolean;
}

const byFunction = new WeakMap<Fn, Map<string, NullTest[]>>();

/** The tests of the variable, and of what is written alike. */
export function nullTestsOf(fn: Fn, variable: Var): readonly NullTest[] {
  let tests = byFunction.get(fn);
  if (!tests) byFunction.set(fn, (tests = findTests(fn)));
  return tests.get(nameOf(fn, variable)) ?? [];
}

function findTests(fn: Fn): Map<string, NullTest[]> {
  const tests = new Map<string, NullTest[]>();
  for (const block of fn.blocks) {
    const branch = block.end;
    if (branch.op !== 'branch' || branch.origin === 'internal') continue;
    const def = defOf(fn, branch.value);
    const [value, asked] = def?.op === 'test' ? [at(def.args, 0), def.kinds] : [branch.value, branch.kinds];
    const sides = [asked, ANY & ~asked];
    const isVague = asked === TRUTHY || asked === FALSY;
    const kinds = isVague || sides.includes(FUNCTION) ? NULLISH : sides.find((side) => (side & ~NULLISH) === 0);
    if (kinds) append(tests, nameOf(fn, value), { block, branch, kinds, isVague, isForCall: sides.includes(FUNCTION) });
  }
  return tests;
}

/** `if (!text)` beside `text.length` may well be about the empty string, and `typeof x === 'function'` about an overload. */
export function isAboutNull({ isVague, isForCall }: NullTest, { property, access }: Site): boolean {
  if (access === 'call' || (!isVague && !isForCall)) return true;
  if (isForCall || property === undefined || access === 'iterate' || /^\d/.test(property)) return false;
  return !['String.prototype', 'Number.prototype'].some((owner) => listedMember(owner, property));
}

export function noteOn({ block: { fn }, branch }: NullTest, says: (text: string) => string): Note {
  return { module: fn.module, pos: branch.start, note: says(`\`${excerpt(fn.module, branch.start, branch.end)}\``) };
}
