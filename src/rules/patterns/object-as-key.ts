import type { Facts } from '../../facts/facts.ts';
import { symbolKey, type Value } from '../../facts/value.ts';
import { hasKey, type Instr } from '../../ir/instructions.ts';
import { FUNCTION } from '../../ir/kinds.ts';
import { instrsIn, type Pattern, type Warning } from './pattern.ts';

const CONVERSIONS = ['toString', symbolKey('Symbol.toPrimitive'), symbolKey('Symbol.toStringTag')];

export const objectAsKey: Pattern = {
  rule: 'object-as-key',
  clue: 'an object is used as the key',
  hint: 'Use a `Map`, or a property that tells the objects apart.',
  find: (facts, modules) =>
    instrsIn(modules, (instr) => isComputed(instr) && mayHaveObjectKey(facts, instr)).map(warnOf),
};

const isComputed = (instr: Instr): boolean =>
  hasKey(instr) && instr.key === undefined && instr.site?.access === 'member';

function mayHaveObjectKey(facts: Facts, access: Instr): boolean {
  const { classes } = facts;
  const hasNoText = (key: Value): boolean =>
    key.sort === 'object' &&
    (key.kinds & FUNCTION) === 0 &&
    classes.hasOnlyDefault(key, 'toString') &&
    !CONVERSIONS.some((conversion) => classes.hasOwnMember(key, conversion));
  return facts.ofOperand(access, access.args.length - 1).values.some(hasNoText);
}

function warnOf(access: Instr): Warning {
  const { block, pos, site } = access;
  const close = block.fn.module.text.indexOf(']', pos);
  return {
    fn: block.fn,
    pos,
    span: { start: site?.start ?? pos, end: close + 1 },
    message: 'The key is an object, and all such objects become the one key `[object Object]`',
    investigate: (spots) =>
      spots.direct(access, { sees: 'object-key' }, 'the key was an object with no text of its own'),
  };
}
