/** A field or a shared variable that is null some of the time, and is used when nothing says that this is not such a time. */
import { OWN_NULL, OWN_UNDEFINED, UNSET } from '../../../facts/nulls.ts';
import { runsOnce, usesOf } from '../../../facts/structure.ts';
import { at } from '../../../ir/collections.ts';
import type { Instr, InstrOf } from '../../../ir/instructions.ts';
import { describeKinds, UNDEFINED } from '../../../ir/kinds.ts';
import { displayKey } from '../../../ir/print.ts';
import { defOf, type Fn, instrsOf, isWithin } from '../../../ir/program.ts';
import { placeOf } from '../../../refute/formula.ts';
import { type Note, titleOf } from '../witness.ts';
import { operandsOf } from './carriers.ts';
import { FEWEST_TESTS } from './census.ts';
import { type Guard, guardsOf, guardsWithin } from './guards.ts';
import { type Evidence, isGuarded, isVetted, type Lead } from './lead.ts';
import { looksAt } from './looks.ts';
import { inputsOf, nameOf } from './names.ts';
import { noteOn } from './null-tests.ts';
import { fills, isCounting, isInitial, nullStoredBy, writtenBy } from './writes.ts';

interface State extends Lead {
  readonly read: InstrOf<'load' | 'read'>;
  readonly writes: readonly Instr[];
  /** It may become null again after it has been set. */
  readonly isCleared: boolean;
}

/** How many calls deep a guard is searched for the state that it reads. */
const DEEPEST = 2;

export function weighState(lead: Lead): Evidence | undefined {
  const state = stateOf(lead);
  const source = state && sourceOf(state);
  if (!state || !source) return undefined;
  const { kinds } = lead.cause;
  if (isNeverAssigned(state)) return { reason: 'never-assigned', kinds, notes: [source] };
  if (!(isAtEvent(state) || isOfAnyObject(state)) || isProvidedFor(state) || isTiedToGuard(state)) return undefined;
  const tests = lead.census.testsOf(state.read);
  const [test] = tests;
  const mostBare = isAtEvent(state) ? tests.length * (state.isCleared ? 2 : 1) : 1;
  if (!test || lead.census.bareUsersOf(state.read) > mostBare) return undefined;
  const belief = noteOn(test, (text) => `${titleOf(test.block.fn)} allows for that, with ${text}`);
  return { reason: 'checked-elsewhere', kinds, notes: [source, belief] };
}

