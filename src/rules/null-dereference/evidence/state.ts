/** A field or a captured variable that is null some of the time, and is used at a moment when nothing says that it is not. */
import { OWN_NULL, OWN_UNDEFINED, UNSET } from '../../../facts/nulls.ts';
import { runsOnce } from '../../../facts/structure.ts';
import { at } from '../../../ir/collections.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { describeKinds, kindOf, UNDEFINED } from '../../../ir/kinds.ts';
import { displayKey } from '../../../ir/print.ts';
import { defOf, type Fn, isWithin } from '../../../ir/program.ts';
import { BYPASSES, placeOf, UNSURE_CALL } from '../../../refute/formula.ts';
import { excerpt } from '../../locations.ts';
import { nameOf as titleOf, type Note } from '../witness.ts';
import { type Carrier, closureOf, copiedFrom } from './carriers.ts';
import { why } from './debug.ts';
import { isGuarded } from './belief.ts';
import { looksAt, operandsOf } from './decided.ts';
import { guardsOf, guardsWithin, inputsOf, nameOf, readsOf } from './guards.ts';
import { type Evidence, type Lead, makersOf, stationsOf } from './lead.ts';

export function weighState(lead: Lead): Evidence | undefined {
  const { facts, census, cause, doubts } = lead;
  const [read] = makersOf(lead);
  if ((read?.op !== 'load' && read?.op !== 'read') || 'source' in cause) return undefined;
  const name = read.op === 'read' ? read.cell.name : facts.keyOf(read);
  const held = facts.ofVariable(read.block.fn, read.dst);
  if (name === undefined || (held.nulls & (OWN_NULL | OWN_UNDEFINED | UNSET)) === 0) return undefined;
  const writes = writesOf(lead, read);
  const source = sourceAmong(lead, writes, displayKey(name), read);
  if (!source) return why(lead, 'state no source');
  if (isNeverAssigned(lead, read, writes) && !isGuarded(lead) && !hasOwnGuard(read)) return why(lead, 'never', { reason: 'never-assigned', kinds: cause.kinds, notes: [source] });
  const isCleared = writes.some((write) => !isInitial(write) && nullStoredBy(lead, write));
  const last = lead.after.find((step) => step.kind === 'received');
  const isAtEntry = last && ['object-state', 'argument', 'outside-data'].includes(cause.limit) && lead.after[0] === last;
  const isStale = cause.limit === 'suspension' && isCleared;
  const isElement = cause.limit === 'collection' || (isAtEntry && facts.graph.edgesInto(last.fn).some(({ operands, isLater }) => !operands && !isLater));
  const isAnyObject = read.op === 'load' && isElement && doubts === 0 && nameOf(read.block.fn, at(read.args, 0)) !== 'this' && writes.every(isInitial) && looksAt(lead, read, operandsOf(read, 0)).size === 0;
  const isOpen = isStale || isAnyObject || (isAtEntry && isEvent(lead, last.fn) && (!isContinuation(last.fn) || (isCleared && !writes.some(({ block }) => block.fn === last.fn)) || read.op === 'read' || isBelieved(lead, read)));
  const tied = isTiedToGuard(lead, read);
  const managed = writes.some((write) => isManagedBy(lead, write, read));
  const held2 = (isGuarded(lead) || writes.some((write) => isSetAbove(write, read))) && !isCleared;
  const isDirect = !lead.after.some(({ kind }) => kind === 'stored' || kind === 'returned');
  if (!isOpen || !isDirect || doubts & (BYPASSES | UNSURE_CALL) || tied || managed || held2) return why(lead, `state ${cause.limit} open=${isOpen} d=${doubts} tied=${tied} managed=${managed} held=${held2}`);
  const { tests, bare } = census.of(read);
  const [test] = tests;
  const text = `state ${cause.limit} tests=${tests.length} bare=${bare} d=${doubts}`;
  if (!test || bare > (isAnyObject ? 1 : (isCleared ? 2 : 1) * tests.length)) return why(lead, text);
  const { module } = test.block.fn;
  const belief = { module, pos: test.branch.start, note: `${titleOf(test.block.fn)} allows for that, with \`${excerpt(module, test.branch.start, test.branch.end)}\`` };
  return why(lead, text, { reason: 'checked-elsewhere', kinds: cause.kinds, notes: [source, belief] });
}

/** It starts a turn of its own, so that no caller can have made sure. */
function isEvent({ facts: { graph } }: Lead, fn: Fn): boolean {
  const entry = graph.entries.get(fn);
  const edges = graph.edgesInto(fn);
  if (edges.some(({ isLater }) => isLater) || entry?.isCalledIndirectly) return true;
  // What the project calls itself is judged from its callers, although outside code could call it too.
  return entry?.isCalled === true && !fn.isInternal && edges.length === 0;
}

/** A closure that a method makes goes on with that method's work, in the state which that has found or made. */
function isContinuation({ parent, kind }: Fn): boolean {
  return kind !== 'method' && parent !== undefined && parent.kind !== 'constructor' && !runsOnce(parent);
}

/** It is tested, or is given a null, wherever it is made. */
function isBelieved(lead: Lead, read: Instr): boolean {
  const { tests, bare } = lead.census.of(read);
  return bare === 1 && tests.length >= 3 && writesOf(lead, read).some((write) => isInitial(write) && nullStoredBy(lead, write) && defOf(write.block.fn, at(write.args, 1))?.op !== 'const');
}

