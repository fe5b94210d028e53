/**
 * Built-ins that document a null for "nothing found". That is evidence only where outside code decides what is looked for.
 * Elsewhere the lookup mostly succeeds, by an invariant that we failed to prove.
 */
import type { Extent } from '../../../facts/extent.ts';
import { kindsOfNulls, LIBRARY_NULL, LIBRARY_UNDEFINED } from '../../../facts/nulls.ts';
import { listedMember } from '../../../facts/tables.ts';
import { at } from '../../../ir/collections.ts';
import type { Instr, InstrOf } from '../../../ir/instructions.ts';
import { describeKinds, NULL, UNDEFINED } from '../../../ir/kinds.ts';
import { precedes } from '../../../ir/dominators.ts';
import { nameOf } from './guards.ts';
import { nullTestsOf } from './null-tests.ts';
import { defOf, instrsOf } from '../../../ir/program.ts';
import { ownerNamed } from '../../../models/index.ts';
import { BYPASSES, placeOf, UNDECIDED } from '../../../refute/formula.ts';
import { patternOf } from '../../../refute/membership.ts';
import { closureOf, copiedFrom } from './carriers.ts';
import { why } from './debug.ts';
import { likenessesOf, looksAt, ingredientsOf, isArgument, operandsOf } from './decided.ts';
import { type Evidence, type Lead, makersOf } from './lead.ts';

export function weighLookup(lead: Lead): Evidence | undefined {
  const [maker] = makersOf(lead);
  const kinds = lead.cause.kinds & kindsOfNulls(lead.cause.nulls & (LIBRARY_NULL | LIBRARY_UNDEFINED));
  if (!maker || kinds === 0 || (lead.doubts & BYPASSES && lead.doubts & UNDECIDED)) return undefined;
  const says = maker.op === 'call' ? failureOf(lead, maker) : maker.op === 'load' ? absenceOf(lead, maker) : undefined;
  if (says === undefined) return undefined;
  const note = says.replace('…', describeKinds(kinds));
  return why(lead, 'lookup', { reason: 'library-null', kinds, notes: [{ ...placeOf(maker), note }] });
}

function failureOf(lead: Lead, call: InstrOf<'call'>): string | undefined {
  const { facts } = lead;
  const lookup = facts.graph.builtinsAt(call).find(({ model }) => model.when !== undefined);
  // A weak map mostly holds the private state of objects that the project made itself.
  if (!lookup || lookup.callee.name.startsWith('Weak')) return undefined;
  if ((lead.cause.kinds & (lookup.model.returns.includes('null') ? NULL : UNDEFINED)) === 0) return undefined;
  const isKeyed = lookup.callee.name.startsWith('Map');
  const regexp = { exec: 1, match: 2 }[call.text];
  if (regexp && !mayFail(facts.ofOperand(call, Math.min(regexp, call.args.length - 1)))) return why(lead, 'pattern') && '';
  const decisive = isKeyed
    ? closureOf(operandsOf(call, 2), (carrier) => copiedFrom(facts, carrier))
    : ingredientsOf(facts, operandsOf(call));
  if (!decisive.some((carrier) => isArgument(facts, carrier))) return why(lead, 'not outside') && '';
  if (lookup.isGuess && !regexp && !isTestedNearby(call)) return why(lead, 'guess') && '';
  if (!(isKeyed && followsRemoval(call)) && looksAt(lead, call, likenessesOf(facts, operandsOf(call))).size > 0) return why(lead, 'lookup guarded') && '';
  return `\`${call.text}\` returns … ${lookup.model.when}`;
}

/** Outside data has invariants of its own, unless the function shows that it does not count on them. */
function isTestedNearby({ block: { fn }, text }: InstrOf<'call'>): boolean {
  return [...instrsOf(fn)].some((other) => other.op === 'call' && other.text === text && nullTestsOf(fn, other.dst).length > 0);
}

function followsRemoval(get: InstrOf<'call'>): boolean {
  const { fn } = get.block;
  const isSameAt = (other: Instr, index: number): boolean => nameOf(fn, other.args[index] ?? 0) === nameOf(fn, at(get.args, index));
  return [...instrsOf(fn)].some(
    (other) =>
      other.op === 'call' &&
      (other.text === 'clear' || (other.text === 'delete' && isSameAt(other, 2))) &&
      isSameAt(other, 1) &&
      precedes(other, get),
  );
}

function mayFail(regexp: Extent): boolean {
  return patternOf(regexp)?.matchesAnything === false;
}

/** A property of the environment, or of what a built-in has made of outside text. */
function absenceOf(lead: Lead, load: InstrOf<'load'>): string | undefined {
  const { facts } = lead;
  const { key } = load;
  const [object] = facts.ofOperand(load, 0).values;
  if (key === undefined || object?.sort !== 'builtin' || object.owner === undefined) return undefined;
  const member = listedMember(object.owner, key)?.member;
  const when = member ? member.when : ownerNamed(object.owner)?.when;
  if (when === undefined || (member && !isMadeOfInput(lead, load))) return undefined;
  return `\`${key}\` is … ${when}`;
}

function isMadeOfInput(lead: Lead, load: Instr): boolean {
  const call = defOf(load.block.fn, at(load.args, 0));
  if (call?.op !== 'call') return false;
  const decisive = ingredientsOf(lead.facts, operandsOf(call, 2));
  const result = { fn: call.block.fn, variable: call.dst };
  return decisive.some((carrier) => isArgument(lead.facts, carrier)) && looksAt(lead, call, [result, ...likenessesOf(lead.facts, operandsOf(call, 2))]).size === 0;
}
