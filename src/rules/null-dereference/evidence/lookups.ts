/**
 * Built-ins and tables that give null for "nothing found". That is evidence only where outside code decides what is
 * looked for. Elsewhere the lookup mostly succeeds, by an invariant that we failed to prove.
 */
import { kindsOfNulls, LIBRARY_NULL, LIBRARY_UNDEFINED, MISSING } from '../../../facts/nulls.ts';
import { originOf, usesOf } from '../../../facts/structure.ts';
import { listedMember } from '../../../facts/tables.ts';
import { at } from '../../../ir/collections.ts';
import { precedes } from '../../../ir/dominators.ts';
import type { Instr, InstrOf } from '../../../ir/instructions.ts';
import { describeKinds, NULL, UNDEFINED } from '../../../ir/kinds.ts';
import { defOf, instrsOf } from '../../../ir/program.ts';
import { ownerNamed } from '../../../models/index.ts';
import type { Pattern } from '../../../models/patterns.ts';
import { placeOf } from '../../../refute/formula.ts';
import {
  type Carrier,
  dependsOnArgument,
  isArgument,
  likenessesOf,
  operandsOf,
  originalsOf,
  resultOf,
} from './carriers.ts';
import { type Evidence, isGuarded, type Lead } from './lead.ts';
import { type Look, looksAt } from './looks.ts';
import { nameOf } from './names.ts';
import { nullTestsOf } from './null-tests.ts';

type Call = InstrOf<'call'>;
type Load = InstrOf<'load'>;

export function weighLookup(lead: Lead): Evidence | undefined {
  const [maker] = lead.makers;
  if (!maker || (lead.bypasses && !lead.isExact)) return undefined;
  if (maker.op === 'load')
    return maker.key === undefined ? weighTable(lead, maker) : weighProperty(lead, maker, maker.key);
  return maker.op === 'call' ? weighCall(lead, maker) : undefined;
}

const documentedBy = ({ cause }: Lead): number =>
  cause.kinds & kindsOfNulls(cause.nulls & (LIBRARY_NULL | LIBRARY_UNDEFINED));

const found = (instr: Instr, kinds: number, note: string): Evidence => ({
  reason: 'library-null',
  kinds,
  notes: [{ ...placeOf(instr), note }],
});

function weighCall(lead: Lead, call: Call): Evidence | undefined {
  const lookup = lead.facts.graph.builtinsAt(call).find(({ model }) => model.when !== undefined);
  // A weak map mostly holds the private state of objects that the project made itself.
  if (!lookup || lookup.callee.name.startsWith('Weak')) return undefined;
  // It was found, and is itself the null of some other lookup.
  if ('limit' in lead.cause && lead.cause.limit === 'collection') return undefined;
  const { model, isGuess } = lookup;
  const kinds = documentedBy(lead) & (model.returns.includes('null') ? NULL : UNDEFINED);
  const isPattern = call.text === 'exec' || call.text === 'match';
  const mayFail = isPattern ? mayNotMatch : model.calls ? (isGuess ? isTestedNearby : mayFindNothing) : mayLackKey;
  if (kinds === 0 || !mayFail(lead, call)) return undefined;
  return found(call, kinds, `\`${call.text}\` returns ${describeKinds(kinds)} ${model.when}`);
}

/** The literal and the text of a call of `exec` or `match`. */
export function matchingOf({ facts }: Lead, call: Call): { pattern: Pattern; text: Carrier } | undefined {
  const [receiver, argument] = operandsOf(call);
  const [regexp, text] =
    call.text === 'exec' ? [receiver, argument] : call.text === 'match' ? [argument, receiver] : [];
  const [only, other] = regexp ? facts.ofVariable(regexp.fn, regexp.variable).values : [];
  const pattern = other ? undefined : only?.pattern;
  return pattern && text && { pattern, text };
}

/** Outside code has a say in the values, and the project has not looked at them, nor at `others`. */
export function isUnchecked(
  lead: Lead,
  call: Instr,
  values: readonly Carrier[],
  others: readonly Carrier[] = [],
): boolean {
  return looksAtOpen(lead, call, values, others)?.length === 0;
}

/** Undefined where outside code has no say in the values. */
function looksAtOpen(
  lead: Lead,
  call: Instr,
  values: readonly Carrier[],
  others: readonly Carrier[],
): Look[] | undefined {
  const likenesses = likenessesOf(lead.facts, values);
  if (!dependsOnArgument(lead.facts, values) || likenesses.some(isFiltered)) return undefined;
  return [...looksAt(lead, call, [...others, ...likenesses])];
}