function stateOf(lead: Lead): State | undefined {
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

function emptyListOf({ facts, cause, read }: State): Note | undefined {
  const literal = facts.ofOperand(read, 0).values.find(({ origin }) => origin?.op === 'object')?.origin;
  const isEmpty =
    literal &&
    usesOf(literal.block.fn, literal.dst).every(({ instr }) => instr?.op !== 'store' || instr.mode !== 'birth');
  const isKept = nameOf(read.block.fn, at(read.args, 0)).startsWith('this.');
  return isEmpty && isKept && cause.kinds & UNDEFINED
    ? { ...placeOf(literal), note: 'the list is empty at first' }
    : undefined;
}

function sourceOf(state: State): Note | undefined {
  const { facts, cause, read, writes } = state;
  if (isFirstElement(read)) return emptyListOf(state);
  const name = `\`${read.op === 'read' ? read.cell.name : displayKey(facts.keyOf(read) ?? '')}\``;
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

const isOfThis = (load: Instr): boolean => nameOf(load.block.fn, at(load.args, 0)) === 'this';

/** A guard on another field may mean that a subclass or a user sets the two together. */
function isNeverAssigned(state: State): boolean {
  const { facts, read, writes } = state;
  const isEmpty = facts.ofVariable(read.block.fn, read.dst).values.every(({ sort }) => sort === 'foreign');
  if (!isEmpty || writes.some((write) => fills(facts, write)) || isGuarded(state)) return false;
  const readsThis = ({ fn, branch, rejects }: Guard): boolean =>
    !rejects && inputsOf(fn, branch.value).some((input) => nameOf(fn, input).startsWith('this.'));
  return read.op === 'read' || (isOfThis(read) && !guardsOf(read).some(readsThis));
}

/** The function at whose entry the path begins. */
function entryOf({ steps: [first], cause }: State): Fn | undefined {
  const isEntry = 'limit' in cause && ['object-state', 'argument', 'outside-data'].includes(cause.limit);
  return isEntry && first?.kind === 'received' ? first.fn : undefined;
}

/** The path begins where any other code may have run, so that no caller can have made sure. */
function isAtEvent(state: State): boolean {
  const { facts, cause, read, writes, isCleared } = state;
  const fn = entryOf(state);
  if (!fn) return 'limit' in cause && cause.limit === 'suspension' && isCleared;
  const [entry, edges] = [facts.graph.entries.get(fn), facts.graph.edgesInto(fn)];
  // What the project calls itself is judged from its callers, although outside code could call it too.
  const isOffered = entry?.isCalled === true && !fn.isInternal && edges.length === 0;
  if (!isOffered && !entry?.isCalledIndirectly && !edges.some(({ isLater }) => isLater)) return false;
  // A callback goes on with the work of the method that made it, unless other code has cleared the field meanwhile.
  const { parent } = fn;
  const isCallback = fn.kind !== 'method' && parent && parent.kind !== 'constructor' && !runsOnce(parent);
  if (!isCallback) return true;
  // Callbacks that share a variable mostly come in an order that their author knows.
  if (read.op === 'read') return state.census.testsOf(read).length >= FEWEST_TESTS;
  return isCleared && writes.every(({ block }) => block.fn !== fn);
}

/** Some objects are made with a null there, and this one is any element of a collection. */
function isOfAnyObject(state: State): boolean {
  const { facts, cause, read, writes, doubts } = state;
  const fn = entryOf(state);
  const isVisited = fn?.kind === 'arrow' && facts.graph.edgesInto(fn).every(({ operands }) => !operands);
  if (!isVisited && !('limit' in cause && cause.limit === 'collection')) return false;
  if (read.op !== 'load' || doubts !== 0 || isOfThis(read) || !writes.every(isInitial)) return false;
  return looksAt(state, read, operandsOf(read, 0)).size === 0;
}

/** Whether the code on the path, or around its closure, sees to it that the value is there. */
function isProvidedFor(state: State): boolean {
  const { read, writes, steps, isCleared } = state;
  const later = writes.filter((write) => !isInitial(write));
  const isSetAround = later.some(({ block: { fn } }) => fn !== read.block.fn && isWithin(read.block.fn, fn));
  if (state.bypasses || isVetted(state) || steps.some(({ kind }) => kind === 'stored' || kind === 'returned'))
    return true;
  return (!isCleared && (isSetAround || isGuarded(state))) || later.some((write) => isManagedBy(state, write));
}

/** The path runs a function that sets it on some condition, or that pops it as a stack and so relies on a push. */
function isManagedBy({ facts, stations, read }: State, write: Instr): boolean {
  const { fn, variable } = writtenBy(write);
  const station = stations.find(({ block }) => block.fn === fn);
  if (!station) return false;
  const pops = nameOf(fn, variable).startsWith(`${nameOf(read.block.fn, read.dst)}.`);
  return pops || (write.pos < station.pos && fills(facts, write));
}

/** Whether a guard reads other state that changes, and so may be a flag that tells whether this is set. */
function isTiedToGuard(state: State): boolean {
  const { census, stations, writes } = state;
  return stations
    .flatMap(({ block }) => guardsWithin(block))
    .flatMap(({ fn, branch }) => inputsOf(fn, branch.value).flatMap((input) => defOf(fn, input) ?? []))
    .flatMap((def) => (def.op === 'phi' ? [] : withCallees(state, def, DEEPEST)))
    .map((other) => census.writesOf(other).filter((write) => !isInitial(write) && !writes.includes(write)))
    .some((changes) => changes.length > 0 && !changes.some(isCounting));
}

function withCallees(state: State, instr: Instr, depth: number): Instr[] {
  const callees = depth > 0 ? state.facts.graph.edgesFrom(instr).slice(0, 3) : [];
  const inner = callees.flatMap(({ callee }) => [...instrsOf(callee)]);
  return [instr, ...inner.flatMap((next) => withCallees(state, next, depth - 1))];
}
