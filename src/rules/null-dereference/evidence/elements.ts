/** Elements that the code shows to be absent, or null: of a match, of a `split`, past the end, or as they were stored. */
import { LIBRARY_UNDEFINED, MISSING } from '../../../facts/nulls.ts';
import { originOf } from '../../../facts/structure.ts';
import { at } from '../../../ir/collections.ts';
import { INDEX, type Instr, type Var } from '../../../ir/instructions.ts';
import { describeKinds, kindOf, UNDEFINED } from '../../../ir/kinds.ts';
import { defOf, type Fn } from '../../../ir/program.ts';
import { BYPASSES, placeOf, UNDECIDED } from '../../../refute/formula.ts';
import { patternOf } from '../../../refute/membership.ts';
import { excerpt } from '../../locations.ts';
import { closureOf, copiedFrom, resultsOf } from './carriers.ts';
import { why } from './debug.ts';
import { likenessesOf, looksAt, ingredientsOf, isArgument, operandsOf } from './decided.ts';
import { guardsOf, nameOf } from './guards.ts';
import { type Evidence, type Lead, makersOf, stationsOf } from './lead.ts';

/** The list that an instruction takes an element from, and the index where that is a constant. */
interface Taking {
  readonly instr: Instr;
  readonly list: Var;
  readonly index: number | undefined;
}

export function weighElement(lead: Lead): Evidence | undefined {
  if (lead.doubts & BYPASSES && lead.doubts & UNDECIDED) return undefined;
  const taking = takingOf(lead);
  return taking && (optionalPart(lead, taking) ?? pastTheEnd(lead, taking) ?? storedNull(lead, taking));
}

function takingOf(lead: Lead): Taking | undefined {
  const [instr] = makersOf(lead);
  const { term } = lead.cause;
  if (instr?.op === 'load' && (instr.key === undefined || /^\d+$/.test(instr.key)))
    return { instr, list: at(instr.args, 0), index: instr.key === undefined ? undefined : Number(instr.key) };
  if (instr?.op === 'next') {
    const iterator = defOf(instr.block.fn, at(instr.args, 0));
    return iterator && { instr, list: at(iterator.args, 0), index: instr.position };
  }
  if (instr || term.tag !== 'variable' || term.variable !== 1) return undefined;
  const [edge, other] = lead.facts.graph.edgesInto(term.fn);
  const visits = edge?.instr.op === 'call' && /^(?:forEach|map|flatMap|filter|some|every|find)/.test(edge.instr.text);
  return visits && !other ? { instr: edge.instr, list: at(edge.instr.args, 1), index: undefined } : undefined;
}

function optionalPart(lead: Lead, { instr, list, index }: Taking): Evidence | undefined {
  const { facts, cause } = lead;
  const { fn } = instr.block;
  const call = originOf(fn, list);
  if (!index || call?.op !== 'call' || (cause.nulls & (MISSING | LIBRARY_UNDEFINED)) === 0) return undefined;
  const regexp = { exec: 1, match: 2 }[call.text];
  const pattern = regexp && regexp < call.args.length ? patternOf(facts.ofOperand(call, regexp)) : undefined;
  const isOptionalGroup = pattern && pattern.groups[index - 1]?.isCertain === false && !(regexp === 2 && pattern.isGlobal);
  if (!isOptionalGroup && (call.text !== 'split' || facts.graph.builtinsAt(call).length === 0)) return undefined;
  const decisive = ingredientsOf(facts, operandsOf(call));
  if (!decisive.some((carrier) => isArgument(facts, carrier))) return why(lead, 'part not outside');
  if (looksAt(lead, call, [{ fn, variable: list }, ...likenessesOf(facts, operandsOf(call))]).size > 0 || testsOtherPart(lead, fn, list)) return why(lead, 'part guarded');
  const note = isOptionalGroup
    ? `group ${index} of the pattern need not take part in a match`
    : `\`split\` gives no element ${index} when the text has too few separators`;
  return why(lead, 'part', { reason: 'library-null', kinds: UNDEFINED, notes: [{ ...placeOf(call), note }] });
}

function testsOtherPart(lead: Lead, fn: Fn, list: Var): boolean {
  return stationsOf(lead)
    .flatMap(guardsOf)
    .some((guard) => {
      const def = defOf(guard.fn, guard.branch.value);
      return def?.op === 'next' || nameOf(guard.fn, guard.branch.value).startsWith(`${nameOf(fn, list)}.`);
    });
}

function pastTheEnd({ cause }: Lead, { instr, list }: Taking): Evidence | undefined {
  if (instr.op !== 'load' || instr.key !== undefined || (cause.kinds & UNDEFINED) === 0) return undefined;
  const { fn } = instr.block;
  const [index, length] = [nameOf(fn, at(instr.args, 1)), `${nameOf(fn, list)}.length`];
  const comparisons = guardsOf(instr).flatMap(({ branch }) => {
    const def = defOf(fn, branch.value);
    const sides = def?.op === 'operate' ? def.args.map((arg) => nameOf(fn, arg)) : [];
    return def?.op === 'operate' && sides.includes(index) ? [{ branch, text: sides.join(def.operator) }] : [];
  });
  const [only, other] = comparisons;
  const allows = only && !other && only.branch.yes.first <= instr.block.first && instr.block.last <= only.branch.yes.last && [`${index}<=${length}`, `${length}>=${index}`].includes(only.text);
  if (!allows && index !== length) return undefined;
  const note = allows
    ? `\`${excerpt(fn.module, only.branch.start, only.branch.end)}\` lets the index reach the length, which is past the end`
    : 'the length is the index past the end';
  return { reason: 'index-out-of-range', kinds: UNDEFINED, notes: [{ ...placeOf(instr), note }] };
}

/** The list is what `map` made of a callback that may return null, and nothing has changed it since. */
function storedNull({ facts, cause, doubts }: Lead, { instr, list, index }: Taking): Evidence | undefined {
  const call = originOf(instr.block.fn, list);
  if (call?.op !== 'call' || call.text !== 'map' || index !== undefined || doubts & UNDECIDED || instr.op === 'load') return undefined;
  if (facts.effects.writesTo(facts.ofVariable(instr.block.fn, list), INDEX).size > 0) return undefined;
  const results = facts.graph.edgesFrom(call).flatMap(({ callee }) => resultsOf(callee));
  const within = closureOf(results, (carrier) => copiedFrom(facts, carrier).filter(({ fn }) => fn === carrier.fn));
  for (const { fn, variable } of within) {
    const def = defOf(fn, variable);
    const kinds = def?.op === 'const' && def.implicit === undefined ? kindOf(def.value) & cause.kinds : 0;
    if (!def || kinds === 0) continue;
    const notes = [
      { ...placeOf(def), note: `the value is ${describeKinds(kinds)} here` },
      { ...placeOf(call), note: '`map` makes it an element' },
    ];
    return { reason: 'null-literal', kinds, notes };
  }
  return undefined;
}