/** The parameter of a callback that visits what `filter` has let through. */
function isFiltered({ fn, variable }: Carrier): boolean {
  const uses = defOf(fn, variable) ? [] : fn.creations.flatMap(({ block, dst }) => usesOf(block.fn, dst));
  return uses.some(({ instr }) => {
    const list = instr?.op === 'call' ? originOf(instr.block.fn, at(instr.args, 1)) : undefined;
    return list?.op === 'call' && list.text === 'filter';
  });
}

function mayNotMatch(lead: Lead, call: Call): boolean {
  const matching = matchingOf(lead, call);
  const looks = matching && !matching.pattern.matchesAnything && looksAtOpen(lead, call, [matching.text], []);
  if (!looks) return false;
  // A look at a character or two cannot vouch for a longer match.
  return looks.length < Math.max(1, matching.pattern.shortest) && looks.every((look) => look.startsWith('measures'));
}

const mayFindNothing = (lead: Lead, call: Call): boolean => isUnchecked(lead, call, operandsOf(call));

/** A list from outside has invariants of its own, unless the function shows that it does not count on them. */
function isTestedNearby(_: Lead, { block: { fn }, text }: Call): boolean {
  return [...instrsOf(fn)].some(
    (other) => other.op === 'call' && other.text === text && nullTestsOf(fn, other.dst).length > 0,
  );
}

function isCallersKey(lead: Lead, access: Instr, key: readonly Carrier[]): boolean {
  const isGiven = originalsOf(lead.facts, key).some((original) => isArgument(lead.facts, original));
  return isGiven && isUnchecked(lead, access, key);
}

function mayLackKey(lead: Lead, call: Call): boolean {
  if (followsRemoval(call)) return true;
  return !isCreatedOnDemand(call) && isCallersKey(lead, call, operandsOf(call, 2).slice(-1));
}

/** The calls of a method, in the function of a lookup, on its collection; all but `clear` also with its key. */
function callsBeside(get: Call, method: string): Instr[] {
  const { fn } = get.block;
  const isSameAt = ({ args }: Instr, index: number): boolean =>
    nameOf(fn, args[index] ?? 0) === nameOf(fn, get.args[index] ?? 0);
  return instrsOf(fn).filter(
    (other) =>
      other.op === 'call' && other.text === method && isSameAt(other, 1) && (method === 'clear' || isSameAt(other, 2)),
  );
}

const followsRemoval = (get: Call): boolean =>
  [...callsBeside(get, 'clear'), ...callsBeside(get, 'delete')].some((other) => precedes(other, get));

/** The search sees that for itself only where it knows the collection. */
const isCreatedOnDemand = (get: Call): boolean =>
  callsBeside(get, 'has').some((has) => precedes(has, get)) && callsBeside(get, 'set').some(({ pos }) => pos < get.pos);

/** An object that the project fills under computed keys, and that is read under a key which only outside code passes. */
function weighTable(lead: Lead, load: Load): Evidence | undefined {
  const { facts, cause } = lead;
  const tables = facts.ofOperand(load, 0);
  const isTable =
    tables.values.every(({ sort, collection }) => sort === 'object' && !collection) && facts.areDictionaries(tables);
  if (
    tables.values.length > 0 &&
    facts.ofOperand(lead.instr, 0).values.length === 0 &&
    lead.isExact &&
    !isGuarded(lead)
  )
    return { ...found(load, UNDEFINED, 'nothing is ever stored in this collection'), reason: 'never-assigned' };
  const isDirect = lead.doubts === 0 && facts.graph.edgesInto(load.block.fn).length === 0;
  if (!isTable || !isDirect || (cause.nulls & MISSING) === 0 || isGuarded(lead)) return undefined;
  if (!isCallersKey(lead, load, operandsOf(load))) return undefined;
  return found(load, UNDEFINED, 'the table gives undefined for a key that it does not have');
}

/** A property of the environment, or of what a built-in has made of outside text. */
function weighProperty(lead: Lead, load: Load, key: string): Evidence | undefined {
  const [object] = lead.facts.ofOperand(load, 0).values;
  const kinds = documentedBy(lead);
  if (kinds === 0 || object?.sort !== 'builtin' || object.owner === undefined || isGuarded(lead)) return undefined;
  const member = listedMember(object.owner, key)?.member;
  const when = member ? member.when : ownerNamed(object.owner)?.when;
  const maker = defOf(load.block.fn, at(load.args, 0));
  const isOpen = member
    ? maker?.op === 'call' && isUnchecked(lead, maker, operandsOf(maker, 2), [resultOf(maker)])
    : looksAt(lead, load, operandsOf(load, 0)).size === 0;
  return when !== undefined && isOpen ? found(load, kinds, `\`${key}\` is ${describeKinds(kinds)} ${when}`) : undefined;
}
