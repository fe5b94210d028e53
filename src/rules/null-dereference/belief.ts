/** The code's own belief: a value that is tested for null only after it has been used. */
import { listedMember } from '../../facts/tables.ts';
import { at } from '../../ir/collections.ts';
import { precedes } from '../../ir/dominators.ts';
import type { Branch, Instr } from '../../ir/instructions.ts';
import { ANY, FALSY, type Kinds, NULLISH, TRUTHY } from '../../ir/kinds.ts';
import { baseOf, type Fn, type Site } from '../../ir/program.ts';

const testsByFunction = new WeakMap<Fn, { branch: Branch; block: Fn['blocks'][number] }[]>();

/** `possible` has the nullish kinds that the value can have at the dereference. */
export function lateTestOf(site: Site, instr: Instr, possible: Kinds): Branch | undefined {
  const { fn } = instr.block;
  const value = baseOf(fn, at(instr.args, 0));
  let tests = testsByFunction.get(fn);
  if (!tests) {
    tests = fn.blocks.flatMap((block) =>
      block.end.op === 'branch' && ['condition', 'operand'].includes(block.end.origin)
        ? [{ branch: block.end, block }]
        : [],
    );
    testsByFunction.set(fn, tests);
  }
  return tests.find(
    ({ branch, block }) =>
      baseOf(fn, branch.value) === value &&
      (expectedBy(branch, site) & possible) !== 0 &&
      precedes(instr, { block, index: block.instrs.length }),
  )?.branch;
}

/** The nullish kinds that a test is there to catch. */
function expectedBy({ kinds }: Branch, { property, access }: Site): Kinds {
  for (const side of [kinds, ANY & ~kinds]) if ((side & ~NULLISH) === 0) return side;
  if (kinds !== TRUTHY && kinds !== FALSY) return 0;
  // `if (!text)` after `text.length` or `text[0]` may well be about the empty string.
  if (property === undefined || access === 'iterate' || /^\d/.test(property)) return 0;
  return ['String.prototype', 'Number.prototype'].some((owner) => listedMember(owner, property)) ? 0 : NULLISH;
}