function isNeverAssigned({ facts }: Lead, read: Instr, writes: readonly Instr[]): boolean {
  if (read.op === 'load' && nameOf(read.block.fn, at(read.args, 0)) !== 'this') return false;
  const isFilled = (write: Instr): boolean => facts.ofOperand(write, write.op === 'write' ? 0 : 1).values.length > 0;
  return !writes.some(isFilled) && facts.ofVariable(read.block.fn, read.dst).values.every(({ sort }) => sort === 'foreign');
}

/** A subclass or a user may be meant to set the field along with another that is tested. */
function hasOwnGuard(read: Instr): boolean {
  return read.op === 'load' && guardsOf(read).some(({ fn, branch, rejects }) => !rejects && [...inputsOf(fn, branch.value)].some((input) => nameOf(fn, input).startsWith('this.')));
}

/** The path runs a function that sets it on some condition, or that pops it as a stack and so relies on a push. */
function isManagedBy(lead: Lead, write: Instr, read: Instr): boolean {
  const { fn } = write.block;
  const station = stationsOf(lead).find(({ block }) => block.fn === fn);
  if (!station || isInitial(write)) return false;
  const value = at(write.args, write.op === 'write' ? 0 : 1);
  const pops = defOf(fn, value)?.op === 'load' && [...inputsOf(fn, value)].some((input) => nameOf(fn, input).startsWith(`${nameOf(read.block.fn, read.dst)}.`));
  return pops || (write.pos < station.pos && lead.facts.ofVariable(fn, value).values.length > 0);
}

/** An enclosing function sets it, most likely for the sake of the closure. */
const isSetAbove = (write: Instr, read: Instr): boolean =>
  write.block.fn !== read.block.fn && isWithin(read.block.fn, write.block.fn) && !isInitial(write);

function writesOf({ facts, census }: Lead, read: Instr): readonly Instr[] {
  if (read.op === 'read') return read.cell.writes;
  const key = read.op === 'load' ? facts.keyOf(read) : undefined;
  if (key === undefined) return [];
  const own = facts.ofOperand(read, 0).values.filter(({ sort }) => sort === 'object');
  return census.storesOf(key).filter((store) => own.some((object) => facts.ofOperand(store, 0).has(object)));
}

function nullStoredBy({ facts, cause }: Lead, write: Instr): string | false {
  const mayBeNull = ({ fn, variable }: Carrier): boolean => (facts.ofVariable(fn, variable).kinds & cause.kinds) !== 0;
  const stored = [{ fn: write.block.fn, variable: at(write.args, write.op === 'write' ? 0 : 1) }].filter(mayBeNull);
  const carriers = closureOf(stored, (carrier) => copiedFrom(facts, carrier).filter(mayBeNull));
  const literal = carriers.map(({ fn, variable }) => defOf(fn, variable)).find((def) => def?.op === 'const');
  return literal ? describeKinds(kindOf(literal.value)) : false;
}

function sourceAmong(lead: Lead, writes: readonly Instr[], name: string, read: Instr): Note | undefined {
  const { cause } = lead;
  for (const write of writes.toSorted((a, b) => Number(isInitial(a)) - Number(isInitial(b)))) {
    const value = nullStoredBy(lead, write);
    if (value) return { ...placeOf(write), note: `${titleOf(write.block.fn)} may leave \`${name}\` ${value}` };
  }
  const [first] = writes;
  if (read.op === 'read' && cause.kinds & UNDEFINED && cause.nulls & OWN_UNDEFINED && !read.cell.temporal)
    return { module: read.cell.owner.module, pos: read.cell.pos, note: `\`${name}\` is declared without a value` };
  const isLate = cause.nulls & UNSET && first && !writes.some(isInitial);
  return isLate ? { ...placeOf(first), note: `\`${name}\` is undefined until ${titleOf(first.block.fn)} sets it` } : undefined;
}

function isInitial(write: Instr): boolean {
  const { fn } = write.block;
  if (write.op === 'write') return fn === write.cell.owner;
  return fn.kind === 'constructor' || fn.kind === 'module' || /^[A-Z]/.test(fn.name) || (write.op === 'store' && write.mode === 'birth');
}

function isCounting({ block, args, op }: Instr): boolean {
  const def = defOf(block.fn, at(args, op === 'write' ? 0 : 1));
  return def?.op === 'operate' && def.operator === '++';
}

/** Whether a guard reads other state that changes, and so may be a flag that tells whether this is set. */
function isTiedToGuard(lead: Lead, read: Instr): boolean {
  const { facts } = lead;
  const subjectOf = (instr: Instr): unknown => (instr.op === 'read' ? instr.cell : instr.op === 'load' && facts.keyOf(instr));
  return stationsOf(lead)
    .flatMap(({ block }) => guardsWithin(block))
    .flatMap((guard) => readsOf(facts, guard))
    .filter((other) => subjectOf(other) !== subjectOf(read))
    .map((other) => writesOf(lead, other).filter((write) => !isInitial(write)))
    .some((writes) => writes.length > 0 && !writes.some(isCounting));
}
