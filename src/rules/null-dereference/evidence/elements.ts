/** Elements that the code shows to be absent, or null: of a match, of a `split`, past the end, or as they were made. */
import { LIBRARY_UNDEFINED, MISSING } from '../../../facts/nulls.ts';
import { originOf } from '../../../facts/structure.ts';
import { at } from '../../../ir/collections.ts';
import { INDEX, type Instr, type InstrOf, type Var } from '../../../ir/instructions.ts';
import { describeKinds, kindOf, UNDEFINED } from '../../../ir/kinds.ts';
import { defOf, parameterVar } from '../../../ir/program.ts';
import { placeOf } from '../../../refute/formula.ts';
import { excerpt } from '../../locations.ts';
import { nullsReturnedBy, operandsOf } from './carriers.ts';
import { guardsOf, guardsWithin } from './guards.ts';
import type { Evidence, Lead } from './lead.ts';
import { isUnchecked, matchingOf } from './lookups.ts';
import { inputsOf, nameOf } from './names.ts';

/** The list that an instruction takes an element from, and the index where that is a constant. */
interface Taking {
  readonly instr: Instr;
  readonly list: Var;
  readonly index: number | undefined;
}

const VISITING = /^(?:forEach|map|flatMap|filter|some|every|find)/;

export function weighElement(lead: Lead): Evidence | undefined {
  const taking = lead.bypasses && !lead.isExact ? undefined : takingOf(lead);
  return taking && (optionalPart(lead, taking) ?? pastTheEnd(lead, taking) ?? mappedToNull(lead, taking));
}

function takingOf({ facts, makers: [instr], cause: { term } }: Lead): Taking | undefined {
  if (instr?.op === 'load' && (instr.key === undefined || /^\d+$/.test(instr.key)))
    return { instr, list: at(instr.args, 0), index: instr.key === undefined ? undefined : Number(instr.key) };
  if (instr?.op === 'next') {
    const iterator = defOf(instr.block.fn, at(instr.args, 0));
    return iterator && { instr, list: at(iterator.args, 0), index: instr.position };
  }
  if (instr || term.tag !== 'variable' || term.variable !== parameterVar(0)) return undefined;
  const [edge, other] = facts.graph.edgesInto(term.fn);
  const visits = edge?.instr.op === 'call' && !other && VISITING.test(edge.instr.text);
  return visits ? { instr: edge.instr, list: at(edge.instr.args, 1), index: undefined } : undefined;
}

function optionalPart(lead: Lead, { instr, list, index }: Taking): Evidence | undefined {
  const { fn } = instr.block;
  const call = originOf(fn, list);
  if (!index || call?.op !== 'call' || (lead.cause.nulls & (MISSING | LIBRARY_UNDEFINED)) === 0) return undefined;
  const note = whyAbsent(lead, call, index);
  const text = matchingOf(lead, call)?.text ?? at(operandsOf(call), 0);
  // A test of one destructured part is a test of the list.
  const isSiblingTested = lead.stations
    .flatMap(guardsOf)
    .some((guard) => inputsOf(guard.fn, guard.branch.value).some((input) => defOf(guard.fn, input)?.op === 'next'));
  if (note === undefined || isSiblingTested || !isUnchecked(lead, call, [text], [{ fn, variable: list }]))
    return undefined;
  return { reason: 'library-null', kinds: UNDEFINED, notes: [{ ...placeOf(call), note }] };
}

function whyAbsent(lead: Lead, call: InstrOf<'call'>, index: number): string | undefined {
  if (call.text === 'split' && lead.facts.graph.builtins.has(call))
    return `\`split\` gives no element ${index} when the text has too few separators`;
  const pattern = matchingOf(lead, call)?.pattern;
  const hasGroups = pattern && !(pattern.isGlobal && call.text === 'match');
  return hasGroups && pattern.groups[index - 1]?.isCertain === false
    ? `group ${index} of the pattern need not take part in a match`
    : undefined;
}

function pastTheEnd({ cause }: Lead, { instr, list }: Taking): Evidence | undefined {
  if (instr.op !== 'load' || instr.key !== undefined || (cause.kinds & UNDEFINED) === 0) return undefined;
  const { fn } = instr.block;
  const [index, length] = [nameOf(fn, at(instr.args, 1)), `${nameOf(fn, list)}.length`];
  const [only, other] = guardsWithin(instr.block).flatMap(({ branch, isFailed }) => {
    const def = defOf(fn, branch.value);
    const sides = def?.op === 'operate' ? def.args.map((arg) => nameOf(fn, arg)) : [];
    return def?.op === 'operate' && sides.includes(index)
      ? [{ branch, says: isFailed ? '' : sides.join(def.operator) }]
      : [];
  });
  const isAllowed = only && !other && [`${index}<=${length}`, `${length}>=${index}`].includes(only.says);
  const count = defOf(fn, at(instr.args, 1));
  const isLength = index === length && count?.block === instr.block && count.index === instr.index - 1;
  if (!isAllowed && !isLength) return undefined;
  const note = isAllowed
    ? `\`${excerpt(fn.module, only.branch.start, only.branch.end)}\` lets the index reach the length, which is past the end`
    : 'the index is the length, which is past the end';
  return { reason: 'index-out-of-range', kinds: UNDEFINED, notes: [{ ...placeOf(instr), note }] };
}

/** Every element is visited of what `map` made with a callback that may return null, and nothing has changed since. */
function mappedToNull({ facts, cause, isExact }: Lead, { instr, list, index }: Taking): Evidence | undefined {
  const call = originOf(instr.block.fn, list);
  if (call?.op !== 'call' || call.text !== 'map' || index !== undefined || instr.op === 'load' || !isExact)
    return undefined;
  if (facts.effects.writesTo(facts.ofVariable(instr.block.fn, list), INDEX).size > 0) return undefined;
  for (const def of facts.graph.edgesFrom(call).flatMap(({ callee }) => nullsReturnedBy(callee))) {
    const kinds = kindOf(def.value) & cause.kinds;
    if (kinds === 0) continue;
    const notes = [
      { ...placeOf(def), note: `the value is ${describeKinds(kinds)} here` },
      { ...placeOf(call), note: '`map` makes it an element' },
    ];
    return { reason: 'null-literal', kinds, notes };
  }
  return undefined;
}
