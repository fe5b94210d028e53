/** A lead whose null is read from a field or a shared variable, with what the rest of the program does to that. */
import { OWN_NULL, OWN_UNDEFINED, UNSET } from '../../../facts/nulls.ts';
import { usesOf } from '../../../facts/structure.ts';
import { at } from '../../../ir/collections.ts';
import type { Instr, InstrOf } from '../../../ir/instructions.ts';
import { describeKinds, UNDEFINED } from '../../../ir/kinds.ts';
import { displayKey } from '../../../ir/print.ts';
import { defOf, type Fn, instrsOf } from '../../../ir/program.ts';
import { placeOf } from '../../../refute/formula.ts';
import { type Note, titleOf } from '../witness.ts';
import { guardsWithin } from './guards.ts';
import type { Lead } from './lead.ts';
import { inputsOf, nameOf } from './names.ts';
import { isCounting, isInitial, nullStoredBy } from './writes.ts';

export interface Field extends Lead {
  readonly read: InstrOf<'load' | 'read'>;
  readonly writes: readonly Instr[];
  /** It may become null again after it has been set. */
  readonly isCleared: boolean;
}

/** How many calls deep a guard is searched for the state that it reads. */
const DEEPEST = 2;

/** Several weighers ask about one lead in turn. */
const latest = new WeakMap<Lead, Field | undefined>();

export function fieldOf(lead: Lead): Field | undefined {
  if (!latest.has(lead)) latest.set(lead, findField(lead));
  return latest.get(lead);
}

function findField(lead: Lead): Field | undefined {
  const { facts, census, cause } = lead;
  const [read] = lead.makers;
  if ((read?.op !== 'load' && read?.op !== 'read') || 'source' in cause) return undefined;
  if (
    (facts.ofVariable(read.block.fn, read.dst).nulls & (OWN_NULL | OWN_UNDEFINED | UNSET)) === 0 &&
    !isFirstElement(read)
  )
    return undefined;
  const writes = census.writesOf(read);
  // What a variable's own function does to it is mostly done before its closures run.
  const isLater = (write: Instr): boolean =>
    write.op === 'write' ? write.block.fn !== write.cell.owner : !isInitial(write);
  const isCleared = writes.some((write) => isLater(write) && nullStoredBy(facts, write, cause.kinds) !== 0);
  return { ...lead, read, writes, isCleared };
}

const isFirstElement = (read: Instr): boolean => read.op === 'load' && read.key === '0';

function emptyListOf({ facts, cause, read }: Field): Note | undefined {
  const literal = facts.ofOperand(read, 0).values.find(({ origin }) => origin?.op === 'object')?.origin;
  const isEmpty =
    literal &&
    usesOf(literal.block.fn, literal.dst).every(({ instr }) => instr?.op !== 'store' || instr.mode !== 'birth');
  const isKept = nameOf(read.block.fn, at(read.args, 0)).startsWith('this.');
  return isEmpty && isKept && cause.kinds & UNDEFINED
    ? { ...placeOf(literal), note: 'the list is empty at first' }
    : undefined;
}

export const labelOf = ({ facts, read }: Field): string =>
  `\`${read.op === 'read' ? read.cell.name : displayKey(facts.keyOf(read) ?? '')}\``;

export function sourceOf(field: Field): Note | undefined {
  const { facts, cause, read, writes } = field;
  if (isFirstElement(read)) return emptyListOf(field);
  const name = labelOf(field);
  for (const write of writes.toSorted((a, b) => Number(isInitial(a)) - Number(isInitial(b)))) {
    const kinds = nullStoredBy(facts, write, cause.kinds);
    if (kinds)
      return { ...placeOf(write), note: `${titleOf(write.block.fn)} may leave ${name} ${describeKinds(kinds)}` };
  }
  if (read.op === 'read' && cause.kinds & UNDEFINED && cause.nulls & OWN_UNDEFINED && !read.cell.temporal)
    return { module: read.cell.owner.module, pos: read.cell.pos, note: `${name} is declared without a value` };
  const [first] = writes;
  if (!first || (cause.nulls & UNSET) === 0 || writes.some(isInitial)) return undefined;
  return { ...placeOf(first), note: `${name} is undefined until ${titleOf(first.block.fn)} sets it` };
}

export const isOfThis = (load: Instr): boolean =>
  load.op === 'load' && nameOf(load.block.fn, at(load.args, 0)) === 'this';

/** The function at whose entry the path begins. */
export function entryOf({ steps: [first], cause }: Field): Fn | undefined {
  const isEntry = 'limit' in cause && ['object-state', 'argument', 'outside-data'].includes(cause.limit);
  return isEntry && first?.kind === 'received' ? first.fn : undefined;
}

/** Whether a guard reads other state that changes, and so may be a flag that tells whether this is set. */
export function isTiedToGuard(field: Field): boolean {
  const { census, stations, writes } = field;
  return stations
    .flatMap(({ block }) => guardsWithin(block))
    .flatMap(({ fn, branch }) => inputsOf(fn, branch.value).flatMap((input) => defOf(fn, input) ?? []))
    .flatMap((def) => (def.op === 'phi' ? [] : withCallees(field, def, DEEPEST)))
    .map((other) => census.writesOf(other).filter((write) => !isInitial(write) && !writes.includes(write)))
    .some((changes) => changes.length > 0 && !changes.some(isCounting));
}

export function withCallees(field: Field, instr: Instr, depth: number): Instr[] {
  const callees = depth > 0 ? field.facts.graph.edgesFrom(instr).slice(0, 3) : [];
  const inner = callees.flatMap(({ callee }) => [...instrsOf(callee)]);
  return [instr, ...inner.flatMap((next) => withCallees(field, next, depth - 1))];
}
