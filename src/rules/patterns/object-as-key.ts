import type { Facts } from '../../facts/facts.ts';
import { symbolKey, type Value } from '../../facts/value.ts';
import { hasKey, type Instr, type Var } from '../../ir/instructions.ts';
import { FUNCTION } from '../../ir/kinds.ts';
import type { Span } from '../../ir/program.ts';
import type { Probe, Spots } from '../investigation.ts';
import { placeOfCall } from './calls.ts';
import { instrsIn, type Pattern, type Warning } from './pattern.ts';
import { mayBeGivenObject } from './results.ts';

const CONVERSIONS = ['toString', symbolKey('Symbol.toPrimitive'), symbolKey('Symbol.toStringTag')];

/** Which argument of a built-in is a key. */
const KEY_ARGUMENTS = new Map([
  ['hasOwnProperty', 0],
  ['hasOwn', 1],
]);

export const objectAsKey: Pattern = {
  rule: 'object-as-key',
  clue: 'an object is used as the key',
  hint: 'Use a `Map`, or a property that tells the objects apart.',
  find: (facts, modules) => instrsIn(modules, (instr) => mayHaveObjectKey(facts, instr)).map(warnOf),
};

function keyOf(instr: Instr): Var | undefined {
  if (hasKey(instr)) return instr.key === undefined ? instr.args.at(-1) : undefined;
  if (instr.op === 'operate') return instr.operator === 'in' ? instr.args[0] : undefined;
  const index = argumentIndexOf(instr);
  return index === undefined ? undefined : instr.args[index + 2];
}

const argumentIndexOf = (instr: Instr): number | undefined =>
  instr.op === 'call' && !instr.spread ? KEY_ARGUMENTS.get(instr.text) : undefined;

function mayHaveObjectKey(facts: Facts, access: Instr): boolean {
  const variable = keyOf(access);
  if (variable === undefined || (access.op === 'call' && facts.graph.builtinsAt(access).length === 0)) return false;
  const { classes } = facts;
  const hasNoText = (key: Value): boolean =>
    key.sort === 'object' &&
    (key.kinds & FUNCTION) === 0 &&
    classes.hasOnlyDefault(key, 'toString') &&
    !CONVERSIONS.some((conversion) => classes.hasOwnMember(key, conversion));
  const { fn } = access.block;
  // Any key from outside may be an object. To warn only where that would lose data keeps the warnings few.
  const isStoredUnderArgument = access.op === 'store' && mayBeGivenObject(facts, fn, variable);
  return isStoredUnderArgument || facts.ofVariable(fn, variable).values.some(hasNoText);
}

function warnOf(access: Instr): Warning {
  const investigate: Warning['investigate'] = (spots) => {
    const places = probesOf(access, spots);
    const step = { ...spots.placeOf(access), note: 'the key was an object with no text of its own' };
    // A lookup under an object only misses. Where most keys are proper, the code is generic and allows for that.
    const mustBeUsual = access.op !== 'store';
    return { places, clues: places.map((probe) => ({ probe, step, mustBeUsual })) };
  };
  const message = 'The key can be an object, and all such objects become the one key `[object Object]`';
  return { fn: access.block.fn, pos: access.pos, span: spanOf(access), message, investigate };
}

function probesOf(access: Instr, spots: Spots): Probe[] {
  const isProperty = access.site?.access === 'destructure' || (access.op === 'store' && access.mode !== 'assign');
  const is = access.op === 'operate' ? 'in' : isProperty ? 'property' : undefined;
  if (!is) return spots.probe(access, { sees: 'object-key', index: argumentIndexOf(access) });
  return [{ sees: 'object-key', at: { file: spots.placeOf(access).file, is, start: access.pos } }];
}

function spanOf(access: Instr): Span {
  if (access.op === 'call') return placeOfCall(access).span;
  const { block, pos, site } = access;
  const close = access.op === 'operate' ? /\bin\b/g : /\]/g;
  close.lastIndex = pos;
  close.test(block.fn.module.text);
  return { start: site?.access === 'member' ? site.start : pos, end: Math.max(pos, close.lastIndex) };
}
