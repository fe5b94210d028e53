/** A field or a shared variable that is null some of the time, and is used when nothing says that this is not such a time. */
import { OWN_UNDEFINED } from '../../../facts/nulls.ts';
import { runsOnce } from '../../../facts/structure.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { UNDEFINED } from '../../../ir/kinds.ts';
import { baseOf, defOf, isWithin } from '../../../ir/program.ts';
import { isComponent } from '../../../project/file-kinds.ts';
import { placeOf } from '../../../refute/formula.ts';
import { titleOf } from '../witness.ts';
import { operandsOf } from './carriers.ts';
import { FEWEST_TESTS } from './census.ts';
import { entryOf, type Field, fieldOf, isOfThis, isTiedToGuard, labelOf, sourceOf } from './fields.ts';
import { type Guard, guardsOf } from './guards.ts';
import { type Evidence, isGuarded, isVetted, type Lead } from './lead.ts';
import { looksAt } from './looks.ts';
import { inputsOf, nameOf } from './names.ts';
import { noteOn } from './null-tests.ts';
import { fills, isInitial, writtenBy } from './writes.ts';

export function weighState(lead: Lead): Evidence | undefined {
  const field = fieldOf(lead);
  const omitted = field && weighOmitted(field);
  if (omitted) return omitted;
  const source = field && sourceOf(field);
  if (!field || !source) return undefined;
  const { kinds } = lead.cause;
  if (isNeverAssigned(field)) return { reason: 'never-assigned', kinds, notes: [source] };
  if (!(isAtEvent(field) || isOfAnyObject(field)) || isOfComponent(field) || isProvidedFor(field)) return undefined;
  const tests = lead.census.testsOf(field.read);
  const [test] = tests;
  const mostBare = isAtEvent(field) ? tests.length * (field.isCleared ? 2 : 1) : 1;
  if (!test || isTiedToGuard(field) || lead.census.bareUsersOf(field.read, mostBare) > mostBare) return undefined;
  const belief = noteOn(test, (text) => `${titleOf(test.block.fn)} allows for that, with ${text}`);
  return { reason: 'checked-elsewhere', kinds, notes: [source, belief] };
}

/** A template runs a function only in some states, and its conditions are not read. That goes for a mixin's too. */
function isOfComponent({ facts, read }: Field): boolean {
  const owners = read.op === 'load' ? facts.ofOperand(read, 0).values.filter((it) => it.isComponent) : [];
  return [read, ...owners.map(({ origin }) => origin)].some((it) => it && isComponent(it.block.fn.module.path));
}

/** A constructor keeps an optional argument as it is, and a method that users call takes it to be there. */
function weighOmitted(field: Field): Evidence | undefined {
  const { facts, cause, read, writes, stations } = field;
  const write = writes.findLast(({ block }) => block.fn.module === read.block.fn.module) ?? writes.at(-1);
  if (!write || !writes.every(isInitial) || !isOfThis(read) || (cause.kinds & UNDEFINED) === 0) return undefined;
  const { fn, variable } = writtenBy(write);
  const param = defOf(fn, variable) ? undefined : fn.params[baseOf(fn, variable) - 1];
  const isLast = writes.every((other) => other === write || other.block.fn !== fn);
  const mayBeOmitted = isLast && param?.declared === 'optional' && facts.ofVariable(fn, variable).nulls & OWN_UNDEFINED;
  const method = entryOf(field);
  const isOffered = method && !method.isInternal && facts.graph.entries.get(method)?.isCalled;
  if (!mayBeOmitted || fn.isInternal || !isOffered || stations.flatMap(guardsOf).length > 0) return undefined;
  const notes = [
    { module: fn.module, pos: param.pos, note: `\`${param.name}\` is declared as optional` },
    { ...placeOf(write), note: `it is stored in ${labelOf(field)}` },
  ];
  return { reason: 'optional-argument', kinds: UNDEFINED, notes };
}

/** A guard on another field may mean that a subclass or a user sets the two together. */
function isNeverAssigned(field: Field): boolean {
  const { facts, read, writes } = field;
  const isEmpty = facts.ofVariable(read.block.fn, read.dst).values.every(({ sort }) => sort === 'foreign');
  if (!isEmpty || writes.some((write) => fills(facts, write)) || isGuarded(field)) return false;
  const readsThis = ({ fn, branch, rejects }: Guard): boolean =>
    !rejects && inputsOf(fn, branch.value).some((input) => nameOf(fn, input).startsWith('this.'));
  return read.op === 'read' || (isOfThis(read) && !guardsOf(read).some(readsThis));
}

/** The path begins where any other code may have run, so that no caller can have made sure. */
function isAtEvent(field: Field): boolean {
  const { facts, cause, read, writes, isCleared } = field;
  const fn = entryOf(field);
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
  if (read.op === 'read') return field.census.testsOf(read).length >= FEWEST_TESTS;
  return isCleared && writes.every(({ block }) => block.fn !== fn);
}

/** Some objects are made with a null there, and this one is any element of a collection. */
function isOfAnyObject(field: Field): boolean {
  const { facts, cause, read, writes, doubts } = field;
  const fn = entryOf(field);
  const isVisited = fn?.kind === 'arrow' && facts.graph.edgesInto(fn).every(({ operands }) => !operands);
  if (!isVisited && !('limit' in cause && cause.limit === 'collection')) return false;
  if (read.op !== 'load' || doubts !== 0 || isOfThis(read) || !writes.every(isInitial)) return false;
  return looksAt(field, read, operandsOf(read, 0)).size === 0;
}

/** Whether the code on the path, or around its closure, sees to it that the value is there. */
function isProvidedFor(field: Field): boolean {
  const { read, writes, steps, isCleared } = field;
  const later = writes.filter((write) => !isInitial(write));
  const isSetAround = later.some(({ block: { fn } }) => fn !== read.block.fn && isWithin(read.block.fn, fn));
  if (field.bypasses || isVetted(field) || steps.some(({ kind }) => kind === 'stored' || kind === 'returned'))
    return true;
  return (!isCleared && (isSetAround || isGuarded(field))) || later.some((write) => isManagedBy(field, write));
}

/** The path runs a function that sets it on some condition, or that pops it as a stack and so relies on a push. */
function isManagedBy({ facts, stations, read }: Field, write: Instr): boolean {
  const { fn, variable } = writtenBy(write);
  const station = stations.find(({ block }) => block.fn === fn);
  if (!station) return false;
  const pops = nameOf(fn, variable).startsWith(`${nameOf(read.block.fn, read.dst)}.`);
  return pops || (write.pos < station.pos && fills(facts, write));
}
