/** One call of one function of the project: its bindings, and its summary in the caller's terms. */
import { at, cached, NONE } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { type Cell, type Fn, THIS } from '../../ir/program.ts';
import type { Family } from './families.ts';
import type { Frame } from './frame.ts';
import { below, itself } from './graph.ts';
import { cellIdOf, EVERY_KEY, type Places, union, unionOf } from './heap.ts';
import { INNER, type Link, RETURNED, type Term } from './summary.ts';

export interface Argument {
  readonly places: Places;
  /** Where the facts can tell what it is. */
  readonly variable?: Var;
}

export interface Invocation {
  readonly instr: Instr;
  readonly receiver: Argument;
  readonly args: readonly Argument[];
  /** What any further argument may be. */
  readonly more: Places;
  readonly isNew: boolean;
  /** Through how many built-ins and bound functions it has gone. */
  readonly depth: number;
}

export const NOTHING: Argument = { places: NONE };

export const argumentAt = ({ args, more }: Invocation, index: number): Argument => args[index] ?? { places: more };

export const argumentsFrom = ({ args, more }: Invocation, index: number): Places =>
  unionOf([...args.slice(index).map(({ places }) => places), more]);

export const operandsOf = (call: Invocation): Places => union(call.receiver.places, argumentsFrom(call, 0));

/** A call whose receiver and arguments may be any of some places. */
export function callWithAny(instr: Instr, places: Places): Invocation {
  return { instr, receiver: { places }, args: NONE, more: places, isNew: false, depth: 0 };
}

/** A call with more targets than this goes to their family. */
const MOST_TARGETS = 6;

/** Gives the result. */
export function invokeFunctions(frame: Frame, callees: readonly Fn[], call: Invocation): Places {
  const targets = callees.filter(({ kind }) => kind !== 'module');
  // A family knows nothing of the caller's own variables.
  const [near, far] = [targets.filter((fn) => fn.parent === frame.fn), targets.filter((fn) => fn.parent !== frame.fn)];
  if (far.length <= MOST_TARGETS) return unionOf(targets.map((callee) => invokeFunction(frame, callee, call)));
  const family = frame.setting.families.of(far);
  const joint = instantiate(frame, family, family.first, givenTo(frame, family.arity, call), call);
  return unionOf([joint, ...near.map((callee) => invokeFunction(frame, callee, call))]);
}

export function invokeFunction(frame: Frame, callee: Fn, call: Invocation): Places {
  const { first, captured } = at(frame.setting.roots, callee.id);
  const actuals = givenTo(frame, callee.params.length, call);
  if (!callee.usesThis) actuals[THIS] = NONE;
  for (const cell of captured.keys()) actuals.push(capturedValue(frame, cell, call));
  return instantiate(frame, callee, first, actuals, call);
}

/** `actuals` has what each root of the callee is. */
function instantiate(
  frame: Frame,
  callee: Fn | Family,
  first: number,
  actuals: Places[],
  { instr }: Invocation,
): Places {
  const terms = new Map<Term, Places>();
  actuals.forEach((places, root) => {
    if (places.length > 0) terms.set(itself(root), places).set(below(root), frame.heap.beneath(places));
  });
  for (const [part, places] of terms) frame.bind(places, itself(first) + part, instr.pos);
  const placesOf = (term: Term): Places =>
    cached(terms, term, () => (term < 0 ? newObjects(frame, instr, term) : NONE));
  const { links, results } = frame.setting.summaryOf(callee, frame.fn);
  for (const link of links) addLink(frame, link, placesOf);
  return unionOf(results.map(placesOf));
}

function newObjects(frame: Frame, instr: Instr, term: Term): Places {
  const made = frame.fresh(instr, term === RETURNED ? 'returned' : 'inner');
  if (term === INNER && !frame.isUnder) frame.heap.store(made, EVERY_KEY, made);
  return made;
}

function addLink(frame: Frame, { from, key, to }: Link, placesOf: (term: Term) => Places): void {
  const id = cellIdOf(key);
  if (id === undefined) frame.heap.store(placesOf(from), key, placesOf(to));
  else frame.writeCell(at(frame.setting.cells, id), placesOf(to));
}

/** The roots up to the world. */
function givenTo(frame: Frame, arity: number, call: Invocation): Places[] {
  const given = [call.receiver.places];
  for (let index = 0; index < arity; index++) given.push(argumentAt(call, index).places);
  given.push(argumentsFrom(call, arity), frame.isUnder ? NONE : frame.world);
  return given;
}

function capturedValue(frame: Frame, cell: Cell, call: Invocation): Places {
  if (frame.sees(cell)) return union(frame.readCell(cell), frame.isSound ? frame.anything : NONE);
  return union(frame.anything, isOwnerOfMethod(frame, cell, call.receiver) ? call.receiver.places : NONE);
}

/** A method that is a closure knows its object by a variable, and not as its `this`. */
function isOwnerOfMethod(frame: Frame, cell: Cell, { variable, places }: Argument): boolean {
  if (variable === undefined || places.length === 0) return false;
  const [held, receiver] = [frame.setting.facts.ofCell(cell), frame.extentOf(variable)];
  if (cell.name === 'this' && variable === THIS) return true;
  return held.values.some((value) => value.sort === 'object' && receiver.has(value));
}
